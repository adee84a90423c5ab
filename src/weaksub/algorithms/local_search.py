"""Iterated local search over single swaps. Not from the paper."""

import math

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.ordering import in_greedy_order
from weaksub.algorithms.rrg import rrg
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count
from weaksub.ranking import beats, best

# Members dropped in a round. With fewer, the swaps lead straight back; more make a round slow.
DROPPED = (4, 5, 6)


@algorithm(label="Local search (not from the paper)")
def local_search(
    S: Solution, rng: Generator, rounds: int = 40, max_queries: int | None = None
) -> Solution:
    """Climb from greedy's set and from RRG's, then from partly regrown copies of the best.

    The search ends after `rounds` regrowths, `max_queries` value queries or a perfect fit. A set
    that is being grown is always finished, so the result is a base and never worse than greedy's.
    """
    rounds = as_count(rounds, "rounds")
    budget = math.inf if max_queries is None else as_count(max_queries, "max_queries")
    if S.room == 0:
        return S
    keep = len(S.elements)
    seen: set[frozenset[int]] = set()

    def goes_on(T: Solution) -> bool:
        return S.tally.values < budget and beats(S.objective.most, T.value)

    def climb(T: Solution) -> Solution:
        """Make the best swap until none helps. From a set seen before, the path is known."""
        while frozenset(T.elements) not in seen and goes_on(T):
            seen.add(frozenset(T.elements))
            values = T.swap_values(keep, budget - S.tally.values)
            if not beats(values.max(), T.value):
                break
            i, u = divmod(best(values.ravel()), values.shape[1])
            swapped = T.at([*T.elements[:i], *T.elements[i + 1 :], u], rough=True)
            if not beats(swapped.value, T.value):  # the promised gain was rounding
                break
            T = swapped
        return T

    def better(T: Solution, U: Solution) -> Solution:
        return U if beats(U.value, T.value) else T

    first = greedy(S.at(S.elements), rng)
    first.rough = True
    champion = better(*map(climb, (first, rrg(S.at(S.elements, rough=True), rng))))
    for _ in range(rounds):
        if not goes_on(champion):
            break
        dropped = DROPPED[rng.integers(len(DROPPED))]
        kept = rng.permutation(champion.elements[keep:])[dropped:].tolist()
        champion = better(champion, climb(rrg(champion.at(S.elements + kept, rough=True), rng)))
    return in_greedy_order(S, champion.elements)
