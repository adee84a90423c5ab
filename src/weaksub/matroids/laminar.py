"""Quotas inside quotas."""

from collections.abc import Iterable, Iterator

import numpy as np

from weaksub.arrays import Indices, Mask, as_count, as_elements
from weaksub.matroids.base import Contraction, Matroid
from weaksub.matroids.count import Count


class Crossing(ValueError):
    """Two sets, by position, that share an element while neither holds the other."""

    def __init__(self, first: int, second: int, shared: int) -> None:
        super().__init__(
            f"the sets {first} and {second} cross: both hold {shared}, but neither holds the "
            "other, and such quotas make no matroid"
        )
        self.sets, self.shared = (first, second), shared


class Laminar(Matroid):
    """A set is independent if it has at most `capacity` of each `elements`.

    `sets` holds the pairs (elements, capacity), of which any two are nested or disjoint.
    An element in none of them is free.
    """

    def __init__(self, n: int, sets: Iterable[tuple[Iterable[int], int]]) -> None:
        self.n = n = as_count(n, "n")
        try:
            pairs = [(elements, capacity) for elements, capacity in sets]
        except (TypeError, ValueError):
            raise ValueError("sets must be pairs (elements, capacity)") from None
        members = [as_elements(elements, n) for elements, _ in pairs]
        capacities = [as_count(c, f"the capacity of set {i}") for i, (_, c) in enumerate(pairs)]

        # A tree, numbered from the largest set to the smallest. Its root, 0, holds everything.
        order = sorted((i for i, own in enumerate(members) if own), key=lambda i: -len(members[i]))
        self._innermost = np.zeros(n, dtype=np.intp)
        self._paths = [[0]]  # from each set up to the root
        for number, i in enumerate(order, start=1):
            around = self._innermost[members[i]]
            if around.min() < (outer := int(around.max())):
                first, second = sorted((order[outer - 1], i))
                raise Crossing(first, second, members[i][around.argmax()])
            self._paths.append([number, *self._paths[outer]])
            self._innermost[members[i]] = number
        self._capacities = [n, *(min(capacities[i], n) for i in order)]
        depth = max(map(len, self._paths))
        self._table = np.array([path + [0] * (depth - len(path)) for path in self._paths])

    def contraction(self) -> "_Room":
        return _Room(self)

    def swaps(self, independent: list[int]) -> Mask:
        # u may replace just the members of the smallest full set around it.
        rest = self.contraction()
        for element in independent:
            rest.add(element)
        full = np.where(np.array(rest.room)[self._table] == 0, self._table, 0).max(axis=1)
        inside = np.zeros((len(independent), len(full)), dtype=bool)
        np.put_along_axis(inside, self._table[self._innermost[independent]], True, axis=1)
        return inside[:, full[self._innermost]] & rest.outside


class _Room(Contraction):
    def __init__(self, matroid: Laminar) -> None:
        self.innermost, self.paths, self.table = matroid._innermost, matroid._paths, matroid._table
        self.room, self.outside = list(matroid._capacities), np.ones(matroid.n, dtype=bool)

    def add(self, element: int) -> None:
        self.outside[element] = False
        for group in self.paths[self.innermost[element]]:
            self.room[group] -= 1

    def candidates(self) -> Indices:
        has_room = np.array(self.room)[self.table].all(axis=1)
        return (self.outside & has_room[self.innermost]).nonzero()[0]

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        room = list(self.room)
        for element in order:
            path = self.paths[self.innermost[element]]
            if all(room[group] for group in path):
                for group in path:
                    room[group] -= 1
                yield element

    def count_independent(self, size: int) -> Count:
        own = np.bincount(self.innermost[self.candidates()], minlength=len(self.room)).tolist()
        outer = [[*path, 0][1] for path in self.paths]
        return Count.within_quotas(list(zip(own, self.room, outer, strict=True)), size)
