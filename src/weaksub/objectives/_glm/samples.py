"""The data of a generalized linear model, and the part of it that one fit sees.

`Dataset` holds all the columns of the design matrix X, and the target y. `Samples` holds only the
columns of one fit. Where X is binary, many rows look alike on those few columns. `MergedSamples`
then replaces each group of equal rows by one sample that has their total weight, which gives the
same fit in much less time.

Throughout, `weights` are sample weights.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, Matrix
from weaksub.objectives._design.columns import ROUNDING, Columns
from weaksub.objectives._glm.families import Family
from weaksub.objectives.allowance import Allowance

# The column number of the intercept. As an index, it finds the extra last entry of the arrays
# `Dataset.penalties` and `Dataset.squared_rounding`.
INTERCEPT = -1

COLUMNS_PER_KEY = 32  # So many binary columns fit into a 64-bit key, beside a group's number.
EMPTY_FRACTION = 1e-12  # A part of a group with no more of its weight is only rounding error.


@dataclass
class Dataset:
    """All the data of one objective, which its fits share.

    Attributes
    ----------
    family : Family
        The likelihood.
    X : Columns
        All the columns.
    y : ndarray
        The target, in the family's coding.
    weights : ndarray
        The weight of each row.
    ridge : ndarray
        For each column, the loss includes half of this times its squared coefficient, in the
        units of the user's columns.
    has_intercept : bool
        Whether every fit has an intercept.
    is_binary : bool
        Whether X holds booleans, and its equal rows are to be merged.
    penalties : ndarray
        The ridge for each rescaled column's coefficient, and then 0 for the intercept.
    squared_rounding : ndarray
        The squared rounding error that each column's shift has left in an entry, and then 0 for
        the intercept.
    null_loss : float
        The loss of the fit with no columns. It is infinite until the objective has made that fit.
    """

    family: Family
    X: Columns
    y: Any
    weights: Floats
    ridge: Floats
    has_intercept: bool
    is_binary: bool
    allowance: Allowance

    def __post_init__(self) -> None:
        """Set the attributes that are not arguments."""
        self.penalties = np.append(self.X.ridge_roots(self.ridge) ** 2, 0)
        self.squared_rounding = np.append(ROUNDING * self.X.shift**2, 0)
        self.null_loss = np.inf

    @cached_property
    def squared_entries(self) -> Matrix:
        """X with each entry squared."""
        return self.X.values * self.X.values

    @cached_property
    def rows_with_one(self) -> list[Indices]:
        """For each column of a binary X, the rows in which it is 1."""
        return [column.nonzero()[0] for column in self.X.values.T]

    def samples(self, columns: Indices) -> "Samples":
        """Return the samples for a fit of the given columns, and of the intercept if it has one."""
        if not self.is_binary:
            fit_columns, Z = self._with_intercept(columns, self.X.take(columns))
            return Samples(self, fit_columns, Z, self.y, self.weights)

        groups = group_equal_rows(self.X.values.T[columns], self.y, self.weights)
        rows = groups.representatives
        fit_columns, Z = self._with_intercept(columns, self.X.take(columns)[:, rows])
        return MergedSamples(
            self, fit_columns, Z, self.y[rows], groups.weights, lambda: groups.group_of_row
        )

    def fit_columns(self, columns: Indices) -> Indices:
        """Return the given column numbers, behind that of the intercept if there is one."""
        if self.has_intercept:
            return np.concatenate(([INTERCEPT], columns))
        return columns.copy()

    def _with_intercept(self, columns: Indices, features: Floats) -> tuple[Indices, Floats]:
        """Return the column numbers and the features, with any intercept put first."""
        fit_columns = self.fit_columns(columns)
        Z = np.ones((len(fit_columns), features.shape[1]))
        Z[len(fit_columns) - len(columns) :] = features
        return fit_columns, Z


class RowGroups(NamedTuple):
    """A partition of the rows into groups."""

    representatives: Indices  # One row of each group.
    group_of_row: Indices
    weights: Floats  # The total weight of each group.


def group_equal_rows(binary_columns: Mask, y: Any, weights: Floats) -> RowGroups:
    """Group the rows of X that agree in y and in all the given columns.

    `binary_columns` is transposed: it has the shape (columns, rows of X).
    """
    # Give each row an integer key, which starts as a code for y. The codes of two classes (-1 and
    # 1, or 0 and 1) are used as they are, which saves a sort.
    keys = np.clip(y, -1, 1).astype(np.int64)
    if not np.array_equal(keys, y):
        _, keys = np.unique(y, return_inverse=True)

    # Append each column to the keys as a binary digit. Renumber them from 0 before they can
    # overflow, and at the end, even if there are no columns.
    for start in range(0, max(len(binary_columns), 1), COLUMNS_PER_KEY):
        for column in binary_columns[start : start + COLUMNS_PER_KEY]:
            keys += keys
            keys += column
        _, keys = np.unique(keys, return_inverse=True)

    representatives = np.empty(keys.max() + 1, dtype=np.intp)
    representatives[keys] = np.arange(len(keys))
    return RowGroups(representatives, keys, np.bincount(keys, weights).astype(float))


@dataclass
class Samples:
    """The samples of one fit. Each is a row of X.

    Attributes
    ----------
    data : Dataset
        The data that they come from.
    columns : ndarray of int
        The fit's columns. If there is an intercept, `INTERCEPT` comes first.
    Z : ndarray of shape (columns, samples)
        The features: the values of those columns, transposed. The intercept's are all 1.
    y, weights : ndarray
        The target and the weight of each sample.
    """

    data: Dataset
    columns: Indices
    Z: Floats
    y: Any
    weights: Floats

    def with_columns_swapped(self, leaving: Indices, entering: Indices) -> Self:
        """Return new samples without the columns `leaving`, and with `entering` at the end."""
        stays = self._stays(leaving)
        Z = np.concatenate((self.Z[stays], self.data.X.take(entering)))
        return replace(self, columns=np.append(self.columns[stays], entering), Z=Z)

    def _stays(self, leaving: Indices) -> Mask:
        """Return, for each of the fit's columns, whether it is absent from `leaving`."""
        return (self.columns[:, None] != leaving).all(axis=1)

    def column_sums(
        self, linear: Floats, quadratic: Floats, columns: Indices
    ) -> tuple[Floats, Floats]:
        """Return Σ_i w_i linear[a, i] x_i and Σ_i w_i quadratic[b, i] x_i², over the samples i.

        Here w are the weights, and x is any of the given columns of X, which need not be in the
        fit. Each result has a row for each row a or b of its factors, and a column for each x.
        """
        linear = linear * self.weights
        quadratic = quadratic * self.weights
        X = self.data.X.values
        if 2 * len(columns) > X.shape[1]:  # Using all of X is cheaper than copying most of it.
            return (linear @ X)[:, columns], (quadratic @ self.data.squared_entries)[:, columns]
        X = X[:, columns]
        return linear @ X, quadratic @ (X * X)


@dataclass
class MergedSamples(Samples):
    """Samples of a binary X. Each is a group of rows that agree in y and in the fit's columns.

    `find_group_of_row` computes each row's group. That takes a pass over all the rows, and is put
    off because most samples are made only to try a candidate, and never need it.
    """

    find_group_of_row: Callable[[], Indices]

    @cached_property
    def group_of_row(self) -> Indices:
        """For each row of X, the sample that stands for it."""
        return self.find_group_of_row()

    def _weight_of_ones(self, column: int) -> Floats:
        """Return, for each group, the total weight of its rows in which the column is 1."""
        rows = self.data.rows_with_one[column]
        totals = np.bincount(self.group_of_row[rows], self.data.weights[rows], len(self.weights))
        return totals.astype(float)

    def with_columns_swapped(self, leaving: Indices, entering: Indices) -> Self:
        """Return new samples without the columns `leaving`, and with the one column `entering`.

        The entering column splits the groups. Groups are not joined again when a column leaves.
        """
        [column] = entering
        data = self.data
        group_count = len(self.weights)
        group_of_row = self.group_of_row

        # Split group g into part g, where the column is 0, and part g + group_count, where it is
        # 1. The parts that are not empty become the new groups.
        weight_of_ones = self._weight_of_ones(column)
        part_weights = np.concatenate((self.weights - weight_of_ones, weight_of_ones))
        parts = (part_weights > EMPTY_FRACTION * np.tile(self.weights, 2)).nonzero()[0]
        is_one = parts >= group_count
        parents = np.where(is_one, parts - group_count, parts)

        # A new group inherits its parent's features. Every index is in range: "clip" is there
        # because the default mode would write through a buffer.
        staying = self._stays(leaving).nonzero()[0]
        Z = np.empty((len(staying) + 1, len(parts)))
        for new_features, position in zip(Z[:-1], staying, strict=True):
            self.Z[position].take(parents, out=new_features, mode="clip")
        Z[-1] = is_one

        def find_group_of_row() -> Indices:
            """Return the new group of each row of X."""
            group_of_part = np.zeros(2 * group_count, dtype=np.intp)
            group_of_part[parts] = np.arange(len(parts))
            part_of_row = group_of_row + group_count * data.X.values[:, column]
            return group_of_part[part_of_row]

        columns = np.append(self.columns[staying], column)
        return type(self)(data, columns, Z, self.y[parents], part_weights[parts], find_group_of_row)

    def column_sums(
        self, linear: Floats, quadratic: Floats, columns: Indices
    ) -> tuple[Floats, Floats]:
        """Return the sums of `Samples.column_sums`, using that x² = x for a binary column."""
        weight_of_ones = np.array([self._weight_of_ones(column) for column in columns]).T
        return linear @ weight_of_ones, quadratic @ weight_of_ones
