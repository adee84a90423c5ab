"""The base class of the objectives that predict a target y from chosen columns of a matrix X.

It checks the arguments that least squares and the likelihoods share, and maps elements to columns.
An element is a single column, or else a block: several columns that are chosen together, such as
the indicator columns of one category.
"""

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import (
    Floats,
    Indices,
    Matrix,
    as_elements,
    as_samples,
    as_weights,
    number_labels,
)
from weaksub.objectives._design.columns import Columns
from weaksub.objectives.allowance import Allowance
from weaksub.objectives.base import Objective


class ScaledCoefficients(NamedTuple):
    """The fitted coefficients of some columns, in the rescaled and shifted units of `Columns`.

    The last axis of `coefficients` follows `columns`. In a model with several classes or targets,
    `coefficients` and `intercept` have a leading axis for those.
    """

    columns: Indices
    coefficients: Floats
    intercept: Any


class RegressionObjective(Objective):
    """An objective whose value f(S) is how much better the columns S predict y than no columns do.

    A subclass provides `_prepare`, `_solve` and `state`. The exported subclasses, such as
    `LeastSquares`, document the parameters.
    """

    _is_monotone = True

    _has_intercept: bool
    _ridge: Floats  # One entry for each column of X.
    _columns: Columns

    # The columns of each element, or None if every element is a single column.
    _blocks: list[Indices] | None
    # The same, without the columns that are redundant within their block. The fits use these.
    _reduced_blocks: list[Indices] | None

    def __init__(
        self,
        X: ArrayLike,
        y: ArrayLike,
        intercept: bool = False,
        *,
        ridge: float | ArrayLike = 0,
        sample_weight: ArrayLike | None = None,
        blocks: Iterable[Hashable] | None = None,
    ) -> None:
        matrix, target = self._checked_samples(X, y)

        weights = None
        if sample_weight is not None:
            weights = as_weights(sample_weight, matrix.shape[0])
            if not weights.all():  # Rows of weight zero play no part.
                is_used = weights > 0
                matrix = matrix[is_used]
                target = target[is_used]
                weights = weights[is_used]

        self._allowance = Allowance()
        self._has_intercept = bool(intercept)
        self._ridge = _ridge_of_each_column(ridge, matrix.shape[1])
        self._blocks = _group_columns(blocks, matrix.shape[1])
        self._reduced_blocks = self._blocks
        self.n = matrix.shape[1] if self._blocks is None else len(self._blocks)
        self._prepare(matrix, target, weights)

    def _checked_samples(self, X: ArrayLike, y: ArrayLike) -> tuple[Matrix, Matrix]:
        """Return X and y as arrays of numbers. A subclass with several targets overrides this."""
        return as_samples(X, self._numeric_target(y))

    def _numeric_target(self, y: ArrayLike) -> ArrayLike:
        """Return y as numbers. A subclass that accepts other labels overrides this."""
        return y

    @abstractmethod
    def _prepare(self, X: Matrix, y: Floats, weights: Floats | None) -> None:
        """Finish the construction from checked arguments, and set `_columns` and `most`.

        `weights` are positive sample weights, or None if the rows count equally.
        """

    @abstractmethod
    def _solve(self, chosen: list[int]) -> ScaledCoefficients:
        """Fit the model to the chosen elements. Redundant columns may be left out of the result."""

    def columns_of(self, elements: Sequence[int]) -> Indices:
        """Return the columns of X that belong to the given elements.

        Parameters
        ----------
        elements : sequence of int
            The elements. Without `blocks`, each is its own column.

        Returns
        -------
        ndarray of int
            The columns of the first element, then those of the second, and so on.
        """
        return _concatenate_blocks(self._blocks, elements)

    def coefficients(self, chosen: Iterable[int]) -> tuple[Floats, Any]:
        """Fit the model to the chosen elements, and return its coefficients and intercept.

        Parameters
        ----------
        chosen : iterable of int
            The elements whose columns the model uses.

        Returns
        -------
        coefficients : ndarray of float
            One for each column of `columns_of(chosen)`, in the units of X. `Multinomial` has a
            row of them for each class, and `LeastSquares` for each column of a matrix y.
        intercept : float or ndarray of float
            It is 0 in a model without an intercept. There is one for each row of coefficients.

        Raises
        ------
        ValueError
            If an element is repeated, or is not one of 0, ..., n - 1.
        """
        chosen = as_elements(chosen, self.n)
        solution = self._solve(chosen)

        # A column that the fit left out gets the coefficient 0.
        columns = self.columns_of(chosen)
        position_of = np.zeros(len(self._columns.scale), dtype=np.intp)
        position_of[columns] = np.arange(len(columns))
        leading_shape = solution.coefficients.shape[:-1]
        coefficients = np.zeros((*leading_shape, len(columns)))
        coefficients[..., position_of[solution.columns]] = solution.coefficients
        return self._columns.to_original_units(columns, coefficients, solution.intercept)

    def separates(self, chosen: Sequence[int]) -> bool:
        """Return whether the coefficients of the chosen elements diverge as the fit improves.

        Parameters
        ----------
        chosen : sequence of int
            The elements whose columns the model uses.

        Returns
        -------
        bool
            False, unless a subclass overrides this. Least squares always has a finite solution.
        """
        return False

    def _reduced_columns_of(self, elements: Sequence[int] | Indices) -> Indices:
        """Return the elements' columns, without those that are redundant within their block."""
        return _concatenate_blocks(self._reduced_blocks, elements)

    def _reduce_blocks(self, centre: bool) -> None:
        """Set `_reduced_blocks`, by dropping each column that the others of its block span.

        If `centre` is true, the span includes the constant column. Only columns without a ridge
        take part, because sharing a coefficient among dependent columns lowers a penalty.
        """
        if self._blocks is None:
            return
        self._reduced_blocks = []
        for block in self._blocks:
            is_kept = np.ones(len(block), dtype=bool)
            is_unpenalized = self._ridge[block] == 0
            if is_unpenalized.sum() > 1:
                independent = self._columns.independent_subset(block[is_unpenalized], centre)
                is_kept = ~is_unpenalized | np.isin(block, independent)
            self._reduced_blocks.append(block[is_kept])


def _ridge_of_each_column(ridge: float | ArrayLike, column_count: int) -> Floats:
    """Return the user's ridge, which is one number or one for each column, as a new array."""
    if _is_ridge(ridge):
        return np.full(column_count, ridge, dtype=float)
    entries = np.asarray(ridge, dtype=object)
    if entries.ndim == 0:
        raise ValueError(f"ridge must be a number of at least 0, not {ridge!r}")
    if entries.shape != (column_count,):
        raise ValueError(
            f"ridge must be one number, or one for each of the {column_count} columns of X, "
            f"but has the shape {entries.shape}"
        )
    for column, entry in enumerate(entries):
        if not _is_ridge(entry):
            raise ValueError(f"ridge[{column}] must be a number of at least 0, not {entry!r}")
    return entries.astype(float)


def _is_ridge(value: Any) -> bool:
    """Return whether the value is a finite number of at least 0, and not a truth value."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and 0 <= value < math.inf


def _group_columns(labels: Iterable[Hashable] | None, column_count: int) -> list[Indices] | None:
    """Return the columns of each distinct label, with the labels in order of first appearance.

    Return None if there are no labels, or if no two columns share one.
    """
    if labels is None:
        return None
    block_of_column, distinct_labels = number_labels(labels, "blocks")
    if len(block_of_column) != column_count:
        raise ValueError(f"blocks has {len(block_of_column)} labels for {column_count} columns")
    if len(distinct_labels) == column_count:
        return None
    columns_by_block = block_of_column.argsort(kind="stable")
    block_ends = np.bincount(block_of_column).cumsum()
    return np.split(columns_by_block, block_ends[:-1])


def _concatenate_blocks(blocks: list[Indices] | None, elements: Sequence[int] | Indices) -> Indices:
    """Return the columns of the elements' blocks in turn. Without blocks, return the elements."""
    if blocks is None or len(elements) == 0:
        return np.asarray(elements, dtype=np.intp)
    return np.concatenate([blocks[element] for element in elements])
