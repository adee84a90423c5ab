"""The objective of linear regression (section 3.1 of the paper).

With X_S the chosen columns of X, the value is the fall in the residual sum of squares:

    f(S) = |y|² - min_β |y - X_S β|².

For a matrix of targets, f is the sum of these values over its columns.

An intercept, sample weights and a ridge are all reduced to this plain form, by centring the
columns, rescaling the rows and appending rows. `ProjectionState` then computes the gains, or
`MultipleTargetState` for several targets, and `Elimination` the upper bounds.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Matrix, as_real, as_samples, is_sparse
from weaksub.objectives._design.columns import (
    DEPENDENT,
    ROUNDING,
    Columns,
    compress_rows,
    largest_magnitudes,
    subtract_mean,
)
from weaksub.objectives._design.regression import RegressionObjective, ScaledCoefficients
from weaksub.objectives._least_squares.elimination import Elimination, principal_bound
from weaksub.objectives._least_squares.multiple import MultipleTargetState
from weaksub.objectives._least_squares.projection import LeastSquaresData, ProjectionState
from weaksub.objectives._least_squares.span import SpanState
from weaksub.objectives._least_squares.targets import (
    MultipleTargetData,
    as_target_matrix,
    with_fewer_rows,
    with_fewer_targets,
)
from weaksub.objectives.region import MAX_BOUND_OPERATIONS, Region

# The largest magnitude in y must lie in this range, or its squares may underflow or overflow.
MIN_TARGET = 1e-100
MAX_TARGET = 1e100

# Rough costs, by which a search measures its work without a clock.
SVD_OPERATIONS = 10  # An SVD of an m × n matrix takes this many times m·n·min(m, n) operations.
WORK_PER_OPERATION = 4  # The work charged for an operation of an SVD, or an entry of an update.


class LeastSquares(RegressionObjective):
    """The fall in the residual sum of squares when y is regressed on the columns S of X.

    Parameters
    ----------
    X : array-like or sparse matrix, of shape (rows, columns)
        The design matrix. A sparse one is never made dense whole.
    y : array-like of shape (rows,) or (rows, targets)
        The target, or a matrix with a column for each target, which may be sparse. Each target has
        coefficients of its own, and the value is the sum over the targets, each in its own units.
        With y = X, the best columns are those that best reconstruct all of X.
    intercept : bool, default False
        Whether every model has an intercept, including the one with no columns.
    ridge : float or array-like of shape (columns,), default 0
        This times the sum of the squared coefficients is added to the residual sum of squares.
        The intercept is not penalized.
        An array gives each column of X a ridge of its own, which may be 0.
    sample_weight : array-like of shape (rows,), optional
        A non-negative weight for each row. A whole number counts as that many copies of the row.
    blocks : iterable of labels, optional
        A label for each column. Columns with the same label are chosen together, and the elements
        are then the labels, numbered in order of first appearance.

    Attributes
    ----------
    n : int
        The number of elements: columns, or else blocks.
    most : float
        The value of a perfect fit, which is the total sum of squares.

    Raises
    ------
    ValueError
        If the shapes disagree, a number is NaN or infinite, the ridge or a weight is negative, all
        weights are zero, or y or the weights are too large or too small to compute with.

    Examples
    --------
    >>> from weaksub.objectives import LeastSquares
    >>> objective = LeastSquares([[1, 0], [0, 1], [0, 0]], [3, 4, 1])
    >>> round(objective([1]), 6), round(objective([0, 1]), 6), objective.most
    (16.0, 25.0, 26.0)
    >>> coefficients, intercept = objective.coefficients([0, 1])
    >>> coefficients.round(6).tolist()
    [3.0, 4.0]

    The first column of this table reconstructs the second too, which is twice the first:

    >>> X = [[1, 2, 0], [1, 2, 0], [0, 0, 1]]
    >>> objective = LeastSquares(X, X)
    >>> round(objective([0]), 6), objective.most
    (10.0, 11.0)
    >>> coefficients, intercepts = objective.coefficients([0])
    >>> coefficients.round(6).tolist()
    [[1.0], [2.0], [0.0]]
    """

    _data: LeastSquaresData | MultipleTargetData

    def _checked_samples(self, X: ArrayLike, y: ArrayLike) -> tuple[Matrix, Matrix]:
        """Return X, and y as a vector or as a matrix with a column for each target."""
        shape = _shape_of(y)
        if len(shape) > 2:
            raise ValueError(f"y must be 1- or 2-dimensional, not of shape {shape}")
        if len(shape) < 2:
            return as_samples(X, y)
        Y = as_target_matrix(y)
        matrix, _ = as_samples(X, np.zeros(Y.shape[0]))  # This checks X and its number of rows.
        return matrix, Y

    def _prepare(self, X: Matrix, y: Matrix, weights: Floats | None) -> None:
        """Centre and weight X and y, so that the fit needs neither an intercept nor weights."""
        self._columns = Columns.scaled(as_real(X)).weighted(weights, centre=self._has_intercept)
        self._total_weight = X.shape[0] if weights is None else weights.sum()
        self._reduce_blocks(centre=False)  # With an intercept, the columns are centred already.

        self._target_shape = y.shape[1:]
        if y.ndim == 1:
            self._prepare_one_target(y, weights)
        elif y.shape[1] == 1:
            self._prepare_one_target(Columns.unscaled(y).take([0])[0], weights)
        else:
            self._prepare_several_targets(y, weights)

    def _prepare_one_target(self, y: Floats, weights: Floats | None) -> None:
        """Set `most` and the data of the states, for a vector y."""
        self._y_shift: Floats = np.zeros(())
        if self._has_intercept:
            y, self._y_shift = subtract_mean(y, weights)
        if weights is not None:
            y = y * np.sqrt(weights)
        _require_safe_magnitude(np.abs(y).max())
        self._y = y
        self.most = float(y @ y)

        if self._blocks:
            # The gain of each block takes a factorization, so fewer rows repay the compression.
            self._data = self._compressed_data
        else:
            self._data = self._make_data(self._columns, y)

    def _prepare_several_targets(self, Y: Matrix, weights: Floats | None) -> None:
        """Set `most` and the data of the states, for a matrix Y."""
        with np.errstate(over="ignore", invalid="ignore"):  # The next line reports an overflow.
            targets = Columns.unscaled(Y).weighted(weights, centre=self._has_intercept)
        _require_safe_magnitude(largest_magnitudes(targets.values).max())
        self._targets = targets
        self._y_shift = targets.shift
        self.most = float(targets.squares.sum())

        # With as many targets as columns, the first gains cost about as much as the compression.
        columns = self._columns
        if self._can_compress_rows(at_any_cost=len(targets.squares) >= len(columns.squares)):
            columns, targets = with_fewer_rows(columns, targets)
        columns = self._with_ridge(columns)
        self._data = MultipleTargetData(
            X=columns,
            Y=with_fewer_targets(targets),
            min_squares=self._min_squares(columns),
            blocks=self._reduced_blocks,
        )

    def _make_data(self, columns: Columns, y: Floats) -> LeastSquaresData:
        """Return the plain least-squares problem for these columns and y, with the ridge's rows."""
        columns = self._with_ridge(columns)
        if columns.ridge_diagonal is not None:
            y = np.concatenate((y, np.zeros(len(columns.scale))))
        return LeastSquaresData(
            X=columns,
            y=y,
            products=columns.dot(y),
            min_squares=self._min_squares(columns),
            blocks=self._reduced_blocks,
        )

    def _with_ridge(self, columns: Columns) -> Columns:
        """Return the columns with the ridge's rows, if there is a ridge."""
        return columns.with_ridge(self._ridge) if self._ridge.any() else columns

    def _min_squares(self, columns: Columns) -> Floats:
        """Return the square outside a span at or below which each column counts as dependent."""
        centring_error = ROUNDING * self._total_weight * columns.shift**2
        return DEPENDENT * columns.squares + centring_error

    def _can_compress_rows(self, at_any_cost: bool = False) -> bool:
        """Return whether X is dense, tall and affordable to factorize."""
        X = self._columns.values
        row_count, column_count = X.shape
        is_tall = row_count >= 2 * column_count
        is_affordable = at_any_cost or row_count * column_count**2 <= MAX_BOUND_OPERATIONS
        return not is_sparse(X) and is_tall and is_affordable

    @cached_property
    def _compressed_data(self) -> LeastSquaresData:
        """An equivalent problem for one target, with few rows if X can be compressed."""
        if not self._can_compress_rows():
            return self._make_data(self._columns, self._y)

        # If [X y] = QR, the columns of R have the same inner products, and so give the same fits.
        R = compress_rows(np.column_stack((self._columns.values, self._y)))
        return self._make_data(replace(self._columns, values=R[:, :-1]), R[:, -1])

    def state(self) -> SpanState:
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that orthogonalizes each column as it is added.
        """
        data = self._data
        state = (
            MultipleTargetState(data)
            if isinstance(data, MultipleTargetData)
            else ProjectionState(data)
        )
        state.allowance = self._allowance
        return state

    def at(self, elements: Sequence[int] = ()) -> SpanState:
        """Return a new state at the set of the given elements.

        Parameters
        ----------
        elements : sequence of int, default ()
            Distinct elements.

        Returns
        -------
        State
            The state at that set.
        """
        state = self.state()
        state.add_columns(self._reduced_columns_of(elements))
        return state

    def _solve(self, chosen: list[int]) -> ScaledCoefficients:
        """Return the least-squares coefficients of the chosen columns that are independent."""
        if isinstance(self._data, MultipleTargetData):
            # The compressed targets are not the user's. So find the span in the original rows, by
            # a state whose own target does not matter.
            data = self._make_data(self._columns, np.zeros(self._columns.row_count))
            target_products = self._targets.dot
        else:
            data = self._data
            target_products = data.target_products
        state = ProjectionState(data)
        state.allowance = self._allowance
        state.add_columns(self._reduced_columns_of(chosen))

        # With the rows of Q an orthonormal basis of the columns X_S, solve (Q X_S) β = Q y.
        Q = state.basis.matrix
        columns = np.array(state.basis_columns, dtype=np.intp)
        solution = np.linalg.solve(Q @ state.X.take(columns).T, target_products(Q))
        coefficients = solution.T.astype(float).reshape(*self._target_shape, len(columns))
        return ScaledCoefficients(columns, coefficients, self._y_shift.reshape(self._target_shape))

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region.

        The bound is the value of all the chosen and free elements together, less the cost of
        dropping one of the free elements that cannot all stay. With several targets there is a
        second bound, and the lower one counts: r more columns explain no more of the targets than
        the first r principal components of what the chosen ones leave.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            The upper bound. It is `most` if the fit of all those elements would take too long.
        """
        if isinstance(self._data, MultipleTargetData):
            return self._bound_for_several_targets(self._data, region)
        elimination = self._fit_all_elements(self._compressed_data, region)
        if elimination is None:
            return self.most
        return self._bound_by_elimination(elimination, region)

    def _bound_by_elimination(self, elimination: Elimination, region: Region) -> float:
        """Return the upper bound that follows from the fit of all the region's elements."""
        region.memory = elimination

        costs = elimination.drop_costs(self._reduced_blocks, region.free)
        upper_bound = elimination.value - region.least_loss(costs)

        # With room for only one or two more columns, it is cheap to try every choice.
        can_try_all = region.room <= 2 and elimination.gram is not None and not self._blocks
        if can_try_all and upper_bound > region.enough:
            best_value = elimination.best_with_one_or_two(region.chosen, region.free, region.room)
            upper_bound = min(upper_bound, best_value)
        return min(upper_bound + elimination.rounding_margin, self.most)

    def _bound_for_several_targets(self, data: MultipleTargetData, region: Region) -> float:
        """Return the lower of the bounds by elimination and by principal components."""
        target_count = len(data.Y.squares)
        if _svd_operations(target_count, target_count) > MAX_BOUND_OPERATIONS:
            return self.most

        # More columns than rows usually fit the targets perfectly, and none is then missed.
        elimination = None
        if len(region.chosen) + len(region.free) <= data.X.row_count:
            elimination = self._fit_all_elements(data, region)
        upper_bound = self.most
        if elimination is not None:
            upper_bound = self._bound_by_elimination(elimination, region)

        new_column_count = region.room
        if self._reduced_blocks:
            widths = np.array([len(self._reduced_blocks[u]) for u in region.free], dtype=float)
            new_column_count = int(widths[region.heaviest(widths)].sum())
        if upper_bound <= region.enough or new_column_count >= target_count:
            return upper_bound

        chosen_columns = self._reduced_columns_of(region.chosen)
        operations = _svd_operations(data.X.row_count, len(chosen_columns))
        if operations > MAX_BOUND_OPERATIONS:
            return upper_bound
        region.work += WORK_PER_OPERATION * (operations + target_count**3)
        chosen_fit = Elimination.from_columns(data, chosen_columns)
        return min(upper_bound, principal_bound(data, chosen_fit, elimination, new_column_count))

    def _fit_all_elements(
        self, data: LeastSquaresData | MultipleTargetData, region: Region
    ) -> Elimination | None:
        """Return the fit of the region's chosen and free elements, or None if it is too costly.

        The cost of the fit is added to `region.work`.
        """
        elements = np.append(region.free, region.chosen).astype(np.intp)
        columns = self._reduced_columns_of(elements)

        enclosing_fit: Elimination | None = region.memory
        if enclosing_fit is not None and enclosing_fit.gram is not None:
            # The enclosing region's fit is well conditioned, so it is safe to update.
            elimination = enclosing_fit.restricted_to(columns)
            region.work += WORK_PER_OPERATION * elimination.inverse_gram.size
            return elimination

        operations = _svd_operations(data.X.row_count, len(columns))
        if operations > MAX_BOUND_OPERATIONS:
            return None
        region.work += WORK_PER_OPERATION * operations
        return Elimination.from_columns(data, columns)


def _svd_operations(row_count: int, column_count: int) -> int:
    """Return roughly how many arithmetic operations the SVD of a matrix of this shape takes."""
    return SVD_OPERATIONS * row_count * column_count * min(row_count, column_count)


def _require_safe_magnitude(largest: float) -> None:
    """Raise a ValueError if targets with this largest magnitude cannot be squared and summed."""
    if largest != 0 and not MIN_TARGET < largest < MAX_TARGET:
        raise ValueError("y is too large or too small for its squares to be summed; rescale it")


def _shape_of(y: Any) -> tuple[int, ...]:
    """Return the shape of y, or () if it is ragged, which the check of a vector then reports."""
    try:
        return np.shape(y)
    except ValueError:
        return ()
