"""A family on which greedy has no constant guarantee. docs/hard-instance.md has the proof."""

from numbers import Real

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_count
from weaksub.matroids.base import Matroid
from weaksub.matroids.partition import Partition
from weaksub.objectives.base import Objective, State
from weaksub.objectives.region import Region

KINDS = ("decoy", "key", "filler")


def hard_instance(m: int, c: float = 1) -> tuple[Objective, Matroid]:
    """m decoys, m keys and m² fillers, with γ ≥ c/(c + 1). Greedy's share is under 2(1 + c)/m."""
    return Ceiling(m, c), contest(m)


def contest(m: int) -> Matroid:
    """At most m of the decoys and keys together, and any of the fillers."""
    return Partition(np.repeat([0, 1], [2 * m, m * m]), {0: m, 1: m * m})


class Ceiling(Objective):
    """d decoys, b keys and t fillers are worth d + tM/(t + M), where M = m(c + b)."""

    def __init__(self, m: int, c: float) -> None:
        if as_count(m, "m") < 1:
            raise ValueError("m must be at least 1")
        if not isinstance(c, Real) or not 1 <= float(c) < 1e12:
            raise ValueError(f"c must be at least 1 and under 1e12, not {c!r}")
        self.m: int = int(m)
        self.c: float = float(c)
        self.kind: Indices = np.repeat(np.arange(3), [m, m, m * m])
        self.n = len(self.kind)

    def state(self) -> "_Counts":
        return _Counts(self)

    def bound(self, region: Region) -> float:
        return self([*region.chosen, *region.free])  # f is monotone

    def of(self, decoys: int, keys: int, fillers: int) -> float:
        ceiling = self.m * (self.c + keys)
        return decoys + fillers * ceiling / (fillers + ceiling)

    @property
    def optimum(self) -> float:
        return max(self.of(self.m - keys, keys, self.m**2) for keys in range(self.m + 1))


class _Counts(State):
    def __init__(self, f: Ceiling) -> None:
        self.f, self.counts = f, [0, 0, 0]

    @property
    def value(self) -> float:
        return self.f.of(*self.counts)

    def gains(self, candidates: Indices) -> Floats:
        m, (_, keys, t) = self.f.m, self.counts
        M = m * (self.f.c + keys)
        key, filler = m * t * t / (t + M) / (t + M + m), M * M / (t + M) / (t + M + 1)
        return np.array([1, key, filler])[self.f.kind[candidates]]

    def add(self, element: int) -> None:
        self.counts[self.f.kind[element]] += 1

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        one = np.eye(3, dtype=int)
        after = [[self.f.of(*np.maximum(self.counts - i, 0) + u) for u in one] for i in one]
        return np.array(after)[np.ix_(self.f.kind[chosen], self.f.kind)]
