"""Cross-validation of feature selection: how the chosen features do on rows that they never saw.

Each fold selects its features anew, from its training rows alone. An *element* is one feature, and
``fold_sets`` holds the list of elements that each fold chose. The *deviance* is the model's loss.
Scores are pooled: they are computed over the held-out rows of all the folds together.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.algorithms import Result
from weaksub.arrays import Floats, Indices
from weaksub.constraints.limits import with_size_limit
from weaksub.matroids.base import Constraint
from weaksub.objectives.base import Objective
from weaksub.selection.folds import Fold
from weaksub.selection.models.base import Score, explained_fraction
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.training import TrainingSet

# An algorithm, with its seed and options fixed. It must start from the task's required elements.
Choose = Callable[[Objective, Constraint], Result]


@dataclass(frozen=True)
class HeldOutScore:
    """One measure of how well the chosen features predict held-out rows."""

    name: str
    """What the user reads for the measure, such as "R²"."""
    value: float
    standard_error: float | None
    """It comes from the differences between the folds, and is None if there is only one."""
    baseline: float
    """The same measure for a constant prediction, which uses no feature."""


class CrossValidation:
    """A task and its folds, in which sets can be selected and then scored."""

    def __init__(self, task: FeatureSelectionTask, folds: Sequence[Fold]) -> None:
        self.task = task
        self.folds = folds
        self._level_ridges: list[Floats | None] = [None] * len(folds)

    def training_sets(self) -> Iterator[tuple[Fold, TrainingSet]]:
        """Yield each fold with its training rows, made ready for fitting at the fold's ridge.

        Each holds copies of most of the table, so they are made anew and one at a time. Only the
        ridges of the text columns, which are slow to estimate, are remembered.
        """
        for number, fold in enumerate(self.folds):
            training = TrainingSet(self.task, fold.ridge, fold.train, self._level_ridges[number])
            self._level_ridges[number] = training.level_ridges
            yield fold, training

    def select_in_each_fold(self, choose: Choose) -> list[list[int]]:
        """Run the algorithm on each fold's training rows, and return the sets that it chose."""
        fold_sets = []
        for fold, training in self.training_sets():
            result = choose(training.objective, with_size_limit(self.task.matroid, fold.size))
            fold_sets.append(result.selected)
        return fold_sets

    def measures(self, fold_sets: Sequence[list[int]]) -> dict[str, float]:
        """Return the model's held-out measures by name, or {} if there are no folds."""
        if not self.folds:
            return {}
        return self._measures(self._scores(fold_sets), self.folds)

    def explained(self, alternatives: Sequence[Sequence[list[int]]]) -> list[float]:
        """Return the explained fraction of the held-out deviance, for each of several fold_sets."""
        scores: list[list[Score]] = [[] for _ in alternatives]
        for number, (fold, training) in enumerate(self.training_sets()):
            for fold_scores, fold_sets in zip(scores, alternatives, strict=True):
                fold_scores.append(training.score(fold_sets[number], fold.test))
        return [self._explained(fold_scores, self.folds) for fold_scores in scores]

    def report(self, fold_sets: Sequence[list[int]]) -> list[HeldOutScore]:
        """Return the scores to show, led by the explained fraction, or [] without any folds."""
        if not fold_sets:
            return []
        folds = list(self.folds)
        scores = []
        baseline_scores = []
        for (fold, training), chosen in zip(self.training_sets(), fold_sets, strict=True):
            scores.append(training.score(chosen, fold.test))
            baseline_scores.append(training.baseline_score(fold.test))
        baselines = self._shown_measures(baseline_scores, folds)

        # A pooled measure is no mean over the folds, so its standard error is the jackknife's: it
        # comes from how much the measure moves when each fold in turn is left out.
        without_each_fold = []
        if len(folds) > 1:
            without_each_fold = [
                self._shown_measures(scores[:i] + scores[i + 1 :], folds[:i] + folds[i + 1 :])
                for i in range(len(folds))
            ]

        report = []
        for name, value in self._shown_measures(scores, folds).items():
            error = None
            if without_each_fold and all(name in measures for measures in without_each_fold):
                spread = np.std([measures[name] for measures in without_each_fold])
                error = float(spread * np.sqrt(len(folds) - 1))
            report.append(HeldOutScore(name, value, error, baselines[name]))
        return report

    def frequency(self, fold_sets: Sequence[list[int]]) -> Floats | None:
        """Return the fraction of the folds that chose each element, or None without any folds."""
        if not fold_sets:
            return None
        choices = np.array([element for chosen in fold_sets for element in chosen], dtype=int)
        return np.bincount(choices, minlength=self.task.matroid.n) / len(fold_sets)

    def _scores(self, fold_sets: Sequence[list[int]]) -> list[Score]:
        """Return the score of each fold's set on that fold's held-out rows."""
        return [
            training.score(chosen, fold.test)
            for (fold, training), chosen in zip(self.training_sets(), fold_sets, strict=True)
        ]

    def _measures(self, scores: list[Score], folds: Sequence[Fold]) -> dict[str, float]:
        """Return the model's measures, pooled over these folds, which have these scores."""
        test_rows = _test_rows(folds)
        return self.task.model.held_out_measures(
            _pooled(scores),
            total_weight=float(self.task.weights_of(test_rows).sum()),
            null_deviance=self.task.null_deviance(test_rows),
        )

    def _explained(self, scores: list[Score], folds: Sequence[Fold]) -> float:
        """Return the explained fraction of the deviance, pooled over these folds."""
        null_deviance = self.task.null_deviance(_test_rows(folds))
        return explained_fraction(_pooled(scores).deviance, null_deviance)

    def _shown_measures(self, scores: list[Score], folds: Sequence[Fold]) -> dict[str, float]:
        """Return the pooled measures that the user reads, by the names that they read."""
        model = self.task.model
        measures = self._measures(scores, folds)
        shown = {model.explained_name: self._explained(scores, folds)}
        for key, name in model.measure_names.items():
            if key in measures:
                shown[name] = measures[key]
        return shown


def _test_rows(folds: Sequence[Fold]) -> Indices:
    """Return the held-out rows of the folds, one fold after another."""
    return np.concatenate([fold.test for fold in folds])


def _pooled(scores: list[Score]) -> Score:
    """Return the sum of several folds' scores."""
    return Score(*(sum(field) for field in zip(*scores, strict=True)))
