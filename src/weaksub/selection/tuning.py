"""Choosing the number of features and the ridge by cross-validation, when a setting is "auto".

The *size* is the number of features chosen, and the *ridge* is the penalty on the sum of squared
coefficients. For each candidate ridge, every fold runs forward selection on its training rows, and
its set is scored on its held-out rows as it grows. A fold's *loss* is the weighted mean deviance of
its held-out rows. The task's matroid says which sets are allowed, and its *rank* is the largest
size that it allows. Under a budget, each fold grows two sets, as greedy does: by gain for each unit
of cost, and by gain alone. At each size, the one that fits the training rows better is scored.

Without a target, a chosen column has no error left, so the loss would always be lowest with all the
columns. When the size is tuned, a chosen column therefore keeps the error that it had just before
it was chosen. The loss then falls only as long as a new column tells something about the others.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.algorithms.buying import price_lists
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats
from weaksub.constraints.limits import least_size, with_size_limit
from weaksub.matroids.base import Constraint
from weaksub.ranking import best
from weaksub.selection.effort import TUNING_WORK, cut_short, limited
from weaksub.selection.folds import Split
from weaksub.selection.task import ALL_ROWS, FeatureSelectionTask
from weaksub.selection.training import TrainingSet
from weaksub.selection.weights import observations, weight_per_observation
from weaksub.setting_names import setting

AUTO = "auto"

# The candidate ridges are these multiples of the weight of one observation, since the loss that a
# ridge is added to grows with the weights.
RIDGE_FACTORS = (0.01, 0.1, 1, 10, 100, 1000)

# Forward selection stops once this many further features have brought no lower loss.
PATIENCE = 10

# A fit without a ridge raises the held-out error by about one part in its number of rows per
# feature. With fewer rows per feature than this, a reconstruction tunes a ridge by default.
MIN_ROWS_PER_FEATURE = 30
TYPICAL_AUTO_SIZE = 10  # This stands for the number of features while that is yet to be tuned.

# A loss under this fraction of a constant prediction's loss is only the rounding error of a perfect
# fit. Such losses are raised to that floor, so that all perfect fits tie.
PERFECT_FIT_LOSS = 1e-20


@dataclass(frozen=True)
class Trial:
    """The cross-validated loss of one ridge and one size."""

    ridge: float
    size: int
    mean_loss: float
    """The mean of the folds' losses."""
    standard_error: float
    """The standard error of that mean."""


@dataclass(frozen=True)
class Tuning:
    """The size and the ridge to use, with the evidence for them."""

    size: int
    ridge: float
    trials: list[Trial]
    """Each ridge and size that was tried. It is empty if there were no folds."""
    fold_sets: list[list[int]]
    """The features that each fold chose at the final size and ridge, in the order chosen."""
    work: float = 0.0
    """The work that the tuning took."""

    def trials_by_field(self) -> dict[str, Floats]:
        """Return the trials as a table with an array for each field, or {} if there are none."""
        if not self.trials:
            return {}
        return {
            "ridge": np.array([trial.ridge for trial in self.trials]),
            "size": np.array([trial.size for trial in self.trials], dtype=float),
            "mean_loss": np.array([trial.mean_loss for trial in self.trials]),
            "standard_error": np.array([trial.standard_error for trial in self.trials]),
        }


@dataclass(frozen=True)
class _ForwardPath:
    """The outcome of forward selection in all the folds, at one ridge."""

    trials: list[Trial]
    """The loss at each size that was scored."""
    fold_sets: dict[int, list[list[int]]]
    """For each of those sizes, the features of each fold, in the order in which they were added."""


class _GrowingSet:
    """A fold's set, to which forward selection adds the feature with most gain for its price."""

    def __init__(self, solution: Solution, prices: Floats) -> None:
        self.solution = solution
        self.prices = prices
        self.kept_error = 0.0  # The held-out error of its columns, each just before it was chosen.

    def next_feature(self, constraint: Constraint) -> int | None:
        """Return the feature to add, or None if the constraint allows no more."""
        candidates = np.asarray(constraint.contract(self.solution.elements).candidates())
        if not candidates.size:
            return None
        if self.solution.has_matroid:
            return int(self.solution.leaders(candidates)[0])
        return int(candidates[best(self.solution.estimates(candidates) / self.prices[candidates])])


def default_ridge(task: FeatureSelectionTask, auto_size: bool) -> float | str:
    """Return the ridge for a user who has set none: 0, or "auto" to reconstruct from few rows."""
    size = task.matroid.rank
    chooses_all = size == task.matroid.n and not auto_size
    if not task.model.reconstructs or chooses_all:
        return 0.0
    if auto_size:
        size = min(size, TYPICAL_AUTO_SIZE)
    n_rows = observations(task.weights_of(ALL_ROWS)).sum()
    return AUTO if n_rows < MIN_ROWS_PER_FEATURE * size else 0.0


def tune(
    task: FeatureSelectionTask,
    splits: Sequence[Split],
    auto_size: bool,
    ridge: float | str,
    note: Callable[[str], None],
    work: float | None = None,
) -> Tuning:
    """Return the size and the ridge to use for a task.

    Parameters
    ----------
    task : FeatureSelectionTask
        The data, the model and the constraints.
    splits : sequence of Split
        The folds. With none, nothing is tried and a setting that is "auto" gets a fallback value.
    auto_size : bool
        Whether to choose the size. If not, the size is the rank of the task's matroid.
    ridge : float or "auto"
        The ridge to use, or "auto" to choose one.
    note : callable
        Receives a remark for the user if "auto" cannot follow the cross-validation.
    work : float, optional
        The work that it may do. By default that is half of what the task allows for all tuning.
    """
    if not splits:
        return _tune_without_folds(task, auto_size, ridge, note)

    if ridge == AUTO:
        candidates = [_unit_ridge(task) * factor for factor in RIDGE_FACTORS]
    else:
        candidates = [float(ridge)]

    if work is None:
        work = task.effort * TUNING_WORK / 2
    work_per_fold = work / len(candidates) / len(splits)
    paths: dict[float, _ForwardPath] = {}
    spent = 0.0
    level_ridges: list[Floats | None] = [None] * len(splits)
    # The middle of the range comes first, in case the work does not reach for all of it.
    for candidate in sorted(candidates, key=lambda ridge: _doubt(ridge / _unit_ridge(task))):
        if spent > work:
            note(cut_short(f"only {len(paths)} of {len(candidates)} ridges were tried"))
            break
        training_sets = [
            TrainingSet(task, candidate, split.train, known)
            for split, known in zip(splits, level_ridges, strict=True)
        ]
        level_ridges = [training.level_ridges for training in training_sets]
        for training in training_sets:
            limited(training.objective, work_per_fold)
        paths[candidate] = _select_forward(task, splits, training_sets, score_every_size=auto_size)
        spent += sum(training.objective._allowance.spent for training in training_sets)
    paths = dict(sorted(paths.items()))
    trials = [trial for path in paths.values() for trial in path.trials]
    winner = _one_standard_error_rule(trials)

    size = winner.size
    if size < _smallest_size(task):
        note(f"no column predicts better than none does, but {setting('select', 'auto')} keeps one")
        size = _smallest_size(task)
    return Tuning(size, winner.ridge, trials, paths[winner.ridge].fold_sets[size], spent)


def _doubt(factor: float) -> float:
    """Return how far a ridge's factor is from the likeliest ones, which lie around 3."""
    return abs(math.log(factor / 3)) if factor else 0


def _tune_without_folds(
    task: FeatureSelectionTask, auto_size: bool, ridge: float | str, note: Callable[[str], None]
) -> Tuning:
    """Return the settings as given. For "auto", use the smallest size or a moderate ridge."""
    size = _smallest_size(task) if auto_size else task.matroid.rank
    ridge_used = _unit_ridge(task) if ridge == AUTO else float(ridge)
    if auto_size or ridge == AUTO:
        note(f"`auto` has no folds: the size is {size}, the ridge {ridge_used:g}")
    return Tuning(size, ridge_used, trials=[], fold_sets=[])


def _smallest_size(task: FeatureSelectionTask) -> int:
    """Return the size that the minimums and the required features need, or 1 if that is more."""
    return min(max(least_size(task.matroid, task.required), 1), task.matroid.rank)


def _unit_ridge(task: FeatureSelectionTask) -> float:
    """Return the ridge that weighs as much as one observation."""
    return weight_per_observation(task.weights_of(ALL_ROWS))


def _one_standard_error_rule(trials: list[Trial]) -> Trial:
    """Return the smallest trial, at the best ridge, within one standard error of the best trial."""
    lowest = trials[np.argmin([trial.mean_loss for trial in trials])]
    threshold = lowest.mean_loss + lowest.standard_error
    good_enough = [
        trial for trial in trials if trial.ridge == lowest.ridge and trial.mean_loss <= threshold
    ]
    return min(good_enough, key=lambda trial: trial.size)


def _select_forward(
    task: FeatureSelectionTask,
    splits: Sequence[Split],
    training_sets: list[TrainingSet],
    score_every_size: bool,
) -> _ForwardPath:
    """Grow a set in every fold, one feature at a time, and score the sets on held-out rows.

    Each set starts from the required features. With `score_every_size`, it then meets the groups'
    minimums before it takes any other feature, and the search stops early when the loss no longer
    falls. Without it, the sets grow to the rank and only that size is scored.
    """
    ridge = training_sets[0].ridge
    # A `rough` solution ranks candidates by a quick estimate of their gains, and not by refitting.
    growing = []
    for training in training_sets:
        start = Solution(training.objective, task.matroid, task.required, rough=True)
        by_cost, *by_gain = price_lists(start)
        others = [_GrowingSet(start.at(task.required, rough=True), prices) for prices in by_gain]
        growing.append([_GrowingSet(start, by_cost), *others])
    test_weights = np.array([task.weights_of(split.test).sum() for split in splits])
    loss_floor = PERFECT_FIT_LOSS * task.null_deviance(ALL_ROWS) / test_weights.sum()

    first_scored_size = task.matroid.rank
    if score_every_size:
        first_scored_size = least_size(task.matroid, task.required)

    keeps_errors = score_every_size and task.model.reconstructs

    trials = []
    fold_sets = {}
    best_loss = np.inf
    best_size = 0
    for size in range(len(task.required), task.matroid.rank + 1):
        if size > len(task.required):
            # Under this matroid, a set of the next size to be scored meets the minimums.
            matroid = with_size_limit(task.matroid, max(size, first_scored_size))
            for training, split, own_sets in zip(training_sets, splits, growing, strict=True):
                for grown in own_sets:
                    feature = grown.next_feature(matroid)
                    if feature is None:
                        continue
                    if keeps_errors:
                        grown.kept_error += training.reconstruction_error(
                            feature, grown.solution.elements, split.test
                        )
                    grown.solution.add(feature)
        if size < first_scored_size:
            continue

        leading = [max(own_sets, key=lambda grown: grown.solution.value) for own_sets in growing]
        fold_sets[size] = [list(grown.solution.elements) for grown in leading]
        deviances = [
            training.score(grown.solution.elements, split.test).deviance + grown.kept_error
            for training, grown, split in zip(training_sets, leading, splits, strict=True)
        ]
        losses = np.maximum(np.array(deviances) / test_weights, loss_floor)
        trial = Trial(ridge, size, float(losses.mean()), _standard_error_of_mean(losses))
        trials.append(trial)

        if trial.mean_loss < best_loss:
            best_loss = trial.mean_loss
            best_size = size
        if size >= best_size + PATIENCE:
            break
    return _ForwardPath(trials, fold_sets)


def _standard_error_of_mean(losses: Floats) -> float:
    """Return the standard error of the mean of the folds' losses, which is 0 for a single fold."""
    degrees_of_freedom = max(len(losses) - 1, 1)
    return float(losses.std() / np.sqrt(degrees_of_freedom))
