"""Choosing the number of features and the ridge by cross-validation, when a setting is "auto".

The *size* is the number of features chosen, and the *ridge* is the penalty on the sum of squared
coefficients. For each candidate ridge, every fold runs forward selection on its training rows, and
its set is scored on its held-out rows as it grows. A fold's *loss* is the weighted mean deviance of
its held-out rows. The task's matroid says which sets are allowed, and its *rank* is the largest
size that it allows.

Without a target, a chosen column has no error left, so the loss would always be lowest with all the
columns. When the size is tuned, a chosen column therefore keeps the error that it had just before
it was chosen. The loss then falls only as long as a new column tells something about the others.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats
from weaksub.matroids.quotas import limit_size, smallest_size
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
    fold_orders: list[list[int]]
    """The features of each fold, in the order in which they were added."""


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
    """
    if not splits:
        return _tune_without_folds(task, auto_size, ridge, note)

    if ridge == AUTO:
        candidates = [_unit_ridge(task) * factor for factor in RIDGE_FACTORS]
    else:
        candidates = [float(ridge)]

    paths = {}
    level_ridges: list[Floats | None] = [None] * len(splits)
    for candidate in candidates:
        training_sets = [
            TrainingSet(task, candidate, split.train, known)
            for split, known in zip(splits, level_ridges, strict=True)
        ]
        level_ridges = [training.level_ridges for training in training_sets]
        paths[candidate] = _select_forward(task, splits, training_sets, score_every_size=auto_size)
    trials = [trial for path in paths.values() for trial in path.trials]
    winner = _one_standard_error_rule(trials)

    size = winner.size
    if size < _smallest_size(task):
        note(f"no column predicts better than none does, but {setting('select', 'auto')} keeps one")
        size = _smallest_size(task)
    fold_sets = [order[:size] for order in paths[winner.ridge].fold_orders]
    return Tuning(size, winner.ridge, trials, fold_sets)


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
    return min(max(smallest_size(task.matroid, task.required), 1), task.matroid.rank)


def _unit_ridge(task: FeatureSelectionTask) -> float:
    """Return the ridge that weighs as much as one observation."""
    return weight_per_observation(task.weights_of(ALL_ROWS))


def _one_standard_error_rule(trials: list[Trial]) -> Trial:
    """Return the smallest trial, at the best ridge, within one standard error of the best trial."""
    best = trials[np.argmin([trial.mean_loss for trial in trials])]
    threshold = best.mean_loss + best.standard_error
    good_enough = [
        trial for trial in trials if trial.ridge == best.ridge and trial.mean_loss <= threshold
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
    solutions = [
        Solution(training.objective, task.matroid, task.required, rough=True)
        for training in training_sets
    ]
    test_weights = np.array([task.weights_of(split.test).sum() for split in splits])
    loss_floor = PERFECT_FIT_LOSS * task.null_deviance(ALL_ROWS) / test_weights.sum()

    first_scored_size = task.matroid.rank
    if score_every_size:
        first_scored_size = smallest_size(task.matroid, task.required)

    keeps_errors = score_every_size and task.model.reconstructs
    kept_errors = np.zeros(len(splits))

    trials = []
    best_loss = np.inf
    best_size = 0
    for size in range(len(task.required), task.matroid.rank + 1):
        if size > len(task.required):
            # Under this matroid, a set of the next size to be scored meets the minimums.
            matroid = limit_size(task.matroid, max(size, first_scored_size))
            for fold, solution in enumerate(solutions):
                candidates = np.asarray(matroid.contract(solution.elements).candidates())
                best = solution.leaders(candidates)[0]
                if keeps_errors:
                    kept_errors[fold] += training_sets[fold].reconstruction_error(
                        best, solution.elements, splits[fold].test
                    )
                solution.add(best)
        if size < first_scored_size:
            continue

        deviances = [
            training.score(solution.elements, split.test).deviance
            for training, solution, split in zip(training_sets, solutions, splits, strict=True)
        ]
        losses = np.maximum((np.array(deviances) + kept_errors) / test_weights, loss_floor)
        trial = Trial(ridge, size, float(losses.mean()), _standard_error_of_mean(losses))
        trials.append(trial)

        if trial.mean_loss < best_loss:
            best_loss = trial.mean_loss
            best_size = size
        if size >= best_size + PATIENCE:
            break
    return _ForwardPath(trials, [solution.elements for solution in solutions])


def _standard_error_of_mean(losses: Floats) -> float:
    """Return the standard error of the mean of the folds' losses, which is 0 for a single fold."""
    degrees_of_freedom = max(len(losses) - 1, 1)
    return float(losses.std() / np.sqrt(degrees_of_freedom))
