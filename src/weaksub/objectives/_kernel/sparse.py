"""Facility location on a sparse matrix K, which is never made dense.

K has a row for each item and a column for each element. Each step reads only the stored entries of
the columns that it concerns.
"""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._kernel.coverage import NO_ELEMENT, Service
from weaksub.objectives.base import State

# Of a larger share of the columns, it is quicker to read all entries than to pick theirs.
MAX_SHARE_PICKED = 0.3


class SparseColumns:
    """The stored entries of a sparse matrix, column by column.

    Attributes
    ----------
    items, elements, values : ndarray
        The row, the column and the value of each entry.
    """

    def __init__(self, K: Any) -> None:
        if K.ndim != 2:
            raise ValueError(f"K must have 2 dimensions, not {K.ndim}")
        if K.dtype.kind not in "biuf":
            raise ValueError(f"K must hold real numbers, not {K.dtype}")
        K = K.astype(float).tocsc(copy=True)
        K.sum_duplicates()
        self.shape: tuple[int, int] = K.shape
        self.starts = K.indptr.astype(np.intp)
        self.items = K.indices.astype(np.intp)
        self.elements = np.repeat(np.arange(K.shape[1]), np.diff(self.starts))
        self.values: Floats = K.data

        is_wrong = ~np.isfinite(self.values) | (self.values < 0)
        if is_wrong.any():
            entry = is_wrong.argmax()
            place = f"K[{self.items[entry]}, {self.elements[entry]}]"
            raise ValueError(f"K must be finite and not negative, but {place} is {K.data[entry]}")

    def entries_of(self, element: int) -> slice:
        """Return the positions of one column's entries."""
        return slice(self.starts[element], self.starts[element + 1])

    def entries_of_all(self, elements: Indices) -> Indices:
        """Return the positions of these columns' entries, one column after another."""
        counts = self.starts[elements + 1] - self.starts[elements]
        offsets = self.starts[elements] - (np.cumsum(counts) - counts)
        return np.repeat(offsets, counts) + np.arange(counts.sum())


class SparseCoverageState(State):
    """Facility location at a set S, for a sparse K."""

    def __init__(self, K: SparseColumns) -> None:
        self.K = K
        self.coverage = np.zeros(K.shape[0])
        self.total = 0.0

    @property
    def value(self) -> float:
        """The total coverage f(S)."""
        return self.total

    def add(self, element: int) -> None:
        """Put an element into S."""
        entries = self.K.entries_of(element)
        items = self.K.items[entries]
        rises = np.maximum(self.K.values[entries] - self.coverage[items], 0)
        self.coverage[items] = np.maximum(self.coverage[items], self.K.values[entries])
        self.total += float(rises.sum())

    def at(self, elements: Sequence[int]) -> Self:
        """Return a new state at another set."""
        state = type(self)(self.K)
        entries = self.K.entries_of_all(np.array(elements, dtype=np.intp))
        np.maximum.at(state.coverage, self.K.items[entries], self.K.values[entries])
        state.total = float(state.coverage.sum())
        return state

    def gains(self, candidates: Indices) -> Floats:
        """Return the gain of each candidate."""
        K = self.K
        if len(candidates) > MAX_SHARE_PICKED * K.shape[1]:
            return _sum_by(K.elements, self._rises(slice(None)), K.shape[1])[candidates]
        if len(candidates) == 1:
            rises = self._rises(K.entries_of(candidates[0]))
            return _sum_by(np.zeros(len(rises), dtype=np.intp), rises, 1)
        counts = K.starts[candidates + 1] - K.starts[candidates]
        positions = np.repeat(np.arange(len(candidates)), counts)
        return _sum_by(positions, self._rises(K.entries_of_all(candidates)), len(candidates))

    def member_losses(self, chosen: list[int]) -> Floats:
        """Return what f loses without each member."""
        return self._losses(self._service(chosen), len(chosen))

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        """Return f(S - chosen[i] + u) at entry (i, u)."""
        # When a member leaves, each item that it served falls back to its second best, and u wins
        # back the part of that fall which lies below K[i, u].
        K = self.K
        service = self._service(chosen)
        can_fall = service.coverage > service.second_best
        entries = np.flatnonzero(can_fall[K.items])
        items = K.items[entries]
        floors = service.second_best[items]
        won = K.values[entries].clip(floors, service.coverage[items]) - floors
        cells = service.served_by[items] * K.shape[1] + K.elements[entries]
        values = _sum_by(cells, won, allowed.size).reshape(allowed.shape)
        values += self.total + self.gains(np.arange(K.shape[1]))
        values -= self._losses(service, len(chosen))[:, None]
        return values

    def _rises(self, entries: Indices | slice) -> Floats:
        """Return by how much each of these entries exceeds the coverage of its item."""
        return np.maximum(self.K.values[entries] - self.coverage[self.K.items[entries]], 0)

    def _service(self, chosen: list[int]) -> Service:
        """Return how the members serve each item. Here `served_by` is a position in `chosen`."""
        members = np.array(chosen, dtype=np.intp)
        entries = self.K.entries_of_all(members)
        items = self.K.items[entries]
        values = self.K.values[entries]
        counts = self.K.starts[members + 1] - self.K.starts[members]
        positions = np.repeat(np.arange(len(members)), counts)

        served_by = np.full(self.K.shape[0], NO_ELEMENT)
        is_best = values == self.coverage[items]
        np.maximum.at(served_by, items[is_best], positions[is_best])
        second_best = np.zeros(self.K.shape[0])
        is_other = served_by[items] != positions
        np.maximum.at(second_best, items[is_other], values[is_other])
        return Service(self.coverage, second_best, served_by)

    def _losses(self, service: Service, size: int) -> Floats:
        is_served = service.served_by != NO_ELEMENT
        falls = service.coverage - service.second_best
        return _sum_by(service.served_by[is_served], falls[is_served], size)


def _sum_by(groups: Indices, values: Floats, count: int) -> Floats:
    """Return the sum of the values in each of `count` groups, each added up in its given order."""
    return np.bincount(groups, values, count).astype(float, copy=False)
