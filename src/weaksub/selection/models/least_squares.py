"""Linear regression by least squares, the usual model of a numeric target y.

Its prediction is the *linear predictor* itself, ``X @ coefficients + intercept``. Its loss, or
*deviance*, is the squared error, and so the fraction of the deviance that a fit explains is R².
"""

from collections.abc import Callable

from weaksub.arrays import Floats
from weaksub.objectives.least_squares import LeastSquares
from weaksub.selection.models.base import Score, explained_fraction
from weaksub.selection.models.regressor import Regressor
from weaksub.selection.models.target import Target
from weaksub.setting_names import setting

# A target with at most this many distinct values, all of them whole, may be the codes of classes.
MAX_LIKELY_CLASSES = 10

# Least squares is solved directly, so its residuals are exact to about this fraction of y.
RESIDUAL_ROUNDING = 1e-12


class LeastSquaresModel(Regressor):
    """The model that minimizes the sum of squared errors."""

    name = "least_squares"
    objective_class = LeastSquares
    explained_name = "R²"

    def is_default_for(self, target: Target) -> bool:
        """Return whether the target is a quantity, unless it has exactly two values."""
        return not target.is_categorical and len(target.values) != 2

    def note_doubtful_default(self, target: Target, note: Callable[[str], None]) -> None:
        """Tell the user if the target is a few whole numbers, which may stand for classes."""
        has_few_values = 2 < len(target.values) <= MAX_LIKELY_CLASSES
        if has_few_values and all(value == int(value) for value in target.values):
            note(
                f"{target.name} holds only {len(target.values)} whole numbers, and was fitted as a "
                f"quantity. Set {setting('model')} to multinomial if they are classes, "
                "or to least_squares if "
                "they are not"
            )

    def check_target(self, target: Target) -> None:
        """Raise a ValueError for text of more than two values. Two can be fitted as 0 and 1."""
        if len(target.values) > 2:
            super().check_target(target)

    def encode_target(self, target: Target) -> Floats:
        """Return numbers as they are, and text as the codes 0 and 1."""
        if target.is_text:
            return target.codes()
        return super().encode_target(target)

    def link(self, mean: Floats) -> Floats:
        """Return the mean unchanged, since it equals the linear predictor."""
        return mean

    def deviances(self, y: Floats, linear_predictor: Floats) -> Floats:
        """Return the squared error of each row."""
        return (y - linear_predictor) ** 2

    def negligible_deviance(self, y: Floats, weights: Floats) -> float:
        """Return the sum of squares that rounding alone may leave in the residuals."""
        return float(weights @ (RESIDUAL_ROUNDING * y) ** 2)

    def held_out_measures(
        self, score: Score, total_weight: float, null_deviance: float
    ) -> dict[str, float]:
        """Return R² over all the held-out rows."""
        return {"test_r2": explained_fraction(score.deviance, null_deviance)}

    def describe_value(self, column: str, classes: list[str], note: Callable[[str], None]) -> str:
        """Return in words what the objective's value is, for the target column of this name."""
        return f"fall in the residual sum of squares of {column}"
