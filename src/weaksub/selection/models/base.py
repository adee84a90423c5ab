"""The interface of a statistical model: all that feature selection needs to know about one.

Terms used here:

- ``y`` is the target as numbers, in the coding that `Model.encode_target` gives it.
- ``weights`` are the rows' sample weights.
- The *linear predictor* is ``X @ coefficients + intercept``.
- The *deviance* is the loss of a fit: twice the log-likelihood by which it falls short of a perfect
  fit. The *null deviance* is the deviance of the best constant prediction.
- A ``note`` is a function that passes a remark on to the user.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from weaksub.arrays import Floats
from weaksub.objectives._design.regression import RegressionObjective
from weaksub.selection.models.target import Target

# An iterative fit is trusted down to this fraction of the null deviance.
FIT_TOLERANCE = 1e-9

# A fit that is certain of a row expects no variance there. This floor keeps divisions finite.
MIN_VARIANCE = 1e-12


class Score(NamedTuple):
    """How well a fit predicts some rows. All fields are sums, so scores of folds can be added."""

    deviance: float
    """The sum over the rows of their weight times their deviance."""
    correct_weight: float
    """The total weight of the rows whose class is predicted correctly, or 0 without classes."""
    null_deviance_of_predicted: float = 0.0
    """With several targets, the deviance of their means in the cells that the fit predicts."""
    pairs: float = 0.0
    """With two classes, the total weight of the pairs of a positive and a negative row."""
    ordered_pairs: float = 0.0
    """That of the pairs in which the positive row is rated higher. A tie counts half."""


class ScaledTarget(NamedTuple):
    """The target as an objective takes it. The original is ``y * scales + shifts``."""

    y: Floats
    scales: Floats
    """A number for each column of y, or a single number."""
    shifts: Floats
    """A number for each column of y, or a single number."""


class SeenInTraining(NamedTuple):
    """What a fit saw of the target, in its training rows of positive weight."""

    values: Floats
    """The distinct values of y, in increasing order, if they are classes. Otherwise it is empty."""
    n_rows: int
    """The number of those rows. A row whose weight is a count stands for that many."""


class Residuals(NamedTuple):
    """What a fit leaves unexplained. Both arrays have a row for each row of the data.

    They have one column, or with several classes a column for each contrast between the classes.
    With several targets, `values` has a column for each, and they share one column of `variances`.
    """

    values: Floats
    """The target less its predicted mean."""
    variances: Floats
    """The variance that the model expects of the target, up to a factor that all rows share."""


class Model(ABC):
    """A way to fit a target by chosen columns. An instance holds no coefficients.

    Attributes
    ----------
    name : str
        The value of the setting ``model`` that asks for this model.
    objective_class : subclass of RegressionObjective
        The set function that the algorithms maximize: how much better than no columns a set of
        columns fits y.
    has_classes : bool
        Whether the distinct values of the target are classes, which are reported to the user.
    reconstructs : bool
        Whether y is X itself, so that a column which is chosen needs no predicting.
    stratifies_folds : bool
        Whether cross-validation gives each fold the same mix of the codes in y.
    explained_name : str
        What the user reads for the fraction of the null deviance that a fit explains.
    measure_names : mapping of str to str
        What the user reads for each key of `held_out_measures` that is shown beside that fraction.
    """

    name: ClassVar[str]
    objective_class: ClassVar[type[RegressionObjective]]
    has_classes: ClassVar[bool]
    reconstructs: ClassVar[bool] = False
    stratifies_folds: ClassVar[bool]
    explained_name: str = "explained deviance"
    measure_names: ClassVar[Mapping[str, str]] = {}

    # Which targets the model takes, and how it codes them.

    def is_default_for(self, target: Target) -> bool:
        """Return whether this model should fit the target when the user names no model."""
        return False

    def note_doubtful_default(self, target: Target, note: Callable[[str], None]) -> None:
        """Tell the user if this model, chosen by default, may be wrong for the target."""
        return None

    def check_target(self, target: Target) -> None:
        """Raise a ValueError if this model cannot fit the target. By default it fits any."""
        return None

    @abstractmethod
    def encode_target(self, target: Target) -> Floats:
        """Return y: the target as the numbers that the objective and the methods below take."""

    @abstractmethod
    def can_learn_from(self, y: Floats) -> bool:
        """Return whether training rows with these values of y are enough for a fit."""

    def scaled_target(self, y: Floats, weights: Floats, intercept: bool) -> ScaledTarget:
        """Return the y of some training rows as the objective takes it: by default, unchanged."""
        return ScaledTarget(y, scales=np.ones(()), shifts=np.zeros(()))

    # How good a fit is.

    @abstractmethod
    def score(
        self, y: Floats, linear_predictor: Floats, weights: Floats, seen: SeenInTraining
    ) -> Score:
        """Return how well the linear predictor of a fit predicts these rows' y."""

    @abstractmethod
    def null_deviance(self, y: Floats, weights: Floats) -> float:
        """Return the deviance, summed over these rows, of the best constant prediction for them."""

    @abstractmethod
    def held_out_measures(
        self, score: Score, total_weight: float, null_deviance: float
    ) -> dict[str, float]:
        """Return the measures of a cross-validation, under their names in ``evaluation.csv``.

        Each argument covers the held-out rows of all the folds together.
        """

    def negligible_deviance(self, y: Floats, weights: Floats) -> float:
        """Return the largest fall in the deviance of these rows that may be numerical error."""
        return FIT_TOLERANCE * self.null_deviance(y, weights)

    # How much noise a fit leaves, which decides how far the levels of a text column are shrunk.

    @abstractmethod
    def residuals(self, y: Floats, linear_predictor: Floats, weights: Floats) -> Residuals:
        """Return the residuals of a fit in the rows that it was fitted to."""

    def least_dispersion(self, y: Floats, weights: Floats) -> float:
        """Return the least credible ratio of the noise's variance to `Residuals.variances`."""
        return 0.0

    # How the model presents itself.

    def describe_value(self, column: str, classes: list[str], note: Callable[[str], None]) -> str:
        """Return in words what the objective's value is, for the target column of this name.

        `classes` has the name of each class by its code, and is empty if the model has no classes.
        A model may also `note` anything that the user needs in order to read the value.
        """
        return f"rise in the log-likelihood of {column}"

    def adjust_sklearn_tags(self, tags: Any) -> None:
        """Change, in place, those of an estimator's scikit-learn tags that this model affects."""
        return None


def explained_fraction(deviance: float, null_deviance: float) -> float:
    """Return the fraction of the null deviance that a fit explains, or 0 if there is none."""
    if null_deviance == 0:
        return 0.0
    return 1 - deviance / null_deviance
