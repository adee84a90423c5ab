"""A trace for algorithms that find their set in no particular order."""

import numpy as np

from weaksub.algorithms.solution import Solution


def in_greedy_order(S: Solution, base: list[int]) -> Solution:
    """Grow S to `base`, always by the member that gains most."""
    rest = np.array(sorted(set(base) - set(S.elements)), dtype=np.intp)
    while len(rest):
        S.add(S.leaders(rest)[0])
        rest = rest[rest != S.elements[-1]]
    return S
