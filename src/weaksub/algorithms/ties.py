"""The paths that greedy could have taken, had its ties fallen otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective

FEWEST_PATHS, ENOUGH_PATHS, MOST_PATHS = 5, 30, 1000


@dataclass(frozen=True)
class Paths:
    runs: list[tuple[list[int], list[float]]]
    """The elements and the values of each. There is none if greedy meets no tie."""
    complete: bool
    """Whether these are all the paths, equally likely, or only a sample."""


def greedy_paths(
    objective: Objective, matroid: Matroid, start: Sequence[int], queries: int
) -> Paths:
    """A path for each element of the first tie, as far as about `queries` gains allow.

    Later ties fall at random, so the mean estimates that of greedy with random ties.
    """
    rng = np.random.default_rng(0)

    def follow(prefix: Sequence[int], shuffle: bool) -> _Watched:
        S = _Watched(objective, matroid, rng if shuffle else None)
        for element in prefix:
            S.add(element)
        greedy(S, rng)
        return S

    plain = follow(start, shuffle=False)
    if not plain.tie:
        return Paths([], complete=True)
    step, options = plain.tie[0], rng.permutation(plain.tie[1]).tolist()
    most = min(max(queries // plain.tally.values, FEWEST_PATHS), MOST_PATHS)
    runs: list[tuple[list[int], list[float]]] = []
    complete = len(options) <= most
    while not runs or (not complete and len(runs) < min(ENOUGH_PATHS, most)):
        for element in sorted(options[:most]):
            path = follow([*plain.elements[:step], element], shuffle=True)
            runs.append((path.elements, path.values))
            complete &= not path.tie
    return Paths(runs, complete)


class _Watched(Solution):
    """Notes the first tie. Greedy takes the first of the best, so a shuffle breaks ties."""

    def __init__(self, objective: Objective, matroid: Matroid, rng: Generator | None) -> None:
        super().__init__(objective, matroid)
        self.rng = rng
        self.tie: tuple[int, Indices] | None = None

    def candidates(self) -> Indices:
        candidates = super().candidates()
        return self.rng.permutation(candidates) if self.rng else candidates

    def leaders(self, candidates: Indices) -> Indices:
        leaders = super().leaders(candidates)
        if not self.tie and self.room > 1 and len(leaders) > 1:  # the last is harmless
            self.tie = len(self.elements), leaders
        return leaders
