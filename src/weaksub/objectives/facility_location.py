"""Facility location: an objective that rewards having a chosen element near every item.

K[i, u] ≥ 0 is the similarity of item i to element u. Each item is served by its most similar
element in the chosen set S, and that similarity is the item's coverage:

    c_i = max_{u∈S} K[i, u],    f(S) = Σ_i c_i,    f(u | S) = Σ_i max(K[i, u] - c_i, 0).

K is read in blocks of rows, so it may be stored or computed on demand. A large Gaussian kernel also
has a *screen*, a coarse copy that tells which few gains and swaps need to be computed exactly.
"""

import math
from collections.abc import Hashable, Iterable
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, as_floats, is_sparse, number_labels, require_finite
from weaksub.objectives._kernel.blocks import (
    BlockMatrix,
    DenseMatrix,
    GroupedMatrix,
    positions_by_group,
    read_stored,
)
from weaksub.objectives._kernel.coverage_state import CoverageState, ScreenedState
from weaksub.objectives._kernel.kernels import GaussianKernel
from weaksub.objectives._kernel.lagrangian import Entries, lagrangian_bound, largest_entries
from weaksub.objectives._kernel.screen import can_screen, screen_of
from weaksub.objectives._kernel.sparse import SparseColumns, SparseCoverageState
from weaksub.objectives._kernel.submodular import submodular_bound
from weaksub.objectives.base import Objective, State
from weaksub.objectives.region import Region

MAX_STORED_ENTRIES = 25_000_000  # A larger Gaussian kernel is computed on demand.
STORED_BLOCK_ENTRIES = 2**16  # Blocks of a stored K are small, to stay in the processor's cache.
COMPUTED_BLOCK_ENTRIES = 2**22  # Blocks of a computed K are large, to keep BLAS busy.

MIN_SCREENED_ENTRIES = 250_000  # A smaller kernel is quicker to read than to screen.
MAX_STORED_SCREEN_ENTRIES = 25_000**2  # That takes 1.25 GB. A larger screen is computed on demand.
MAX_RELAXED_ENTRIES = 100_000_000  # A larger kernel gets only the bound from submodularity.


class FacilityLocation(Objective):
    """The coverage of items by a set S of elements: f(S) = Σ_i max_{u∈S} K[i, u].

    The function is monotone and submodular, and the empty set is worth 0.

    Parameters
    ----------
    K : array-like or sparse matrix of shape (items, elements)
        The similarity of each item to each element. No entry may be negative.

    Attributes
    ----------
    n : int
        The number of elements, which are the columns of `K`.

    Raises
    ------
    ValueError
        If `K` is not two-dimensional, or has an entry that is negative, NaN or infinite.

    Examples
    --------
    >>> from weaksub.objectives import FacilityLocation
    >>> objective = FacilityLocation([[3, 1], [0, 2], [1, 1]])
    >>> objective([0]), objective([0, 1])
    (4.0, 6.0)
    """

    _is_monotone = True
    _sparse: SparseColumns | None = None

    def __init__(self, K: ArrayLike) -> None:
        if is_sparse(K):
            self._sparse = SparseColumns(K)
            self.n = self._sparse.shape[1]
            return
        K = as_floats(K, "K", 2)
        if not 0 <= K.min(initial=0) <= K.max(initial=0) < np.inf:  # NaN fails this test too.
            require_finite(K, "K")
            i, u = np.unravel_index(K.argmin(), K.shape)
            raise ValueError(f"K must not be negative, but K[{i}, {u}] is {K[i, u]}")
        self.n = K.shape[1]
        self._K: BlockMatrix = _stored(K)
        self._screen: BlockMatrix | None = None
        self._is_stored = True

    @classmethod
    def gaussian(
        cls,
        features: ArrayLike,
        bandwidth: float | str = "median",
        groups: Iterable[Hashable] | None = None,
    ) -> "FacilityLocation":
        """Return the objective for K[i, u] = exp(-|x_i - x_u|² / (2 bandwidth²)).

        Up to 5,000 points, K is stored, which takes at most 200 MB. Past that, its entries are
        computed when they are needed. A search also stores a coarse copy of K at two bytes an
        entry, to rule out most candidates cheaply: 200 MB for 10,000 points, and 1.25 GB for
        25,000. Past 25,000 points nothing is stored, and memory grows linearly. With `groups`,
        these limits apply to the number of entries within the groups. Values and choices are those
        of double precision at every size.

        Parameters
        ----------
        features : array-like of shape (points, dimensions)
            A row x_i for each point. The points are both the items and the elements.
        bandwidth : float or "median", default "median"
            The width of the kernel. "median" is the median distance between distinct points,
            whatever their groups.
        groups : iterable of hashable, optional
            The label of each point's group. A point then covers only the points of its own group:
            K[i, u] is 0 between groups, and those entries take no time or memory.

        Returns
        -------
        FacilityLocation
            The objective.

        Raises
        ------
        ValueError
            If `features` is not a finite matrix, or `bandwidth` is not positive or is too small,
            or `groups` does not give one label for each point.
        """
        kernel = GaussianKernel(features, bandwidth)
        point_count = len(kernel.points)
        if groups is None:
            members = [np.arange(point_count)]
            kernels = [kernel]
        else:
            members = _members_of_groups(groups, point_count)
            kernels = [kernel.among(indices) for indices in members]
        entry_count = sum(len(indices) ** 2 for indices in members)

        # Start from an empty matrix, and put the kernel in its place.
        objective = cls(np.empty((0, 0)))
        objective.n = point_count
        objective._is_stored = entry_count <= MAX_STORED_ENTRIES
        parts = [_gaussian_matrix(part, objective._is_stored) for part in kernels]
        objective._K = _join(members, parts)
        if entry_count >= MIN_SCREENED_ENTRIES and can_screen(kernel):
            store_screen = entry_count <= MAX_STORED_SCREEN_ENTRIES
            objective._screen = _join(members, [screen_of(part, store_screen) for part in kernels])
        return objective

    def state(self) -> State:
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that tracks how well each item is covered.
        """
        if self._sparse is not None:
            return SparseCoverageState(self._sparse)
        if self._screen is None:
            return CoverageState(self._K)
        return ScreenedState(self._K, self._screen, screens_gains=not self._is_stored)

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region, by Lagrangian relaxation.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            The upper bound.
        """
        if region.room == 0:
            return self.at(region.chosen).value
        upper_bound = math.inf
        if region.memory is None:
            upper_bound = submodular_bound(self, region)
            is_too_large = self._sparse is None and self._K.size > MAX_RELAXED_ENTRIES
            if upper_bound <= region.enough or is_too_large:
                return upper_bound

        entries = region.memory.entries if region.memory else self._entries(region)
        state = self.at(region.chosen)
        assert isinstance(state, CoverageState | SparseCoverageState)
        coverage = state.coverage.copy()
        reached = region.enough
        if reached == -math.inf:
            reached = _greedy_value(state, region)
        return min(upper_bound, lagrangian_bound(entries, coverage, region, reached))

    def _entries(self, region: Region) -> Entries:
        """Return the entries of K that the Lagrangian bound of the region works with."""
        K = self._sparse
        if K is None:
            return largest_entries(self._K, len(region.chosen) + region.room)
        is_whole = bool((K.values == np.floor(K.values)).all())
        return Entries(K.items, K.elements, K.values, np.zeros(K.shape[0]), is_whole)


def _greedy_value(state: State, region: Region) -> float:
    """Grow the state greedily within the region, and return its value."""
    scan = region.allowed_scan or region.scan
    prices = sum((costs / (left or 1) for costs, left in region.budgets), np.full(1, 1e-30))
    is_open = np.ones(len(region.free), dtype=bool)
    added: list[int] = []
    while len(added) < region.room and is_open.any():
        worth = np.where(is_open, state.gains(region.free) / prices, -1)
        order = region.free[np.argsort(-worth)[: is_open.sum()]].tolist()
        element = next(islice(scan(added + order), len(added), None), None)
        if element is None:
            break
        is_open[region.free.searchsorted(order[: order.index(element) + 1])] = False
        added.append(element)
        state.add(element)
    return state.value


def _members_of_groups(groups: Iterable[Hashable], point_count: int) -> list[Indices]:
    """Return the points of each group, given a label for each point."""
    group_of, _ = number_labels(groups, "groups")
    if len(group_of) != point_count:
        raise ValueError(f"features has {point_count} rows but groups has {len(group_of)} labels")
    return list(positions_by_group(group_of).values())


def _stored(K: Floats) -> DenseMatrix:
    """Return a matrix that reads its blocks from an array."""
    return DenseMatrix((K.shape[0], K.shape[1]), partial(read_stored, K), STORED_BLOCK_ENTRIES)


def _gaussian_matrix(kernel: GaussianKernel, store: bool) -> DenseMatrix:
    """Return the kernel's matrix, which is either stored or computed on demand."""
    point_count = len(kernel.points)
    if store:
        return _stored(kernel.block(np.arange(point_count), None))
    return DenseMatrix((point_count, point_count), kernel.block, COMPUTED_BLOCK_ENTRIES)


def _join(members: list[Indices], parts: list[DenseMatrix]) -> BlockMatrix:
    """Return the matrix that has each part among the members of its group, and 0 elsewhere."""
    if len(parts) == 1:
        return parts[0]
    return GroupedMatrix(members, parts)
