"""Rows by the classical measures: `diversity` beside Kennard–Stone, `coverage` beside k-medoids.

Each pair is scored by what the peer aims at, which is not quite what we maximize.
"""

import warnings
from collections.abc import Iterator

import kmedoids
import numpy as np
from scipy.spatial.distance import cdist, pdist
from sklearn.preprocessing import scale

from benchmarks.measure import Row, goal, race
from benchmarks.real_tables import Case
from weaksub.arrays import Floats
from weaksub.selection import select_rows

# This list was fixed before any score was seen.
CASES = (Case("breast cancer", 10), Case("quakes", 20), Case("digits", 20))


def rows() -> Iterator[Row]:
    """Yield two rows for each table."""
    warnings.simplefilter("ignore")
    for case in CASES:
        yield from _compare(case)


def _compare(case: Case) -> Iterator[Row]:
    X = scale(case.load())
    k = case.k
    label = f"{case.label(X)}, k={k}"

    times = race(
        lambda: select_rows(X, k, objective="diversity").selected, lambda: _kennard_stone(X, k), 1
    )
    ours, theirs = (pdist(X[side.answer]).min() for side in (times.ours, times.theirs))
    quality = goal(
        f"least distance {ours:.2f} against {theirs:.2f}, 0.9 of it", ours >= 0.9 * theirs
    )
    yield times.row(f"diversity, {label}", "Kennard–Stone", quality=quality)

    times = race(lambda: select_rows(X, k).selected, lambda: _k_medoids(X, k), 1)
    ours, theirs = (
        cdist(X, X[side.answer]).min(axis=1).mean() for side in (times.ours, times.theirs)
    )
    quality = f"mean distance {ours:.3f} against {theirs:.3f}"
    yield times.row(f"coverage, {label}", "FasterPAM", quality=quality)


def _kennard_stone(X: Floats, k: int) -> list[int]:
    """Start from the farthest pair, and add the row that is farthest from those taken."""
    distances = cdist(X, X)
    chosen = list(np.unravel_index(distances.argmax(), distances.shape))
    while len(chosen) < k:
        chosen.append(distances[:, chosen].min(axis=1).argmax())
    return chosen


def _k_medoids(X: Floats, k: int) -> list[int]:
    return kmedoids.fasterpam(cdist(X, X), k, random_state=0, n_cpu=1).medoids.tolist()
