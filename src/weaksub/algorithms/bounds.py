"""How good any base can be: the objective's own limit, and a search that tightens it."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.matroids.base import Contraction
from weaksub.objectives.region import Region
from weaksub.ranking import beats

PROOF = 1e-10  # a set is proven best once no other can be worth this share more
OVERHEAD = 3e5  # what a node costs apart from its bound, in operations


def limit_of(S: Solution) -> float:
    """No base that holds S is worth more."""
    if S.room == 0:
        return S.value
    rest = S.matroid.contract(S.elements)
    limit = _limit(S, Region(list(S.elements), S.candidates(), S.room, rest.extend))
    return limit + 1e-12 * abs(limit)  # f is rounded too


def _limit(S: Solution, region: Region) -> float:
    limit = S.objective.bound(region)
    if not isinstance(limit, Real) or math.isnan(limit):
        raise ValueError(f"{type(S.objective).__name__}.bound returned {limit!r}, not a number")
    return float(limit)


@dataclass(frozen=True)
class _Node:
    region: Region
    rest: Contraction
    limit: float


class Search:
    """Depth first through the bases that hold S. `best` is the best one so far."""

    def __init__(self, S: Solution, best: Solution) -> None:
        self.S, self.best = S, best
        self.nodes, self.work = 0, 0.0
        self.open: list[_Node] = []

    def run(self, max_nodes: float = math.inf, max_work: float = math.inf) -> float:
        """A limit on all those bases, which is the value of `best` if that is proven."""
        S = self.S
        if S.room:
            self._visit(list(S.elements), S.candidates(), S.matroid.contract(S.elements), None)
        while self.open and self.nodes + 2 <= max_nodes and self.work < max_work:
            if (node := self.open.pop()).limit > self._enough:
                self._branch(node)
        limits = [node.limit for node in self.open if node.limit > self._enough]
        return max(limits, default=self.best.value)

    @property
    def _enough(self) -> float:
        return self.best.value + PROOF * abs(self.best.value)

    def _branch(self, node: _Node) -> None:
        """Without the most urgent element, and with it."""
        chosen, free, urgency = node.region.chosen, node.region.free, node.region.urgency
        if urgency is None:
            urgency = self.best.at(chosen, rough=True).estimates(free)
        element = int(free[urgency.argmax()])
        free, chosen = free[free != element], [*chosen, element]
        self._visit(chosen[:-1], free, node.rest, node)
        rest, fits = self.S.matroid.contract(chosen), np.zeros(self.S.matroid.n, dtype=bool)
        fits[np.asarray(rest.candidates(), dtype=np.intp)] = True
        self.S.tally.tested(len(fits) - len(chosen))
        self._visit(chosen, free[fits[free]], rest, node)

    def _visit(
        self, chosen: list[int], free: Indices, rest: Contraction, above: _Node | None
    ) -> None:
        self.nodes += 1
        self.work += OVERHEAD
        room = self.S.matroid.rank - len(chosen)
        if sum(1 for _ in rest.extend(free.tolist())) < room:
            return
        if len(free) == room:
            return self._offer(self.best.at(chosen + free.tolist()))
        region = Region(
            chosen, free, room, rest.extend, self._enough, above and above.region.memory
        )
        limit = min(_limit(self.S, region), above.limit if above else math.inf)
        self.S.tally.values += 1
        self.work += region.work
        if limit <= self._enough:
            return
        if room > 1:
            return self.open.append(_Node(region, rest, limit))
        T = self.best.at(chosen)
        T.add(T.leaders(free)[0])
        self.work += 3 * OVERHEAD + region.work
        self._offer(T)

    def _offer(self, T: Solution) -> None:
        self.best = T if beats(T.value, self.best.value) else self.best
