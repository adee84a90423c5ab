"""The table of the worst objective for Residual Random Greedy (RRG), and its check.

The problem has k pairs of elements. Each pair has a *decoy* and an *optimal* element, and a set may
hold one of the two. A set of a decoys and o optimal elements is worth F(a, o), for a + o ≤ k.

Each column of F is the least concave majorant of that column in `least_table`. It is not proved
that this always gives a valid objective, so `is_valid` checks it. docs/worst-case.md says why its
conditions suffice.
"""

import numpy as np

from weaksub.arrays import Floats

# An inequality counts as met if it is off by at most this fraction of the size of its terms.
ROUNDING_ERROR = 1e-12


def worst_table(least: Floats) -> Floats:
    """Return F(a, o) as entry [a, o], for a + o ≤ k, given the least table."""
    F = least.copy()
    for o in range(len(F)):
        F[: len(F) - o, o] = _concave_majorant(least[: len(F) - o, o])

    # Rounding must not make F dip, or let a decoy lose its tie with an optimal element by a hair.
    for a in range(1, len(F)):
        F[a] = np.maximum(F[a], F[a - 1])
        F[a, 0] = max(F[a, 0], F[a - 1, 1])
        F[a] = np.maximum.accumulate(F[a])
    return F


def is_valid(F: Floats, gamma: float) -> bool:
    """Return whether the table is monotone, has the ratio γ, and lets RRG take only decoys."""
    k = len(F) - 1
    a, o = np.indices((k, k))
    room = k - a - o
    here, with_decoy, with_optimal = F[:-1, :-1], F[1:, :-1], F[:-1, 1:]
    with_both = F[1:, 1:]
    with_two_decoys = np.roll(with_decoy, -1, axis=0)
    with_two_optimal = np.roll(with_optimal, -1, axis=1)
    row_ends = F[a, k - a]

    def holds(smaller: Floats, larger: Floats, least_room: int) -> bool:
        slack = ROUNDING_ERROR * larger + np.finfo(float).tiny
        return bool((smaller <= larger + slack)[room >= least_room].all())

    return (
        F[0, 0] == 0
        and F[0, k] == row_ends.max() == 1
        and holds(here, with_decoy, 1)
        and holds(here, with_optimal, 1)
        and holds(with_optimal * (o == 0), with_decoy, 1)
        and holds(here + with_two_decoys, 2 * with_decoy, 2)  # The columns are concave.
        and holds(2 * with_optimal, here + with_two_optimal, 2)  # The rows are convex.
        and holds(here + with_both, with_decoy + with_optimal, 2)  # The differences decrease.
        and holds(gamma * row_ends + room * here, gamma * here + room * with_optimal, 1)
    )


def _concave_majorant(values: Floats) -> Floats:
    """Return the least concave sequence that is nowhere under the given one."""
    heights = values.tolist()
    corners: list[int] = []
    for right, height in enumerate(heights):
        while len(corners) > 1:
            left, middle = corners[-2:]
            rise_to_middle = (heights[middle] - heights[left]) * (right - left)
            if rise_to_middle > (height - heights[left]) * (middle - left):
                break
            corners.pop()
        corners.append(right)
    return np.interp(np.arange(len(values)), corners, values[corners])
