"""Improve a set of rows by passes over the whole table, each of which takes linear time.

These passes reach the rows that a sample has left out. None of them lowers the objective, moves a
required row or breaks a quota. Throughout, the required rows come first in `chosen`.
"""

import numpy as np

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.ranking import beats, best
from weaksub.selection.rows.criteria import Coverage, Criterion
from weaksub.selection.rows.nearest import assign, rows_by_label, squared_distances
from weaksub.selection.rows.search import SwapSearch

MAX_RECENTRING_PASSES = 10
# So many rows around the centre of those that a chosen row stands for are tried in its place.
CENTRAL_CANDIDATES = 16

MAX_SCOUTING_PASSES = 3
OUTLYING_PER_CHOSEN = 10  # For each chosen row, so many of the most outlying rows are tried.
SWAPS_PER_BLOCK = 500_000  # So many swaps are valued at a time, which bounds the memory.


def recentre(criterion: Coverage, chosen: list[int]) -> list[int]:
    """Move each chosen row to the centre of the rows that it stands for, as k-medoids does."""
    task = criterion.task
    for _ in range(MAX_RECENTRING_PASSES):
        assignment = assign(task.X, task.quotas.groups, chosen)
        clusters = rows_by_label(assignment.representatives)
        moved = list(chosen)
        for position in range(len(task.required), len(chosen)):
            moved[position] = _best_centre(criterion, clusters[position], chosen[position])
            if not task.quotas.affords(moved):
                moved[position] = chosen[position]
        if moved == chosen:
            break
        chosen = moved
    return chosen


def _best_centre(criterion: Coverage, cluster: Indices, current: int) -> int:
    """Return a row of the cluster that covers it better than the current one, or else that one."""
    # Weighted by their similarity to the current row, the points have their mean uphill of it.
    # That is one step of the mean shift, and the rows nearest to the mean are the ones to try.
    points = criterion.task.X[cluster]
    weights = criterion.similarity(squared_distances(points, criterion.task.X[current]))
    mean = weights @ points / weights.sum()
    central = np.argsort(squared_distances(points, mean), kind="stable")[:CENTRAL_CANDIDATES]

    points -= mean  # Near the origin, the expanded square below loses no digits.
    squares = np.einsum("ij,ij->i", points, points)
    distances = squares[central, None] - 2 * points[central] @ points.T + squares
    coverage = criterion.similarity(distances).sum(axis=1)
    if beats(coverage.max(), weights.sum()):
        return int(cluster[central[best(coverage)]])
    return current


def scout(criterion: Criterion, chosen: list[int], rng: np.random.Generator) -> list[int]:
    """Look through all rows for promising swaps, and search again among those rows.

    This suits a criterion whose value depends on the chosen rows alone.
    """
    required = range(len(criterion.task.required))
    # Outlying rows may pay only if several are taken together, which no single swap reveals.
    X = criterion.task.X
    outlying = np.argsort(-np.einsum("ij,ij->i", X, X), kind="stable")
    outlying = outlying[: OUTLYING_PER_CHOSEN * len(chosen)]

    for _ in range(MAX_SCOUTING_PASSES):
        candidates = np.union1d(_promising_rows(criterion, chosen), outlying)
        rows = np.concatenate((chosen, np.setdiff1d(candidates, chosen)))
        start = _solution_of_first_rows(criterion, rows, len(chosen))
        search = SwapSearch(start.at(required), criterion.swap_work(rows))
        improved = search.improve(start, rng)
        if not beats(improved.value, start.value):
            break
        chosen = rows[improved.elements].tolist()
    return chosen


def _promising_rows(criterion: Criterion, chosen: list[int]) -> Indices:
    """Return, from each block of the table, the best row to swap in for each chosen row."""
    others = np.setdiff1d(np.arange(len(criterion.task.X)), chosen)
    block_size = max(SWAPS_PER_BLOCK // len(chosen), 2 * len(chosen))
    promising = []
    for start in range(0, len(others), block_size):
        rows = np.concatenate((chosen, others[start : start + block_size]))
        values = _solution_of_first_rows(criterion, rows, len(chosen)).swap_values()
        promising.append(rows[values.argmax(axis=1)])
    return np.concatenate(promising)


def _solution_of_first_rows(criterion: Criterion, rows: Indices, size: int) -> Solution:
    """Return the solution, on just these rows, that holds the first `size` of them."""
    return Solution(criterion.objective(rows), criterion.task.quotas.matroid(rows), range(size))
