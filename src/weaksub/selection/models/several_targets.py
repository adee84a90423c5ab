"""Least squares for several targets at once, and for a table's own columns as the targets.

Here y is a matrix. A *target* is one of its columns, or all the indicator columns of one text
column. Each target is divided by its standard deviation, so that its unit does not matter and all
targets count equally. The *deviance* is the sum of the squared errors in those units, and so the
fraction of it that a fit explains is the mean of the targets' R². A constant target counts for
nothing. If the user says that the targets have the *same units*, as pixels do, they are all divided
by one number instead. A target then counts as much as it varies.

A cell is left out of a score if y is NaN there, which is a missing value, or if the prediction is,
which says that the cell needs no predicting.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.names import listing
from weaksub.selection.models.base import (
    Residuals,
    ScaledTarget,
    Score,
    SeenInTraining,
    explained_fraction,
)
from weaksub.selection.models.least_squares import RESIDUAL_ROUNDING, LeastSquaresModel
from weaksub.selection.moments import imputed, means_of_known_values, standard_deviations
from weaksub.setting_names import setting


class SeveralTargetsModel(LeastSquaresModel):
    """The model that minimizes the squared errors of several standardized targets.

    Parameters
    ----------
    y : ndarray
        The targets in all the rows. They fix the units of every score, so that the scores of
        different folds can be added. No fit learns from them.
    weights : ndarray or None
        The sample weight of each row.
    target_of_column : ndarray of int, optional
        The number of the target that each column of y belongs to. By default each is its own.
    same_units : bool, default=False
        Whether the targets share a unit, so that they are not standardized one by one.
    """

    def __init__(
        self,
        y: Floats,
        weights: Floats | None,
        target_of_column: Indices | None = None,
        same_units: bool = False,
    ) -> None:
        if weights is None:
            weights = np.ones(len(y))
        if target_of_column is None:
            target_of_column = np.arange(y.shape[1])
        self.target_of_column = target_of_column
        self.same_units = same_units
        self.explained_name = "pooled R²" if same_units else "mean R²"
        self._means = means_of_known_values(y, weights)
        self._scales = self._units(imputed(y, weights), weights)

    @property
    def constant_targets(self) -> list[int]:
        """Return the numbers of the targets that have one value in all the rows."""
        return np.unique(self.target_of_column[self._scales == 0]).tolist()

    def scaled_target(self, y: Floats, weights: Floats, intercept: bool) -> ScaledTarget:
        """Return the targets imputed and standardized by these rows alone."""
        y = imputed(y, weights)
        scales = self._units(y, weights)
        shifts = means_of_known_values(y, weights) if intercept else np.zeros(len(scales))
        return ScaledTarget(_in_units(y - shifts, scales), scales, shifts)

    def describe_value(self, column: str, classes: list[str], note: Callable[[str], None]) -> str:
        """Return in words what the objective's value is. `column` names all the targets."""
        scaling = "rescaled" if self.same_units else "standardized"
        return f"fall in the {scaling} residual sum of squares of {column}"

    def deviance_by_target(self, y: Floats, prediction: Floats, weights: Floats) -> Floats:
        """Return each target's weighted sum of squared errors, in the units of the deviance."""
        squares = _in_units(y - prediction, self._scales)
        squares **= 2
        squares[np.isnan(squares)] = 0
        return np.bincount(self.target_of_column, weights @ squares).astype(float)

    def null_deviance_by_target(self, y: Floats, weights: Floats) -> Floats:
        """Return each target's deviance when it is predicted by its mean in these rows."""
        return self.deviance_by_target(y, means_of_known_values(y, weights), weights)

    def score(
        self, y: Floats, linear_predictor: Floats, weights: Floats, seen: SeenInTraining
    ) -> Score:
        """Return the deviance of all the targets, and that of their means in the same cells."""
        means = np.where(np.isnan(linear_predictor[0]), np.nan, self._means)
        return Score(
            deviance=float(self.deviance_by_target(y, linear_predictor, weights).sum()),
            correct_weight=0.0,
            null_deviance_of_predicted=float(self.deviance_by_target(y, means, weights).sum()),
        )

    def null_deviance(self, y: Floats, weights: Floats) -> float:
        """Return the deviance of predicting each target by its mean in these rows."""
        return float(self.null_deviance_by_target(y, weights).sum())

    def negligible_deviance(self, y: Floats, weights: Floats) -> float:
        """Return the deviance that rounding alone may leave in the residuals."""
        return float(self.deviance_by_target(RESIDUAL_ROUNDING * y, np.zeros(1), weights).sum())

    def residuals(self, y: Floats, linear_predictor: Floats, weights: Floats) -> Residuals:
        """Return the residuals of the scaled targets, which share one column of variances."""
        return Residuals(y - linear_predictor, np.ones((len(y), 1)))

    def _units(self, y: Floats, weights: Floats) -> Floats:
        """Return what each column of a complete y is divided by, or 0 if its target is constant."""
        totals = np.zeros(self.target_of_column.max() + 1)
        # The variances of a text column's indicators add up, and `hypot` cannot overflow.
        np.hypot.at(totals, self.target_of_column, standard_deviations(y, weights))
        if self.same_units:
            totals[totals > 0] = totals.max()
        return totals[self.target_of_column]


class ReconstructionModel(SeveralTargetsModel):
    """The model whose targets are the columns of X themselves.

    A chosen column is known and not predicted, so its R² is 1. As that flatters the mean over all
    the columns, the mean over the others is reported too.
    """

    reconstructs = True
    measure_names: ClassVar[Mapping[str, str]] = {"test_r2_others": "R² of the other columns"}

    def held_out_measures(
        self, score: Score, total_weight: float, null_deviance: float
    ) -> dict[str, float]:
        """Return the mean R² of all the columns, and of those that were not chosen."""
        others = 1.0  # If all the columns were chosen, nothing is lost.
        if score.null_deviance_of_predicted > 0:
            others = explained_fraction(score.deviance, score.null_deviance_of_predicted)
        return {
            "test_r2": explained_fraction(score.deviance, null_deviance),
            "test_r2_others": others,
        }


def check_least_squares(model_name: str | None, situation: str) -> None:
    """Raise a ValueError if the user has named another model in a situation such as "no target"."""
    if model_name not in (None, LeastSquaresModel.name):
        raise ValueError(
            f"with {situation} the model is {LeastSquaresModel.name}, and cannot be {model_name}"
        )


def check_no_text(text_columns: Sequence[str]) -> None:
    """Raise a ValueError if there are text columns among targets that should share a unit."""
    if text_columns:
        raise ValueError(
            f"{setting('same_units')} needs numbers, but there is text in {listing(text_columns)}"
        )


def _in_units(differences: Floats, scales: Floats) -> Floats:
    """Divide each column by its scale in place, or set it to 0 if that is 0. Return the array."""
    differences /= np.where(scales > 0, scales, np.inf)
    return differences
