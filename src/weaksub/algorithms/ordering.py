"""A trace for algorithms that find their set in no particular order."""

from weaksub.algorithms.solution import Solution
from weaksub.ranking import best


def in_greedy_order(S: Solution, base: list[int]) -> Solution:
    """Grow S to `base`, always by the member that gains most."""
    rest = sorted(set(base) - set(S.elements))
    while rest:
        S.add(rest.pop(best(S.gains(rest))))
    return S
