"""The Lagrangian upper bound for facility location (Cornuéjols, Fisher and Nemhauser, 1977).

Give each item i a *price* u_i of at least 0. Then every set S has

    f(S) ≤ Σ_i u_i + Σ_{j in S} w_j,   where   w_j = Σ_i max(K[i, j] - u_i, 0).

The right side is linear in S, so the heaviest set that a region allows bounds all of its sets.
Every choice of prices gives a true bound. Subgradient steps look for a low one: they raise the
price of an item that the heaviest set covers twice, and lower that of an item that it misses.

No price goes under its item's *floor*, so only the entries above the floors need to be kept.
"""

import math
from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._kernel.blocks import BlockMatrix
from weaksub.objectives.region import MAX_BOUND_OPERATIONS, Region

FIRST_STEPS = 800
LATER_STEPS = 120  # For a region that starts from the prices of the one that it was split from.
PATIENCE = 20  # The steps shrink after so many without a lower bound.
SHRINK = 0.6
SMALLEST_STEP = 1e-3
DEFLECTION = 0.8  # Each direction keeps this share of the last, which damps zigzags.
SUGGESTIONS = 8  # So many of the sets that the steps meet are passed on, or a quarter later.

# An item keeps so many times as many entries as a chosen element serves items, on average.
ENTRIES_PER_SERVED = 4
MIN_ENTRIES_PER_ITEM = 30
MAX_ENTRIES = 4_000_000
ENTRY_WORK = 25  # What one entry costs in one step, in the units of `Region.work`.
STEP_WORK = 3e5


@dataclass(frozen=True)
class Entries:
    """The entries of K that exceed their item's floor."""

    items: Indices
    elements: Indices
    values: Floats
    floors: Floats
    is_whole: bool
    """Whether all of K is whole numbers, so that a bound may be rounded down."""


@dataclass(frozen=True)
class Memory:
    """What a region passes on to those into which it is split."""

    entries: Entries
    prices: Floats


def largest_entries(K: BlockMatrix, set_size: int) -> Entries:
    """Return the largest entries in each row of a dense K: enough for sets of this size."""
    item_count, element_count = K.shape
    per_item = max(ENTRIES_PER_SERVED * element_count // set_size, MIN_ENTRIES_PER_ITEM)
    per_item = min(per_item, max(MAX_ENTRIES // max(item_count, 1), 1))
    floors = np.zeros(item_count)
    parts = [(np.arange(0), np.arange(0), np.zeros(0))]
    is_whole = True
    for items, positions, block in K.blocks(np.arange(item_count)):
        is_whole = is_whole and bool((block == np.floor(block)).all())
        if per_item < block.shape[1]:
            floors[items] = np.partition(block, -per_item - 1, axis=1)[:, -per_item - 1]
        rows, columns = np.nonzero(block > floors[items, None])
        elements = np.arange(element_count)[positions][columns]
        parts.append((items[rows], elements, block[rows, columns]))
    items, elements, values = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return Entries(items, elements, values, floors, is_whole)


def lagrangian_bound(entries: Entries, coverage: Floats, region: Region, reached: float) -> float:
    """Return an upper bound on the region, and leave prices, urgency and suggestions in it.

    `coverage` is that of the items by `region.chosen`. `reached` is the value of some good set,
    which sets the length of the steps.
    """
    floors = np.maximum(entries.floors, coverage)
    position_of = np.full(max(entries.elements.max(initial=0), region.free.max()) + 1, -1)
    position_of[region.free] = np.arange(len(region.free))
    is_live = (position_of[entries.elements] >= 0) & (entries.values > floors[entries.items])
    items = entries.items[is_live]
    positions = position_of[entries.elements[is_live]]
    values = entries.values[is_live]
    ceilings = floors.copy()
    np.maximum.at(ceilings, items, values)

    is_first = region.memory is None
    prices = (floors + ceilings) / 2 if is_first else region.memory.prices.clip(floors, ceilings)
    step_work = STEP_WORK + ENTRY_WORK * len(values)
    steps = min(FIRST_STEPS if is_first else LATER_STEPS, int(MAX_BOUND_OPERATIONS / step_work) + 1)
    step_size = 1.0 if is_first else 0.3

    lowest = math.inf
    best_prices = prices
    steps_since_best = 0
    direction = np.zeros(len(prices))
    mean_shares = np.zeros(len(region.free))
    met: dict[tuple[int, ...], float] = {}
    for _ in range(steps):
        region.work += step_work
        excess = values - prices[items]
        above = np.flatnonzero(excess > 0)
        weights = np.bincount(positions[above], excess[above], len(region.free)).astype(float)
        shares = region.best_shares(weights)
        mean_shares += 0.1 * (shares - mean_shares)
        bound = float(prices.sum() + weights @ shares)

        steps_since_best += 1
        if bound < lowest:
            lowest, best_prices, steps_since_best = bound, prices, 0
            taken = np.flatnonzero(shares == 1)
            met[tuple(region.free[taken[np.argsort(-weights[taken])]].tolist())] = bound
        elif steps_since_best >= PATIENCE:
            step_size *= SHRINK
            steps_since_best = 0
        if _rounded(lowest, entries) <= max(region.enough, reached) or step_size < SMALLEST_STEP:
            break

        times_covered = np.bincount(items[above], shares[positions[above]], len(prices))
        direction = (1 - DEFLECTION) * (times_covered - 1) + DEFLECTION * direction
        is_stuck = (prices <= floors) & (direction < 0) | (prices >= ceilings) & (direction > 0)
        direction[is_stuck] = 0
        square = max(float(direction @ direction), 1e-3)
        length = step_size * (1 - DEFLECTION) * (bound - reached) / square
        prices = (prices + length * direction).clip(floors, ceilings)

    region.memory = Memory(entries, best_prices)
    # The search learns most from an element that the heaviest sets hold about half of the time.
    region.urgency = np.minimum(mean_shares, 1 - mean_shares) + 1e-3 * mean_shares
    count = SUGGESTIONS if is_first else SUGGESTIONS // 4
    scan = region.allowed_scan or region.scan
    region.suggestions = [list(scan(each)) for each in sorted(met, key=met.__getitem__)[:count]]
    return _rounded(lowest, entries)


def _rounded(bound: float, entries: Entries) -> float:
    """Return the bound, rounded down if every value of f is a whole number."""
    return float(math.floor(bound * (1 + 1e-12) + 1e-9)) if entries.is_whole else bound
