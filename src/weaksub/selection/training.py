"""Fitting a task's model on some of its rows, and scoring the fit on any of its rows.

All that is learnt from data (the means that replace missing values, the scales of the columns and
targets, the shrinkage of text columns and the coefficients) comes from the training rows alone, so
that a score on other rows is honest.

An *element* is a column of X, or a block of columns that are chosen together, such as those that
mark the *levels* (distinct values) of a text column. The *ridge* is the penalty on the sum of
squared coefficients. The *deviance* is the model's loss.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from weaksub.arrays import Floats, is_sparse
from weaksub.objectives._design.regression import RegressionObjective
from weaksub.selection.effort import FIT_WORK, SEARCH_WORK, limited
from weaksub.selection.models.base import Score, SeenInTraining, explained_fraction
from weaksub.selection.moments import imputed, standard_deviations
from weaksub.selection.predictor import LinearPredictor
from weaksub.selection.shrinkage import level_ridges, penalized_columns
from weaksub.selection.task import ALL_ROWS, FeatureSelectionTask, Rows
from weaksub.selection.weights import observations


class TrainingSet:
    """Some rows of a task, made ready for fitting any set of elements to them.

    Missing values are replaced by their column's mean. If there is a ridge, the columns are also
    scaled to unit variance, so that the penalty does not depend on their units. A text column that
    is one element gets a further ridge of its own, which `shrinkage` explains.

    Parameters
    ----------
    task : FeatureSelectionTask
        The data and the model.
    ridge : float
        The penalty, or 0 for none.
    rows : array of int, optional
        The training rows. By default they are all the rows.
    known_level_ridges : ndarray, optional
        The `level_ridges` of another training set of the same rows, to save estimating them again.

    Attributes
    ----------
    seen : SeenInTraining
        The classes that the training rows have, and the number of those rows.
    level_ridges : ndarray
        For each column of X, the further ridge that it has as a level of a text column, or 0.
    objective_arguments : dict
        The keyword arguments from which the model's objective is built.
    fit_work, last_fit_work, last_fit_was_cut
        The work that `fit` may do, the work that it last did, and whether that was too little.
    """

    def __init__(
        self,
        task: FeatureSelectionTask,
        ridge: float,
        rows: Rows = ALL_ROWS,
        known_level_ridges: Floats | None = None,
    ) -> None:
        self.task = task
        self.ridge = ridge
        self.fit_work = task.effort * FIT_WORK
        self.last_fit_work = 0.0
        self.last_fit_was_cut = False

        X = task.X if rows is ALL_ROWS else task.X[rows]  # Any indexing would copy a sparse X.
        y = X if task.y is task.X else task.y[rows]
        weights = task.weights_of(rows)
        self._weights = weights
        classes = np.unique(y[weights > 0]) if task.model.has_classes else np.zeros(0)
        self.seen = SeenInTraining(classes, int(observations(weights).sum()))
        self._target = task.model.scaled_target(y, weights, task.intercept)
        y = self._target.y

        if not is_sparse(X):
            X = imputed(X, weights)
        self._means = weights / weights.sum() @ X

        if known_level_ridges is None:
            known_level_ridges = level_ridges(task, X, y, weights)
        self.level_ridges = known_level_ridges

        self._scales = np.ones(X.shape[1])
        if ridge:
            deviations = standard_deviations(X, weights)
            self._scales = np.where(deviations > 0, deviations, 1)
            X = X.multiply(1 / self._scales).tocsc() if is_sparse(X) else X / self._scales

        self.objective_arguments: dict[str, Any] = {
            "X": X,
            "y": y,
            "intercept": task.intercept,
            "ridge": ridge,
            "sample_weight": None if task.weights is None else weights,
            "blocks": task.blocks,
        }
        if self.level_ridges.any():
            # Dividing a column by its scale has multiplied its coefficient by that scale.
            ridges = ridge + self.level_ridges / self._scales / self._scales
            self.objective_arguments |= penalized_columns(X, ridges)

    @cached_property
    def objective(self) -> RegressionObjective:
        """Return the set function that says how well each set of elements fits these rows."""
        objective = self.task.model.objective_class(**self.objective_arguments)
        limited(objective, self.task.effort * SEARCH_WORK)
        return objective

    def separates(self, chosen: Sequence[int]) -> bool:
        """Return whether the coefficients of the chosen elements grow without limit."""
        with self.objective._allowance.of(self.task.effort * FIT_WORK):
            return self.objective.separates(chosen)

    def fit(self, chosen: Sequence[int]) -> LinearPredictor:
        """Fit the chosen elements to the training rows, and return the result in X's own units."""
        columns = self.objective.columns_of(chosen)
        allowance = self.objective._allowance
        spent_before, cuts_before = allowance.spent, allowance.cuts
        with allowance.of(self.fit_work):
            scaled_coefficients, scaled_intercept = self.objective.coefficients(chosen)
        self.last_fit_work = allowance.spent - spent_before
        self.last_fit_was_cut = allowance.cuts > cuts_before
        coefficients = scaled_coefficients / self._scales[columns] * self._target.scales[..., None]
        intercept = scaled_intercept * self._target.scales + self._target.shifts
        # The objective saw only zeros for a level without signal, as it did for an unseen one.
        coefficients[..., np.isinf(self.level_ridges[columns])] = 0

        seen_levels = []
        for levels in self.task.text_columns:
            is_seen = self._means[levels] > 0
            if is_seen.any() and np.isin(levels, columns).any():
                seen_levels.append(levels[is_seen])
                coefficients[..., np.isin(columns, levels[~is_seen])] = 0

        if self.task.model.reconstructs:  # A chosen column is its own value, whatever the ridge.
            coefficients[columns] = np.eye(len(columns))
            intercept[columns] = 0
        return LinearPredictor(columns, coefficients, intercept, self._means[columns], seen_levels)

    def predict(self, chosen: Sequence[int], rows: Rows = ALL_ROWS) -> Floats:
        """Fit the chosen elements to the training rows, and return the linear predictor of `rows`.

        Without a target, the chosen columns need no predicting, and are NaN in the result.
        """
        predictor = self.fit(chosen)
        linear_predictor = predictor.predict(self.task.X, rows)
        if self.task.model.reconstructs:
            linear_predictor[:, predictor.columns] = np.nan
        return linear_predictor

    def score(self, chosen: Sequence[int], test_rows: Rows) -> Score:
        """Fit the chosen elements to the training rows, and return the score on the test rows."""
        return self._score(self.predict(chosen, test_rows), test_rows)

    def reconstruction_error(self, element: int, chosen: Sequence[int], test_rows: Rows) -> float:
        """Return the test rows' deviance in one element's columns, which `chosen` reconstruct."""
        prediction = self.predict(chosen, test_rows)
        columns = self.objective.columns_of([element])
        of_element = np.full(prediction.shape, np.nan)
        of_element[:, columns] = prediction[:, columns]
        return self._score(of_element, test_rows).deviance

    def baseline_score(self, test_rows: Rows) -> Score:
        """Return the score on the test rows of the constant that fits the training rows best."""
        y = self._target.y
        without_columns = self.task.model.objective_class(
            np.zeros((len(y), 1)), y, intercept=True, sample_weight=self._weights
        )
        _, scaled_constant = without_columns.coefficients([])
        constant = scaled_constant * self._target.scales + self._target.shifts
        n_test_rows = len(self.task.y[test_rows])
        return self._score(np.full((n_test_rows, *np.shape(constant)), constant), test_rows)

    def explained(self, chosen: Sequence[int]) -> float:
        """Return the fraction of the deviance of all the task's rows that these elements explain.

        If the deviance is the squared error, this is R².
        """
        score = self.score(chosen, ALL_ROWS)
        return explained_fraction(score.deviance, self.task.null_deviance(ALL_ROWS))

    def _score(self, linear_predictor: Floats, rows: Rows) -> Score:
        """Return how well this linear predictor predicts these rows."""
        task = self.task
        return task.model.score(task.y[rows], linear_predictor, task.weights_of(rows), self.seen)
