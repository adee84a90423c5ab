"""The sums behind facility location, and caches that update them from the rows that change.

Each item i has a *level*, such as its coverage c_i. All the sums are of the parts of K[i, u] that
lie above a level or between two levels. They work alike on K itself and on its screen, whose
entries and levels are integers.
"""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._kernel.blocks import BlockMatrix, Entries

# A gain that subtraction has reduced below this fraction of itself has lost digits. It is
# recomputed, so that equal gains still tie.
STALE_FRACTION = 1e-2

NO_ELEMENT = -1


class Service(NamedTuple):
    """How the members of a set S serve each item. The arrays are never changed in place."""

    coverage: Entries
    """The item's largest similarity to a member."""
    second_best: Entries
    """Its second largest, to which it falls back if its member leaves."""
    served_by: Indices
    """The member that gives the largest, or `NO_ELEMENT`."""

    @classmethod
    def by_nobody(cls, item_count: int) -> "Service":
        """Return the service of the empty set."""
        return cls(np.zeros(item_count), np.zeros(item_count), np.full(item_count, NO_ELEMENT))

    @classmethod
    def by_members(cls, members: Sequence[int], similarities: Floats) -> "Service":
        """Return the service of a set, given a row of similarities for each member, in order."""
        items = np.arange(similarities.shape[1])
        best = similarities.argmax(axis=0)
        coverage = similarities[best, items]
        others = similarities.copy()
        others[best, items] = 0
        served_by = np.where(coverage > 0, np.array(members)[best], NO_ELEMENT)
        return cls(coverage, others.max(axis=0), served_by)

    def with_member(self, element: int, similarity: Floats) -> "Service":
        """Return the service once an element with these similarities has joined S."""
        return Service(
            coverage=np.maximum(similarity, self.coverage),
            # The new second best is the middle one of the old two and the new similarity.
            second_best=np.minimum(np.maximum(similarity, self.second_best), self.coverage),
            served_by=np.where(similarity > self.coverage, element, self.served_by),
        )


def similarities_to(K: BlockMatrix, element: int) -> Floats:
    """Return one column of K."""
    similarity = np.zeros(K.shape[0])
    for block in K.blocks(np.arange(K.shape[0]), np.array([element])):
        similarity[block.items] = block.entries[:, 0]
    return similarity


def sum_between(
    K: BlockMatrix,
    items: Indices,
    low: Entries,
    high: Entries | None = None,
    elements: Indices | None = None,
) -> Floats:
    """Return Σ_i max(min(K[i, u], high[i]) - low[i], 0) over the given items, for each element u.

    That is the total of the parts of the entries that lie between their row's two levels. If
    `high` is None, there is no upper level. If `elements` is None, all elements are summed.
    """
    is_screen = low.dtype == np.uint16
    # A block of a screen has a few thousand rows at most, so 32 bits hold its sums.
    sum_type = np.uint32 if is_screen else float
    no_limit = np.iinfo(np.uint16).max if is_screen else np.inf

    totals = np.zeros(K.shape[1] if elements is None else len(elements))
    for rows, positions, entries in K.blocks(items, elements):
        floors = low[rows, None]
        # With both of its limits, `clip` is several times as fast on integers as `maximum` is.
        ceilings = np.full_like(floors, no_limit) if high is None else high[rows, None]
        entries.clip(floors, ceilings, out=entries)
        entries -= floors
        totals[positions] += entries.sum(axis=0, dtype=sum_type)
    return totals


class GainCache:
    """The gain Σ_i max(K[i, u] - level_i, 0) of every element u, at the levels last asked about.

    Adding or swapping an element usually changes the coverage of only a few items, so the gains
    are brought up to date from the rows of those items alone. No array is changed in place, so a
    shallow copy of the cache is independent of it.
    """

    def __init__(self, K: BlockMatrix) -> None:
        self.K = K
        self.levels: Entries | None = None
        self.gains = np.zeros(K.shape[1])
        # What each gain was when it was last computed from scratch, plus all its rises since.
        self.magnitudes = self.gains

    def rows_to_read(self, levels: Entries) -> int:
        """Return how many rows of K it takes to bring the gains to these levels."""
        if self.levels is None:
            return len(levels)
        return int(np.count_nonzero(levels != self.levels))

    def at(self, levels: Entries) -> Floats:
        """Return the gains at these levels. The caller must change neither array."""
        row_count = self.rows_to_read(levels)
        if self.levels is None or row_count == len(levels):
            self.gains = sum_between(self.K, np.arange(len(levels)), levels)
            self.magnitudes = self.gains
        elif row_count > 0:
            self._move(self.levels, levels)
        self.levels = levels
        return self.gains

    def _move(self, old: Entries, new: Entries) -> None:
        """Update the gains from the rows whose level has changed."""
        # When a level rises, each element loses the part of K[i, u] between the old level and the
        # new one. When it falls, the element wins that part.
        lost = sum_between(self.K, np.flatnonzero(new > old), old, new)
        won = sum_between(self.K, np.flatnonzero(new < old), new, old)
        self.gains = self.gains + won - lost
        self.magnitudes = self.magnitudes + won

        has_rounding = new.dtype.kind == "f"
        if has_rounding:
            stale = np.flatnonzero(self.gains < STALE_FRACTION * self.magnitudes)
            self.gains[stale] = sum_between(self.K, np.arange(len(new)), new, elements=stale)
            self.magnitudes[stale] = self.gains[stale]


class SwapCache:
    """What each element wins back, on K or on its screen, for each member of S that might leave.

    When a member leaves, each item that it served falls back to its second best. An element u wins
    back the part of that fall which lies below K[i, u]. The sums are of integers, so the old terms
    of an item can be taken out of them exactly.
    """

    def __init__(self, K: BlockMatrix) -> None:
        self.K = K
        self._zeros = np.zeros(K.shape[1])
        self.service: Service | None = None
        self.won_back: dict[int, Floats] = {}

    def copy(self) -> Self:
        """Return a cache with the same contents, which can move without affecting this one."""
        twin = copy(self)
        twin.won_back = dict(self.won_back)
        return twin

    def at(self, service: Service) -> dict[int, Floats]:
        """Return what each element wins back, for each member that serves some item."""
        members = set(np.unique(service.served_by).tolist())
        changed_items = np.arange(len(service.coverage))
        old = self.service
        if old is not None:
            changed_items = np.flatnonzero(
                (service.served_by != old.served_by)
                | (service.coverage != old.coverage)
                | (service.second_best != old.second_best)
            )
            self.won_back = {m: sums for m, sums in self.won_back.items() if m in members}
            stays = np.isin(old.served_by[changed_items], list(members))
            self._count(old, changed_items[stays], sign=-1)
        self._count(service, changed_items, sign=1)
        self.service = service
        return self.won_back

    def _count(self, service: Service, items: Indices, sign: int) -> None:
        """Add to each member's sums, or take from them, what is won back of these items' fall."""
        items = items[service.served_by[items] != NO_ELEMENT]
        items = items[np.argsort(service.served_by[items], kind="stable")]
        # A block of a screen has a few thousand rows at most, so 32 bits hold its sums.
        sum_type = np.uint32 if service.coverage.dtype == np.uint16 else float
        for rows, positions, entries in self.K.blocks(items):
            floors = service.second_best[rows, None]
            entries.clip(floors, service.coverage[rows, None], out=entries)
            entries -= floors
            members, starts = np.unique(service.served_by[rows], return_index=True)
            for member, own in zip(members.tolist(), np.split(entries, starts[1:]), strict=True):
                # A copy of this cache may share the old array, so it is replaced and not changed.
                sums = self.won_back.get(member, self._zeros).copy()
                sums[positions] += sign * own.sum(axis=0, dtype=sum_type).astype(float)
                self.won_back[member] = sums
