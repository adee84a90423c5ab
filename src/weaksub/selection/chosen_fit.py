"""The fit of the set that an algorithm chose: its coefficients, and what each element adds.

An *element* is a column of X, or a block of columns that are chosen together. Its *gain* is how
much the objective's value rose when it joined the elements that were chosen before it.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from weaksub.arrays import Floats, Matrix
from weaksub.selection.task import ALL_ROWS
from weaksub.selection.training import TrainingSet

# The difference of two values of the objective is unreliable below this fraction of the value of a
# perfect fit.
SMALL_GAIN = 1e-9

# A fall in the deviance counts as no gain below this fraction of the deviance that was left.
NEGLIGIBLE_FALL = 1e-6

FINAL_FIT_FACTOR = 8  # The fit that is handed over may take the work of so many others.


class ChosenFit:
    """The model fitted to the chosen elements.

    Parameters
    ----------
    training : TrainingSet
        The rows on which the elements were chosen, with the objective that was maximized.
    chosen : list of int
        The elements, in the order chosen.
    values : sequence of float
        The objective's value after each of them.

    Attributes
    ----------
    gains : list of float
        The gain of each chosen element, in the same order. It is 0 for one that adds nothing.
    fillers : list of int
        The chosen elements that gain nothing and were not required. They only fill the set.
    is_separated : bool
        Whether the fit predicts some rows with certainty. Its likelihood then keeps rising as the
        coefficients grow, so their size means nothing.
    is_exact, work
        Whether the fit converged within the work that it was allowed, and the work that it took.
    predictor : LinearPredictor
        The coefficients and the intercept, in the units of X.
    """

    def __init__(self, training: TrainingSet, chosen: list[int], values: Sequence[float]) -> None:
        self.training = training
        self.chosen = chosen
        self._perfect_value = float(training.objective.most)

        self.gains = []
        for position, (before, after) in enumerate(pairwise([0.0, *values])):
            gain = after - before
            if gain <= SMALL_GAIN * self._perfect_value:
                gain = self._small_gain(position)
            self.gains.append(gain)
        self.fillers = [
            element
            for element, gain in zip(chosen, self.gains, strict=True)
            if gain == 0 and element not in training.task.required
        ]
        self.is_separated = training.separates(chosen)
        training.fit_work *= FINAL_FIT_FACTOR
        self.predictor = training.fit(chosen)
        training.fit_work /= FINAL_FIT_FACTOR
        self.is_exact = not training.last_fit_was_cut
        self.work = training.last_fit_work

    def _small_gain(self, position: int) -> float:
        """Return the gain of the element at this position, as measured on the residuals, or 0.

        After a column that explains nearly everything, a gain can be lost in the rounding of the
        objective's values although it removes most of the deviance that was left.
        """
        training = self.training
        task = training.task
        earlier = self.chosen[:position]
        if training.separates(earlier):  # The deviance then has no minimum to compare.
            return 0.0
        before = training.score(earlier, ALL_ROWS).deviance
        fall = before - training.score(self.chosen[: position + 1], ALL_ROWS).deviance
        rounding = task.model.negligible_deviance(task.y, task.weights_of(ALL_ROWS))
        if fall <= max(NEGLIGIBLE_FALL * before, rounding):
            return 0.0
        # A perfect fit would remove all the deviance of the empty set, which gives the unit.
        return self._perfect_value * fall / training.score([], ALL_ROWS).deviance

    def is_shrunk(self, element: int) -> bool:
        """Return whether the element is a text column whose levels have a ridge of their own."""
        columns = self.training.objective.columns_of([element])
        return bool(self.training.level_ridges[columns].any())

    def share_of_perfect_fit(self, gain: float) -> float:
        """Return a gain as a fraction of the objective's value for a perfect fit."""
        if gain == 0:  # For a constant target, the value of a perfect fit is 0 as well.
            return 0.0
        return gain / self._perfect_value

    def coefficients_of(self, element: int) -> Floats:
        """Return a chosen element's coefficients: several, if it has several columns or outputs."""
        element_columns = self.training.objective.columns_of([element])
        belongs_to_element = np.isin(self.predictor.columns, element_columns)
        return self.predictor.coefficients[..., belongs_to_element]

    def coefficients_of_all_columns(self) -> Matrix:
        """Return a coefficient for every column of X, which is 0 if the column was not chosen.

        If each class or target has coefficients of its own, there is a row for each. Without a
        target that makes a matrix of columns by columns, which is therefore sparse.
        """
        fitted = self.predictor.coefficients
        n_columns = self.training.task.X.shape[1]
        if self.training.task.model.reconstructs:
            from scipy.sparse import csr_array  # SciPy is slow to import.

            rows, positions = fitted.nonzero()
            places = (rows, self.predictor.columns[positions])
            return csr_array((fitted[rows, positions], places), shape=(n_columns, n_columns))
        coefficients = np.zeros((*fitted.shape[:-1], n_columns))
        coefficients[..., self.predictor.columns] = fitted
        return coefficients
