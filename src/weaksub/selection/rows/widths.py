"""The width of the Gaussian kernel by which rows count as similar."""

import numpy as np

from weaksub.algorithms.runner import maximize
from weaksub.arrays import Floats
from weaksub.matroids.uniform import Uniform
from weaksub.objectives._kernel.kernels import median_distance
from weaksub.objectives.facility_location import FacilityLocation
from weaksub.selection.rows.nearest import assign, in_blocks, squared_distances

# At this many widths, rows are not similar at all, and so nothing draws a chosen row nearer.
OUT_OF_REACH = 10
# Fewer rows than this, in number or as a share, are outliers that may stay out of reach.
MIN_FAR_ROWS = 3
MIN_FAR_SHARE = 0.01
MAX_TRIAL_ROWS = 2000


def width_for_diversity(X: Floats, size: int) -> float:
    """Return half the least distance among `size` rows that farthest-point sampling takes.

    Under a much wider kernel, the log-determinant favours the table's rim, and may take two rows
    there that nearly touch.
    """
    farthest = np.einsum("ij,ij->i", X, X).argmax()  # The columns have mean 0.
    to_taken = np.full(len(X), np.inf)
    least = 0.0
    for _ in range(size - 1):
        np.minimum(to_taken, _squared_distances_from(X, X[farthest]), out=to_taken)
        farthest = to_taken.argmax()
        if to_taken[farthest] == 0:  # All the different rows are taken.
            break
        least = float(np.sqrt(to_taken[farthest]))
    return least / 2 or median_distance(X)


def width_for_coverage(X: Floats, size: int) -> float:
    """Return the median distance between rows, unless that leaves many rows out of reach.

    It does so when most rows lie in one tight cluster. The width is then the median distance of
    the rows that are out of reach from those that greedy chooses.
    """
    width = median_distance(X)
    sample = X[np.linspace(0, len(X) - 1, min(len(X), MAX_TRIAL_ROWS)).round().astype(int)]
    enough = max(MIN_FAR_ROWS, MIN_FAR_SHARE * len(sample))
    reach = OUT_OF_REACH * width
    to_centre = np.sqrt(squared_distances(sample, np.median(sample, axis=0)))
    if np.count_nonzero(to_centre > reach) < enough:
        return width

    limit = Uniform(len(sample), min(size, len(sample)))
    chosen = maximize(FacilityLocation.gaussian(sample, width), limit, "greedy").selected
    one_group = np.zeros(len(sample), dtype=np.intp)
    to_chosen = np.sqrt(assign(sample, one_group, chosen).squared_distances)
    far = to_chosen[to_chosen > reach]
    return float(np.median(far)) if len(far) >= enough else width


def _squared_distances_from(X: Floats, point: Floats) -> Floats:
    blocks = in_blocks(np.arange(len(X)), X.shape[1])
    return np.concatenate([squared_distances(X[rows[0] : rows[-1] + 1], point) for rows in blocks])
