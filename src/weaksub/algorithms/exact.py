"""The exact optimum, by a search of all bases. Not from the paper.

A *base* is a largest set that the matroid allows. The search lists the elements of each base in
ascending order, so that it meets each base once. A *prefix* is the start of such a list.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.arguments import check_before_proof
from weaksub.algorithms.base import algorithm
from weaksub.algorithms.buying import without_idle_members
from weaksub.algorithms.solution import Solution
from weaksub.algorithms.swaps import better_of
from weaksub.arrays import Indices, as_count
from weaksub.matroids.contraction import NOT_A_MATROID
from weaksub.ranking import beats, best


@algorithm(label="Optimum", randomized=False, order="afterwards", proves=True, any_constraint=True)
def exact(S: Solution, rng: Generator, max_bases: int = 1_000_000) -> Solution:
    """Grow S to the best of all bases that contain it. A tie goes to the lowest indices.

    Parameters
    ----------
    S : Solution
        The required elements.
    rng : numpy.random.Generator
        Unused.
    max_bases : int, default 1_000_000
        The search is refused if it could have to try more bases than this.

    Returns
    -------
    Solution
        S, with its new elements in greedy order, and with its `bound` equal to its `value`.

    Raises
    ------
    ValueError
        If the number of bases, or the matroid's upper bound on that number, exceeds `max_bases`.
        Also if a spot check finds that a user's matroid breaks the matroid axioms.
    """
    check_before_proof(S.matroid)
    if not S.has_matroid:
        S.add_in_greedy_order(_best_allowed_set(S, as_count(max_bases, "max_bases")).elements)
        S.bound = S.value
        return S

    count = S.count_bases()
    if count.exceeds(as_count(max_bases, "max_bases")):
        raise ValueError(f"exact would search {count} bases, and max_bases is {max_bases:,}")

    if S.room > 0:
        contenders = _best_base_of_each_prefix(S)
        best_base, best_value = next(contenders)
        for base, value in contenders:
            if beats(value, best_value):
                best_base = base
                best_value = value
        S.add_in_greedy_order(best_base)
    S.bound = S.value
    return S


def _best_base_of_each_prefix(S: Solution) -> Iterator[tuple[list[int], float]]:
    """Yield a base and its value for each prefix that lacks just one element, in ascending order.

    The base is S, the prefix, and the best last element. One call of `gains` scores all the
    choices for that element. S must not be a base already.
    """
    # This is a depth-first search. A prefix holds only the elements that are added to S.
    stack: list[list[int]] = [[]]
    while stack:
        prefix = stack.pop()
        partial = S.at(S.elements + prefix)
        candidates = partial.candidates()
        higher_candidates = candidates[candidates > max(prefix, default=-1)]

        # Complete the prefix from the highest index down. The last element that this scan takes is
        # the highest that can come next and still leave enough elements above it for a base.
        # Trying none higher keeps the search out of dead ends.
        highest_completion = partial.first_base(higher_candidates[::-1].tolist())
        if len(highest_completion) < partial.room:
            raise ValueError(NOT_A_MATROID)

        if partial.room == 1:
            values = partial.value + partial.gains(higher_candidates)
            last_element = int(higher_candidates[best(values)])
            yield [*partial.elements, last_element], values.max()
        else:
            next_elements = higher_candidates[higher_candidates <= highest_completion[-1]]
            for element in reversed(next_elements.tolist()):  # The lowest is then popped first.
                stack.append([*prefix, element])


def _best_allowed_set(S: Solution, max_sets: int) -> Solution:
    """Return the best of all allowed sets that contain S, under a constraint that is no matroid."""
    # Counting the sets takes no value queries, so a hopeless search is refused before it starts.
    counted = 0
    for _, last_elements in _prefixes(S):
        counted += len(last_elements)
        if counted > max_sets:
            raise ValueError(f"exact would search more sets than max_bases, which is {max_sets:,}")

    champion = S.at(S.elements)
    champion.meet_minimums()
    for prefix, last_elements in _prefixes(S):
        partial = S.at(prefix)
        values = partial.value + partial.gains(last_elements)
        for position in np.flatnonzero(values > champion.value):
            if beats(values[position], champion.value):
                contender = S.at([*prefix, int(last_elements[position])])
                contender.meet_minimums()
                champion = better_of(champion, contender)
    return without_idle_members(champion, len(S.elements))


def _prefixes(S: Solution) -> Iterator[tuple[list[int], Indices]]:
    """Yield each allowed set that a higher element can join, with all such elements."""
    stack: list[list[int]] = [[]]
    while stack:
        added = stack.pop()
        S.tally.tested(S.matroid.n - len(S.elements) - len(added))
        candidates = np.asarray(S.matroid.contract(S.elements + added).candidates(), dtype=np.intp)
        higher = candidates[candidates > max(added, default=-1)]
        if len(higher) > 0:
            yield S.elements + added, higher
            stack += [[*added, element] for element in reversed(higher.tolist())]
