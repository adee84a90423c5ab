"""Facility location at a set S: its exact gains and swaps, and their screening.

`CoverageState` works on K alone. `ScreenedState` adds upper bounds from a screen, which tell the
algorithms what few gains and swaps to compute exactly. Both lead to the same choices.
"""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._kernel.blocks import BlockMatrix
from weaksub.objectives._kernel.coverage import (
    GainCache,
    Service,
    SwapCache,
    similarities_to,
    sum_between,
)
from weaksub.objectives._kernel.screen import SCALE, round_down
from weaksub.objectives.base import State
from weaksub.ranking import TIE_TOLERANCE, best

# Reading scattered columns costs about this many times as much, per entry, as reading whole rows.
SCATTERED_READ_COST = 4

# Computing an entry of K costs about this many times as much as reading one of the screen.
SCREEN_SPEEDUP = 16

# Once this share of all gains has been asked for one at a time, it pays to compute them together.
MAX_SHARE_ASKED_SINGLY = 0.25

FIRST_BATCH_OF_NEWCOMERS = 4  # Each further batch of exact swaps is twice as large as the last.


class CoverageState(State):
    """Facility location at a set S, with a cache of the gains of all elements."""

    def __init__(self, K: BlockMatrix) -> None:
        self.K = K
        self.items = np.arange(K.shape[0])
        self.n = K.shape[1]
        self.service = Service.by_nobody(len(self.items))
        self.gain_cache = GainCache(K)
        self.swap_cache = SwapCache(K)
        self.asked_singly = 0
        # The columns of K for the set that `at` made, since the next such set shares most of them.
        self.member_columns: dict[int, Floats] = {}

    @property
    def value(self) -> float:
        """The total coverage f(S)."""
        return float(self.service.coverage.sum())

    @property
    def coverage(self) -> Floats:
        """Each item's largest similarity to a member."""
        return self.service.coverage

    def member_losses(self, chosen: list[int]) -> Floats:
        """Return what f loses without each member."""
        coverage, second_best, served_by = self.service
        # The items that nobody serves lose nothing, and are counted in the spare first place.
        losses = np.bincount(served_by + 1, coverage - second_best, self.n + 1)
        return losses[1:][chosen].astype(float)

    def add(self, element: int) -> None:
        """Put an element into S, and let it serve the items to which it is the most similar."""
        self.service = self.service.with_member(element, self._column(element))

    def _column(self, element: int) -> Floats:
        """Return the similarity of each item to an element."""
        if element in self.member_columns:
            return self.member_columns[element]
        return similarities_to(self.K, element)

    def at(self, elements: Sequence[int]) -> Self:
        """Return a new state at another set, which starts from this state's caches."""
        state = copy(self)
        state.gain_cache = copy(self.gain_cache)
        state.swap_cache = self.swap_cache.copy()
        state.asked_singly = 0
        state.member_columns = {element: self._column(element) for element in elements}
        state.service = Service.by_nobody(len(self.items))
        if state.member_columns:
            columns = np.array(list(state.member_columns.values()))
            state.service = Service.by_members(elements, columns)
        return state

    def gains(self, candidates: Indices) -> Floats:
        """Return the gain of each candidate, from scratch or from the cache as is cheaper."""
        coverage = self.service.coverage
        if len(candidates) == 1:
            self.asked_singly += 1
        cost_from_scratch = SCATTERED_READ_COST * len(candidates) * len(self.items)
        cost_of_update = self.gain_cache.rows_to_read(coverage) * self.n
        is_asked_often = self.asked_singly > MAX_SHARE_ASKED_SINGLY * self.n
        if cost_from_scratch < cost_of_update and not is_asked_often:
            return sum_between(self.K, self.items, coverage, elements=candidates)
        self.asked_singly = 0
        return self.gain_cache.at(coverage)[candidates]

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        """Return f(S - chosen[i] + u) at entry (i, u), where the swap is allowed."""
        newcomers = np.flatnonzero(allowed.any(axis=0))
        if SCATTERED_READ_COST * len(newcomers) >= self.n:
            return self._all_swaps(chosen)
        positions = np.flatnonzero(allowed.any(axis=1))
        leavers = [chosen[position] for position in positions]
        values = np.zeros(allowed.shape)
        values[np.ix_(positions, newcomers)] = self._swaps(leavers, newcomers)
        return values

    def _all_swaps(self, chosen: list[int]) -> Floats:
        """Return f(S - chosen[i] + u) at entry (i, u), reading only the rows that have changed."""
        won_back = self.swap_cache.at(self.service)
        nothing = np.zeros(self.n)
        values = np.array([won_back.get(member, nothing) for member in chosen])
        values += self.value + self.gain_cache.at(self.coverage)
        values -= self.member_losses(chosen)[:, None]
        return values

    def _swaps(self, leavers: list[int], newcomers: Indices) -> Floats:
        """Return f(S - leavers[i] + newcomers[j]) at entry (i, j)."""
        # Start from f(S + u). When a member leaves, each item that it served falls back to its
        # second best, and u wins back the part of that fall which lies below K[i, u].
        coverage, second_best, served_by = self.service
        values = np.tile(self.value + self.gains(newcomers), (len(leavers), 1))
        are_few = SCATTERED_READ_COST * len(newcomers) < self.n
        for row, leaver in zip(values, leavers, strict=True):
            items = np.flatnonzero(served_by == leaver)
            if are_few:
                won_back = sum_between(self.K, items, second_best, coverage, newcomers)
            else:
                won_back = sum_between(self.K, items, second_best, coverage)[newcomers]
            row += won_back - (coverage[items] - second_best[items]).sum()
        return values


class ScreenedState(CoverageState):
    """Facility location at a set S, with upper bounds on its gains and swaps from a screen.

    `screens_gains` is false for a stored K, whose exact gains are cheap enough.
    """

    def __init__(self, K: BlockMatrix, screen: BlockMatrix, screens_gains: bool) -> None:
        super().__init__(K)
        self.screens_gains = screens_gains
        self.screened_gains = GainCache(screen)
        self.screened_swaps = SwapCache(screen)

    def at(self, elements: Sequence[int]) -> Self:
        """Return a new state at another set, which starts from this state's caches."""
        state = super().at(elements)
        state.screened_gains = copy(self.screened_gains)
        state.screened_swaps = self.screened_swaps.copy()
        return state

    def ceilings(self, candidates: Indices) -> Floats | None:
        """Return an upper bound on each gain, or None if the exact gains are the quicker way.

        They are if the candidates are few. They also are once the exact cache has been filled,
        which happens when the bounds rule out too little, as among thousands of tied elements.
        """
        are_few = SCREEN_SPEEDUP * len(candidates) < self.n
        has_exact_gains = self.gain_cache.levels is not None
        if are_few or has_exact_gains or not self.screens_gains:
            return None
        return self.screened_gains.at(round_down(self.service.coverage))[candidates] / SCALE

    def swap_estimates(self, chosen: list[int], allowed: Mask) -> Floats:
        """Return estimates of the swaps, of which the highest is the best swap by exact value."""
        estimates = self._swap_ceilings(chosen)
        estimates[~allowed] = -np.inf
        if not allowed.any():
            return estimates

        # Compute the swaps of the most promising newcomers exactly, until the upper bounds of all
        # the others are too low to tie with the best.
        newcomer_ceilings = estimates.max(axis=0)
        contenders = np.argsort(-newcomer_ceilings)
        batch_size = FIRST_BATCH_OF_NEWCOMERS
        best_value = -np.inf
        while len(contenders) > 0:
            batch, contenders = np.split(contenders, [batch_size])
            estimates[:, batch] = np.where(allowed[:, batch], self._swaps(chosen, batch), -np.inf)
            best_value = max(best_value, estimates[:, batch].max())
            lowest_tie = best_value - 2 * TIE_TOLERANCE * abs(best_value)
            contenders = contenders[newcomer_ceilings[contenders] >= lowest_tie]
            batch_size *= 2

        # The caller keeps only a few of the highest estimates. If many swaps tie, the one that
        # wins the tie must be among those.
        estimates.flat[best(estimates.ravel())] = np.nextafter(best_value, np.inf)
        return estimates

    def _swap_ceilings(self, chosen: list[int]) -> Floats:
        """Return an upper bound on f(S - chosen[i] + u) at entry (i, u)."""
        # That value is f(S - chosen[i]), which is exact here, plus the gain of u at that set.
        coverage, second_best, served_by = self.service
        rounded = Service(round_down(coverage), round_down(second_best), served_by)
        gains = self.screened_gains.at(rounded.coverage)
        won_back = self.screened_swaps.at(rounded)
        falls = coverage - second_best
        value = self.value
        ceilings = np.empty((len(chosen), self.n))
        for row, member in zip(ceilings, chosen, strict=True):
            value_without = value - falls[served_by == member].sum()
            row[:] = value_without + (gains + won_back.get(member, 0)) / SCALE
        return ceilings
