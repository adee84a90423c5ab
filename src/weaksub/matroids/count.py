"""How many sets a matroid allows, which tells `exact` whether to start."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Count:
    """A number of sets, or an upper bound on it. Kept as a logarithm: 10^1000 is common."""

    log10: float
    exact: bool = True

    @classmethod
    def of_subsets(cls, n: int, size: int, exact: bool = True) -> "Count":
        log = math.lgamma(n + 1) - math.lgamma(size + 1) - math.lgamma(n - size + 1)
        return cls(log / math.log(10), exact)

    @classmethod
    def within_quotas(cls, groups: Sequence[tuple[int, int, int]], size: int) -> "Count":
        """Each group is (its own elements, its room, the earlier group that holds it).

        The first holds all others. Entry j of a group's `ways` counts its sets of j elements.
        """
        bound = cls.of_subsets(sum(n for n, _, _ in groups), size, exact=False)
        if bound.log10 > 100 or size > 200:
            return bound
        ways = [
            np.array([math.comb(n, j) for j in range(min(room, size) + 1)], dtype=float)
            for n, room, _ in groups
        ]
        for _, _, outer in groups[:0:-1]:
            inner = ways.pop()
            ways[outer] = np.convolve(ways[outer], inner)[: len(ways[outer])]
        return cls(math.log10(ways[0][size]))

    def exceeds(self, limit: int) -> bool:
        return self.log10 > math.log10(limit + 0.5)

    def __str__(self) -> str:
        if self.log10 < 9:
            number = f"{round(10**self.log10):,}"
        else:
            number = f"{10 ** (self.log10 % 1):.2f}e+{int(self.log10)}"
        return number if self.exact else f"up to {number}"
