"""Selecting features in one process, as an estimator does once the size and ridge are settled.

The algorithm runs on all the rows, which gives the answer. The folds of a cross-validation then
show how stable that answer is. The pipeline takes the same steps, but as separate jobs.
"""

from collections.abc import Sequence

from weaksub.algorithms import Result
from weaksub.constraints.limits import with_size_limit
from weaksub.selection.answer import describe
from weaksub.selection.certificate import Proof, certificate, certify
from weaksub.selection.chosen_fit import ChosenFit
from weaksub.selection.cross_validation import Choose, CrossValidation
from weaksub.selection.effort import SEARCH_WORK, limited
from weaksub.selection.folds import Fold, Split
from weaksub.selection.substitutes import find_substitutes
from weaksub.selection.target_scores import score_targets
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.training import TrainingSet
from weaksub.selection.tuning import Tuning


class Selection:
    """The features that an algorithm chooses for a task. Constructing it runs the algorithm.

    Parameters
    ----------
    task : FeatureSelectionTask
        The data, the model and the constraints.
    splits : sequence of Split
        The folds of the cross-validation, or none.
    tuning : Tuning
        The number of features to choose, and the ridge penalty.
    is_tuned : bool
        Whether either of those settings was chosen by cross-validation on these same `splits`.
    choose : callable
        The algorithm. It takes an objective and a matroid, and returns a `weaksub.Result`.
    certifies : bool
        Whether to go on to the search for a certificate, and to take a better set if it meets one.

    Attributes
    ----------
    fit : ChosenFit
        The features that were chosen on all the rows, with their coefficients and gains.
    values : list of float
        The objective's value after each of them.
    cut_short : bool
        Whether the search reached its limit of work.
    frequency : ndarray or None
        For every feature, the fraction of the folds that chose it. None if there are no folds.
    target_scores : TargetScores or None
        The R² of each target. None if there is a single target.
    """

    def __init__(
        self,
        task: FeatureSelectionTask,
        splits: Sequence[Split],
        tuning: Tuning,
        is_tuned: bool,
        choose: Choose,
        certifies: bool,
    ) -> None:
        self._task = task
        self._is_tuned = is_tuned
        self._matroid = with_size_limit(task.matroid, tuning.size)

        training = TrainingSet(task, tuning.ridge)
        best: Result | Proof = choose(training.objective, self._matroid)
        self.cut_short = training.objective._allowance.cuts > 0
        limited(training.objective, task.effort * SEARCH_WORK)
        self._proof = None
        if certifies:
            self._proof = certify(training.objective, self._matroid, task.required)
            if self._proof.beats(best.values[-1] if best.values else 0):
                best = self._proof
        self.values = best.values
        self.fit = ChosenFit(training, best.selected, best.values)

        folds = [Fold(split.train, split.test, tuning.size, tuning.ridge) for split in splits]
        self._cross_validation = CrossValidation(task, folds)
        if is_tuned:  # Tuning has already selected features in each fold.
            self._fold_sets = tuning.fold_sets
        else:
            self._fold_sets = self._cross_validation.select_in_each_fold(choose)
        self.frequency = self._cross_validation.frequency(self._fold_sets)
        # Folds that chose a setting would flatter it, so they give no held-out score.
        scoring = CrossValidation(task, []) if is_tuned else self._cross_validation
        self.target_scores = score_targets(self.fit, scoring)

    def report(
        self, labels: Sequence[str], column_names: Sequence[str], target_names: Sequence[str]
    ) -> list[str]:
        """Return lines that describe the chosen set.

        The arguments name every feature, every column of the encoded X, and every target. This
        takes a few seconds, which go into proving how close the set is to the best one.
        """
        held_out = [] if self._is_tuned else self._cross_validation.report(self._fold_sets)
        objective = self.fit.training.objective
        proof = self._proof or certify(objective, self._matroid, self._task.required)
        value = self.values[-1] if self.values else 0
        verdict = certificate(value, proof.bound, proof.best_value)
        lines = describe(
            self.fit,
            labels,
            column_names,
            held_out,
            self._fold_sets,
            find_substitutes(self.fit, self._matroid),
            verdict,
        )
        if self.target_scores is not None:
            lines += self.target_scores.describe(target_names, self._task.model.reconstructs)
        if proof.beats(value):
            better_set = ", ".join(labels[element] for element in proof.selected)
            lines.append(f'The best set known is {better_set}. Try algorithm="branch_and_bound".')
        return lines
