"""The record of a question about rows, from which its objective and its matroid are built.

In a task, the rows are those that were not dropped for a missing value, numbered from 0. The *pool*
is the rows that the algorithms choose from: all of them, or a sample of a long table. Element i of
the objective and of the matroid is row ``pool[i]``.
"""

from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.selection.rows.quotas import Quotas

# The default prior variance of each coefficient of the linear model, beside a noise of 1. It
# is so wide that the design is in effect the classical one, and yet any set of rows has a value.
PRIOR_VARIANCE = 1e4


@dataclass(frozen=True)
class RowTask:
    """A standardized table, with the objective and the limits under which rows are chosen."""

    objective: str
    """The name of the objective, such as "coverage"."""
    X: Floats
    """The standardized rows."""
    sources: Indices
    """For each column of X, the position in `column_names` of the column that it comes from."""
    column_names: list[str]
    """The table's columns that describe the rows."""
    positions: Indices
    """The position of each row in the user's table, which also counts the dropped rows."""
    quotas: Quotas
    group_names: list[str]
    """The label of each group as text. It is empty if the user has named no groups."""
    required: list[int]
    """The rows that must be chosen."""
    pool: Indices
    """The rows that the algorithms choose from, in ascending order."""
    prior: float = PRIOR_VARIANCE
    """For a design, the variance of each coefficient before any row is measured."""
    noise: float = 1.0
    """For a design, the variance of one measurement."""
    table_length: int = 0
    """The number of rows in the user's table, with the dropped ones."""

    @property
    def is_sampled(self) -> bool:
        """Whether the pool is only a sample of the rows."""
        return len(self.pool) < len(self.X)

    def elements_of(self, rows: list[int]) -> list[int]:
        """Return the element that stands for each of these rows, which must be in the pool."""
        return np.searchsorted(self.pool, rows).tolist()

    def group_name(self, row: int) -> str | None:
        """Return the label of a row's group, or None if there are no groups."""
        return self.group_names[self.quotas.groups[row]] if self.group_names else None
