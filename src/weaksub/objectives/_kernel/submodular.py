"""An upper bound for any set function f that is monotone and submodular.

Write f(u | T) = f(T + u) - f(T) for the gain of the element u at the set T. For any sets A and T,

    f(A) ≤ f(A ∪ T) ≤ f(T) + Σ_{u∈A} f(u | T),

first by monotonicity and then by submodularity. The right side is linear in A, so its maximum
under a matroid is easy to find. Every T gives a valid bound, and several are tried.
"""

import numpy as np

from weaksub.objectives.base import Objective
from weaksub.objectives.region import Region


def submodular_bound(objective: Objective, region: Region) -> float:
    """Return an upper bound on the value of every set in the region.

    T starts as the region's chosen elements, and grows greedily with no regard for the matroid, by
    up to twice as many elements as the region has room for. The lowest bound on the way is
    returned. If the region has no `urgency` yet, it is set to the gains at the first T.
    """
    state = objective.at(region.chosen)
    is_outside = np.ones(len(region.free), dtype=bool)  # Which free elements are not in T.
    lowest_bound = np.inf
    for _ in range(2 * region.room + 1):
        gains = np.zeros(len(region.free))
        gains[is_outside] = state.gains(region.free[is_outside])
        if region.urgency is None:
            region.urgency = gains

        lowest_bound = min(lowest_bound, state.value + float(gains @ region.best_shares(gains)))
        can_grow = gains.max() > 0
        if lowest_bound <= region.enough or not can_grow:
            break

        best_position = gains.argmax()
        state.add(int(region.free[best_position]))
        is_outside[best_position] = False
    return float(lowest_bound)
