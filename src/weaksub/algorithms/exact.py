"""The optimum, by a search of all bases. Not from the paper."""

from collections.abc import Iterator

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.ordering import in_greedy_order
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count
from weaksub.matroids.base import NOT_A_MATROID
from weaksub.ranking import beats, best


@algorithm(label="Optimum", randomized=False)
def exact(S: Solution, rng: Generator, max_bases: int = 1_000_000) -> Solution:
    count = S.count_bases()
    if count.exceeds(as_count(max_bases, "max_bases")):
        raise ValueError(f"exact would search {count} bases, and max_bases is {max_bases:,}")
    offers = _best_completions(S) if S.room else iter([(S.elements, S.value)])
    winner, highest = next(offers)
    for base, value in offers:
        if beats(value, highest):
            winner, highest = base, value
    S.bound = in_greedy_order(S, winner).value
    return S


def _best_completions(S: Solution) -> Iterator[tuple[list[int], float]]:
    """For each base less its last element, in lexicographic order: its best completion."""
    stack: list[list[int]] = [[]]
    while stack:
        prefix = stack.pop()
        T = S.at(S.elements + prefix)
        later = T.candidates()
        later = later[later > max(prefix, default=-1)]
        # A scan from the top ends at the highest element that can come next and still leave
        # enough above it, so the search meets no dead end.
        top = T.first_base(later[::-1].tolist())
        if len(top) < T.room:
            raise ValueError(NOT_A_MATROID)
        if T.room == 1:
            values = T.value + T.gains(later)
            yield [*T.elements, int(later[best(values)])], values.max()
        else:
            stack.extend([*prefix, u] for u in later[later <= top[-1]][::-1].tolist())
