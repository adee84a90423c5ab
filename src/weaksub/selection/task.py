"""The record of one feature selection: the data, the model that fits it, and the constraints.

An *element* is what an algorithm chooses. It is one column of X, or a *block* of columns that are
chosen together, such as all the one-hot columns of a category.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from weaksub.arrays import Floats, Indices, Matrix
from weaksub.matroids.base import Constraint
from weaksub.selection.models.base import Model

Rows = Indices | slice  # Either row numbers or ALL_ROWS, which indexes an array without a copy.
ALL_ROWS = slice(None)


@dataclass(frozen=True)
class FeatureSelectionTask:
    """The task of choosing, within constraints, the elements by which a model fits y best."""

    X: Matrix
    """The features of all the rows, dense or sparse. NaN is a missing value, to be imputed."""
    y: Floats
    """The target, in the model's coding. Classes are numbered from 0.

    With several targets it has a column for each. Without a target it is X itself.
    """
    model: Model
    """The kind of fit, which also defines the loss, or deviance, by which fits are compared."""
    intercept: bool
    """Whether each fit has an intercept."""
    weights: Floats | None
    """The sample weight of each row, or None if all rows count once."""
    blocks: Indices | None
    """The element that each column of X belongs to, or None if each column is an element."""
    matroid: Constraint
    """The constraint: the quotas, which alone mostly make a matroid, and any budget."""
    required: list[int]
    """The elements that every chosen set must contain."""
    text_columns: list[Indices] = field(default_factory=list)
    """For each text column of the table, the columns of X that mark its distinct values."""
    costs: Floats | None = None
    """The cost of each element, if there is a budget."""
    budget: float | None = None
    """The most that the chosen elements may cost together."""
    quotas: list[str] = field(default_factory=list)
    """Each group's quota, in words."""
    effort: float = math.inf
    """The factor on the work that `weaksub.selection.effort` allows each stage."""

    def weights_of(self, rows: Rows) -> Floats:
        """Return the sample weights of these rows, which are ones if the task has none."""
        if self.weights is None:
            return np.ones(len(self.y))[rows]
        return self.weights[rows]

    def can_learn_from(self, rows: Indices) -> bool:
        """Return whether the model can be fitted to these rows, ignoring rows of weight zero."""
        has_weight = self.weights_of(rows) > 0
        return self.model.can_learn_from(self.y[rows][has_weight])

    def null_deviance(self, rows: Rows) -> float:
        """Return the deviance on these rows of the constant prediction that suits them best."""
        return self.model.null_deviance(self.y[rows], self.weights_of(rows))

    def largest_class_size(self, rows: Rows) -> int:
        """Return how many of these rows have the commonest class. The target must be classes."""
        return int(np.bincount(self.y[rows].astype(int)).max())
