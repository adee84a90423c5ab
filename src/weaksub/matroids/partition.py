"""A quota for each group of elements."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from weaksub.arrays import Indices, Mask, as_count, number_labels
from weaksub.matroids.base import Contraction, LazyBase, Matroid, Rank, Report
from weaksub.matroids.count import Count


class Partition(Matroid):
    """A set is independent if no group gives it more elements than the group's capacity.

    `groups` has a label for each element. `capacities` is one number, or {label: number}.
    """

    def __init__(self, groups: Iterable[Hashable], capacities: int | Mapping[Any, int] = 1) -> None:
        self._part, labels = number_labels(groups, "groups")
        if isinstance(capacities, Mapping):
            if missing := [label for label in labels if label not in capacities]:
                raise ValueError(f"capacities has no entry for the group {missing[0]!r}")
            checked = {k: as_count(v, f"the capacity of {k!r}") for k, v in capacities.items()}
        else:
            checked = dict.fromkeys(labels, as_count(capacities, "capacities"))
        self.n = len(self._part)
        quotas = np.array([min(checked[label], self.n) for label in labels], dtype=np.intp)
        self._room = np.minimum(quotas, np.bincount(self._part))
        self.rank = int(self._room.sum())

    def contraction(self) -> Contraction:
        return _Room(self)

    def swaps(self, independent: list[int]) -> Mask:
        allowed = self._part[independent, None] == self._part
        allowed[:, self.contract(independent).candidates()] = True
        allowed[:, independent] = False
        return allowed


class _Room(Contraction):
    def __init__(self, matroid: Partition) -> None:
        self.part, self.room = matroid._part, matroid._room.copy()
        self.outside = np.ones(matroid.n, dtype=bool)

    def add(self, element: int) -> None:
        self.outside[element] = False
        self.room[self.part[element]] -= 1

    def candidates(self) -> Indices:
        return (self.outside & (self.room > 0)[self.part]).nonzero()[0]

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        room = self.room.copy()
        for element in order:
            if room[self.part[element]]:
                room[self.part[element]] -= 1
                yield element

    def best_base(
        self, rank: int, candidates: Callable[[], Indices], ranked: Rank, tested: Report
    ) -> LazyBase:
        """The best of each part, part after part: one member needs one part's weights."""
        ends = self.room.cumsum()

        def member(position: int) -> int:
            part = ends.searchsorted(position, side="right")
            members = (self.outside & (self.part == part)).nonzero()[0]
            tested(len(members))
            place = position - (ends[part] - self.room[part])
            return next(islice(ranked(members), place, None))

        return LazyBase(rank, member)

    def count_independent(self, size: int) -> Count:
        sizes = np.bincount(self.part[self.outside], minlength=len(self.room))
        parts = list(zip(sizes.tolist(), self.room.tolist(), strict=True))
        if size == self.room.sum():
            return Count(sum(Count.of_subsets(n, room).log10 for n, room in parts))
        return Count.within_quotas(
            [(0, size, 0), *((n, room, 0) for n, room in parts if room)], size
        )
