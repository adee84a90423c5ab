"""Logistic regression (section 3.3 of the paper), and multinomial and Poisson regression.

All three are generalized linear models. A model's loss is half its deviance, plus any ridge
penalty, and the value of a set S of columns is the rise in the log-likelihood:

    f(S) = (the least loss with no columns) - (the least loss with the columns S).

Where the columns separate the classes no least loss exists, and its infimum is used.

`Likelihood` does the work for any family of distributions. Each exported class only names its
`Family`, which holds all that is special to it.
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Mask, Matrix, as_real
from weaksub.objectives._design.columns import VALUE_ROUNDING, Columns
from weaksub.objectives._design.regression import RegressionObjective, ScaledCoefficients
from weaksub.objectives._glm import newton
from weaksub.objectives._glm.duality import removal_cost_lower_bounds
from weaksub.objectives._glm.families import Binomial, Categorical, Counts, Family
from weaksub.objectives._glm.hessian import condition_number
from weaksub.objectives._glm.quadratic import QuadraticExpansion
from weaksub.objectives._glm.samples import INTERCEPT, Dataset, Samples, group_equal_rows
from weaksub.objectives._glm.state import LikelihoodState
from weaksub.objectives.region import MAX_BOUND_OPERATIONS, Region

# For a binary X, each fit can merge the rows that agree on its columns. That beats passing over all
# of X if X has few columns, or at least this many rows for each column.
MAX_COLUMNS_TO_MERGE = 128
MIN_ROWS_PER_COLUMN_TO_MERGE = 100

# With this few binary columns many whole rows repeat, and are merged once at the start.
MAX_COLUMNS_TO_MERGE_AT_START = 32

RARE_EVENT_RATE = 1e-3  # Below this, the weights are measured in events.
MIN_EVENT_RATE = 1e-30  # It keeps the weights in that unit far from overflow.

# Rough costs in arithmetic operations, by which a search measures its work without a clock.
EIGENSYSTEM_OPERATIONS = 10  # An m × m matrix takes this many times m³.
MAX_HESSIAN_OPERATIONS = MAX_BOUND_OPERATIONS / 4  # A bound forms and inverts several Hessians.
WORK_PER_HESSIAN_OPERATION = 20
WORK_PER_PREDICTION = 2000  # For each output of each sample.
WORK_PER_BOUND = 5e6
HESSIANS_PER_BOUND = 20


class Likelihood(RegressionObjective):
    """The base class of the likelihood objectives. A subclass only sets `_family_class`."""

    _family_class: ClassVar[type[Family]]

    def _numeric_target(self, y: ArrayLike) -> ArrayLike:
        """Return y as numbers, if the family accepts other labels."""
        return self._family_class.numeric_target(y)

    def _prepare(self, X: Matrix, y: Floats, weights: Floats | None) -> None:
        """Bring the data into the form that the fits use, and fit the model with no columns."""
        family, y = self._family_class.for_target(y)
        row_count, column_count = X.shape

        row_weights = np.ones(row_count) if weights is None else weights
        self._weight_unit = _weight_unit(family, y, row_weights)
        relative_weights = row_weights / self._weight_unit

        can_merge_rows = weights is None and not self._blocks
        binary_columns = _narrow_binary_columns(X) if can_merge_rows else None
        if binary_columns is None:
            self._columns = Columns.scaled(as_real(X))
            if self._has_intercept:
                self._columns = self._columns.centred_on_medians()
        else:
            if column_count <= MAX_COLUMNS_TO_MERGE_AT_START:
                groups = group_equal_rows(binary_columns, y, relative_weights)
                binary_columns = binary_columns.take(groups.representatives, axis=1)
                y = y[groups.representatives]
                relative_weights = groups.weights
            # Binary columns need no scale or shift, and no fit reads their `squares`.
            self._columns = Columns(
                binary_columns.T,
                scale=np.ones(column_count),
                shift=np.zeros(column_count),
                squares=np.ones(column_count),
            )
        self._reduce_blocks(centre=self._has_intercept)

        self._data = Dataset(
            family=family,
            X=self._columns,
            y=y,
            weights=relative_weights,
            ridge=self._ridge / self._weight_unit,
            has_intercept=self._has_intercept,
            is_binary=binary_columns is not None,
            allowance=self._allowance,
        )
        null_samples = self._data.samples(self._reduced_columns_of([]))
        if family.outputs > 1:  # With no columns, all the rows of a class are alike.
            classes = group_equal_rows(np.zeros((0, len(y)), dtype=bool), y, relative_weights)
            rows = classes.representatives
            ones = np.ones((len(null_samples.columns), len(rows)))
            null_samples = Samples(self._data, null_samples.columns, ones, y[rows], classes.weights)
        zeros = np.zeros((family.outputs, len(null_samples.columns)))
        self._null_fit = newton.fit(null_samples, zeros)
        self._data.null_loss = self._null_fit.loss
        self.most = self._weight_unit * self._null_fit.loss

    def state(self) -> LikelihoodState:
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that computes each gain by a Newton fit, and offers cheaper estimates and
            upper bounds.
        """
        return LikelihoodState(
            self._data,
            self._reduced_columns_of,
            self._weight_unit,
            chosen=[],
            warm_start=self._null_fit,
            fit_cache={frozenset(): self._null_fit},
        )

    def at(self, elements: Sequence[int] = ()) -> LikelihoodState:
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
        return self.state().at(elements)

    def _solve(self, chosen: list[int]) -> ScaledCoefficients:
        """Return the maximum-likelihood coefficients and intercept for the chosen elements."""
        fit = self.at(chosen).fit
        # A column of zeros says nothing about y, so its coefficient is only rounding error.
        is_nonzero = np.ones(len(fit.columns), dtype=bool)
        is_column = fit.columns != INTERCEPT
        is_nonzero[is_column] = self._columns.take(fit.columns[is_column]).any(axis=1)
        fitted = np.where(is_nonzero, fit.coefficients, 0)
        coefficients = self._data.family.reported_coefficients(fitted)
        # Any intercept is the fit's first column. Without one, the empty sum gives an intercept of
        # 0 in the right shape.
        intercept_count = 1 if self._has_intercept else 0
        return ScaledCoefficients(
            columns=fit.columns[intercept_count:],
            coefficients=coefficients[..., intercept_count:],
            intercept=coefficients[..., :intercept_count].sum(axis=-1),
        )

    def separates(self, chosen: Sequence[int]) -> bool:
        """Return whether the coefficients of the chosen elements diverge as the fit improves.

        That happens if their columns predict some of the rows perfectly.

        Parameters
        ----------
        chosen : sequence of int
            The elements whose columns the model uses.

        Returns
        -------
        bool
            True if no finite coefficients maximize the likelihood. It is False if all those
            columns have a ridge.
        """
        if self._ridge.any() and self._ridge[self.columns_of(chosen)].all():
            return False
        return not self.at(chosen).fit.converged

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region.

        The bound is the value of all the chosen and free elements together, less the proven cost
        of dropping one of the free elements that cannot all stay.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            The upper bound. It is `most` if the fit of all those elements would take too long.
        """
        data = self._data
        columns = self._reduced_columns_of([*region.chosen, *region.free])
        size = (len(columns) + 1) * data.family.outputs  # The number of coefficients.
        hessian_operations = size * size * (len(data.y) + EIGENSYSTEM_OPERATIONS * size)
        too_dear = hessian_operations > MAX_HESSIAN_OPERATIONS
        if too_dear or not self._allowance.has_left(HESSIANS_PER_BOUND * hessian_operations):
            return self.most
        region.work += (
            WORK_PER_HESSIAN_OPERATION * hessian_operations
            + WORK_PER_PREDICTION * len(data.y) * data.family.outputs
            + WORK_PER_BOUND
        )

        # Fit all the elements, starting from the enclosing region's fit if there is one.
        samples = data.samples(columns)
        warm_start = region.memory or self._null_fit
        fit = newton.fit(samples, warm_start.coefficients_for(samples.columns))
        region.memory = fit if fit.converged else None

        # The costs of dropping an element are proven only at a true minimum.
        dropping_cost = 0.0
        if fit.converged and fit.lower_bound > fit.loss - newton.slack(fit.loss):
            blocks = [self._reduced_columns_of([element]) for element in region.free]
            expansion = QuadraticExpansion(samples, fit.coefficients)
            dropping_cost = region.least_loss(removal_cost_lower_bounds(expansion, blocks))

        # Where columns are nearly dependent, this fit may drop or blur a weak direction that a fit
        # of fewer columns would use. The margin allows for that.
        margin = VALUE_ROUNDING * data.null_loss * condition_number(samples) ** 2
        loss_saved = data.null_loss - fit.lower_bound - dropping_cost + margin
        return min(self._weight_unit * loss_saved, self.most)


def _weight_unit(family: Family, y: Floats, weights: Floats) -> float:
    """Return what to divide the sample weights by, so that a typical row has a loss of about 1.

    The fits need that because their tolerances are absolute. The mean weight will do, unless events
    are rare, as when y holds tiny rates and the weights are huge exposures.
    """
    mean_weight = float(weights.mean())
    rate = family.event_rate(y, weights)
    if 0 < rate < RARE_EVENT_RATE:
        return mean_weight * max(rate, MIN_EVENT_RATE)
    return mean_weight


def _narrow_binary_columns(X: Matrix) -> Mask | None:
    """Return X transposed, as booleans, if it is dense, binary and narrow; otherwise None."""
    row_count, column_count = X.shape
    max_columns = max(MAX_COLUMNS_TO_MERGE, row_count / MIN_ROWS_PER_COLUMN_TO_MERGE)
    if not isinstance(X, np.ndarray) or column_count > max_columns:
        return None
    is_one = X == 1
    if not (is_one | (X == 0)).all():
        return None
    return np.ascontiguousarray(is_one.T)


class Logistic(Likelihood):
    """The rise in the log-likelihood of a logistic regression of y on the columns S of X.

    Where the columns separate the classes, the value is the supremum of that rise.

    Parameters
    ----------
    X : array-like or sparse matrix, of shape (rows, columns)
        The design matrix. A sparse one is never made dense whole.
    y : array-like of shape (rows,)
        The target. It has exactly two values, and the larger is the positive class.
    intercept : bool, default False
        Whether every model has an intercept, including the one with no columns.
    ridge : float or array-like of shape (columns,), default 0
        This times the sum of the squared coefficients is added to the deviance, which is minus
        twice the log-likelihood up to a constant. The intercept is not penalized.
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
        The value of a perfect fit, which is half the deviance of the model with no columns.

    Raises
    ------
    ValueError
        If y does not have exactly two values.
        It is also raised if the shapes disagree, a number is NaN or infinite, the ridge or a
        weight is negative, or the weights are all zero or too extreme to compute with.

    Examples
    --------
    >>> from weaksub.objectives import Logistic
    >>> X = [[0], [0], [0], [1], [1], [1]]
    >>> objective = Logistic(X, [0, 0, 1, 0, 1, 1], intercept=True)
    >>> round(objective([0]), 3)
    0.34
    >>> coefficients, intercept = objective.coefficients([0])
    >>> coefficients.round(3).tolist(), round(float(intercept), 3)
    ([1.386], -0.693)
    """

    _family_class = Binomial


class Multinomial(Likelihood):
    """The rise in the log-likelihood of a multinomial regression of y on the columns S of X.

    A column enters for all the classes at once. The coefficients have a row for each class, in
    sorted order, and sum to zero over the classes. Where the columns separate the classes, the
    value is the supremum of the rise.

    Parameters
    ----------
    X : array-like or sparse matrix, of shape (rows, columns)
        The design matrix. A sparse one is never made dense whole.
    y : array-like of shape (rows,)
        The class of each row, as a label of any kind. There may be from 2 to 100 classes.
    intercept : bool, default False
        Whether every model has an intercept, including the one with no columns.
    ridge : float or array-like of shape (columns,), default 0
        This times the sum of the squared coefficients is added to the deviance, which is minus
        twice the log-likelihood up to a constant. The intercept is not penalized.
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
        The value of a perfect fit, which is half the deviance of the model with no columns.

    Raises
    ------
    ValueError
        If y has too few or too many classes, or holds None.
        It is also raised if the shapes disagree, a number is NaN or infinite, the ridge or a
        weight is negative, or the weights are all zero or too extreme to compute with.

    Examples
    --------
    >>> from weaksub.objectives import Multinomial
    >>> X = [[0], [0], [0], [0], [1], [1], [1], [1]]
    >>> y = ["ash", "ash", "elm", "oak", "ash", "elm", "oak", "oak"]
    >>> objective = Multinomial(X, y, intercept=True)
    >>> round(objective([0]), 3)
    0.34
    >>> coefficients, intercepts = objective.coefficients([0])
    >>> coefficients.shape, intercepts.shape
    ((3, 1), (3,))
    """

    _family_class = Categorical


class Poisson(Likelihood):
    """The rise in the log-likelihood of a Poisson regression of y on the columns S of X.

    The logarithm of the mean of y is linear in the columns.

    Parameters
    ----------
    X : array-like or sparse matrix, of shape (rows, columns)
        The design matrix. A sparse one is never made dense whole.
    y : array-like of shape (rows,)
        The target: counts or rates, none of them negative.
    intercept : bool, default False
        Whether every model has an intercept, including the one with no columns.
    ridge : float or array-like of shape (columns,), default 0
        This times the sum of the squared coefficients is added to the deviance, which is minus
        twice the log-likelihood up to a constant. The intercept is not penalized.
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
        The value of a perfect fit, which is half the deviance of the model with no columns.

    Raises
    ------
    ValueError
        If y has a negative value, or its largest is above 1e15, or is positive but at most 1e-6.
        It is also raised if the shapes disagree, a number is NaN or infinite, the ridge or a
        weight is negative, or the weights are all zero or too extreme to compute with.

    Examples
    --------
    The mean count doubles from 2 to 4, so the coefficient is log 2:

    >>> from weaksub.objectives import Poisson
    >>> objective = Poisson([[0], [0], [1], [1]], [1, 3, 3, 5], intercept=True)
    >>> coefficients, intercept = objective.coefficients([0])
    >>> coefficients.round(3).tolist()
    [0.693]
    """

    _family_class = Counts
