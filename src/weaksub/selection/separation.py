"""Find out, before the search, whether the best columns would separate the classes.

Without a ridge, such a fit is certain of its training rows, and so does badly on any others.
"""

from collections.abc import Sequence

import numpy as np

from weaksub.algorithms.local_search import local_search
from weaksub.algorithms.solution import Solution
from weaksub.constraints.limits import with_size_limit
from weaksub.notes import discard_note
from weaksub.selection.effort import SEARCH_WORK, limited
from weaksub.selection.folds import Split
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.training import TrainingSet
from weaksub.selection.tuning import tune

PILOT_SHARE = 0.2  # A trial search may take this share of the work of a real one.
MAX_PILOT_SIZE = 20  # This stands for a size that is yet to be tuned.
# A fit is far from separating if, for each of its coefficients, this much of its loss is left.
SAFE_LOSS_PER_COEFFICIENT = 10


def would_separate(task: FeatureSelectionTask, splits: Sequence[Split], auto_size: bool) -> bool:
    """Return whether a short search meets a separating set, on all the rows or in a fold."""
    if not task.model.has_classes:
        return False
    size = task.matroid.rank
    training = TrainingSet(task, 0.0)
    limited(training.objective, PILOT_SHARE * task.effort * SEARCH_WORK)
    pilot = Solution(training.objective, task.matroid, task.required, rough=True)
    for _ in range(min(pilot.room, MAX_PILOT_SIZE) if auto_size else pilot.room):
        candidates = pilot.candidates()
        if not candidates.size or pilot.value >= training.objective.most:
            break
        pilot.add(pilot.leaders(candidates)[0])

    is_separated = training.separates(pilot.elements)
    columns = training.objective.columns_of(pilot.elements)
    free_columns = np.count_nonzero(training.level_ridges[columns] == 0)
    loss_left = training.objective.most - pilot.value
    coefficient_count = free_columns * (len(training.seen.values) - 1)
    if not is_separated and loss_left > SAFE_LOSS_PER_COEFFICIENT * coefficient_count:
        return False
    if auto_size:
        size = tune(task, splits, True, 0.0, discard_note).size
    elif is_separated:
        return True
    return any(_search_separates(TrainingSet(task, 0.0, split.train), size) for split in splits)


def _search_separates(training: TrainingSet, size: int) -> bool:
    task = training.task
    limited(training.objective, PILOT_SHARE * task.effort * SEARCH_WORK)
    start = Solution(training.objective, with_size_limit(task.matroid, size), task.required)
    return training.separates(local_search(start, np.random.default_rng(0), rounds=0).elements)
