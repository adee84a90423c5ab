"""What makes a set of rows good: a class for each of the objectives that a user can name.

A *criterion* builds the library's objective f on any of a task's rows, and computes f on the whole
table. It also turns a value of f into a *score*, which is the number that the answer reports.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._kernel.kernels import GaussianKernel, median_distance
from weaksub.objectives.a_optimal_design import AOptimalDesign
from weaksub.objectives.base import Objective
from weaksub.objectives.facility_location import FacilityLocation
from weaksub.objectives.log_determinant import LogDeterminant
from weaksub.selection.rows.nearest import assign
from weaksub.selection.rows.task import RowTask
from weaksub.selection.rows.widths import width_for_coverage, width_for_diversity

# A kernel is stored whole up to this many rows, as in `FacilityLocation.gaussian`. That is 200 MB.
MAX_STORED_ROWS = 5000


# A direction with less than this fraction of the largest variance is a linear dependence.
RANK_TOLERANCE = 1e-12
# One in which the standardized rows have less variance than this may hold only rounding error.
NEAR_DEPENDENCE = 1e-3


class Criterion(ABC):
    """An objective for the rows of one task."""

    measure: ClassVar[str]
    """What a value of f is, in words."""
    score_name: ClassVar[str]
    """What a score is, in words."""
    lower_is_better: ClassVar[bool] = False
    """Whether the score falls as f rises."""
    sample_size: ClassVar[int] = 10_000
    """How many rows of a long table are searched."""

    def __init__(self, task: RowTask) -> None:
        self.task = task

    @abstractmethod
    def objective(self, rows: Indices) -> Objective:
        """Return the objective whose element i is ``rows[i]``."""

    @abstractmethod
    def swap_work(self, rows: Indices) -> float:
        """Return roughly how many operations it takes to value all swaps among these rows."""

    def has_slow_swaps(self, rows: Indices) -> bool:
        """Return whether only the most promising swaps among these rows should be valued."""
        return False

    @property
    def has_slow_bound(self) -> bool:
        """Whether the objective's own upper bound would take longer than the search.

        Only a monotone submodular objective may say so, since it then gets a quicker bound.
        """
        return False

    def values(self, chosen: list[int]) -> list[float]:
        """Return f on the whole table, after each of the chosen rows."""
        state = self.objective(np.array(chosen)).state()
        values = []
        for element in range(len(chosen)):
            state.add(element)
            values.append(float(state.value))
        return values

    def value(self, chosen: list[int]) -> float:
        """Return f of the chosen rows, on the whole table."""
        return self.values(chosen)[-1]

    def score(self, value: float) -> float:
        """Return the score that the answer reports for this value of f."""
        return value

    def remarks(self) -> list[str]:
        """Return what the user should know about this objective on this table."""
        return []

    def warnings(self, chosen: list[int]) -> list[str]:
        """Return what the user should know about the chosen rows."""
        return []


class Coverage(Criterion):
    """Facility location: the sum, over all rows, of the similarity to the nearest chosen row."""

    measure = "total similarity to the nearest chosen row"
    score_name = "mean similarity to the nearest chosen row"
    sample_size = 4000

    @cached_property
    def bandwidth(self) -> float:
        """The width w. Two rows at the distance r have the similarity exp(-r² / 2w²)."""
        return width_for_coverage(self.task.X, self.task.quotas.size)

    def similarity(self, squared_distances: Floats) -> Floats:
        """Return the similarity of rows that lie at these squared distances."""
        return np.exp(squared_distances / (-2 * self.bandwidth**2))

    def remarks(self) -> list[str]:
        """Return a remark if the width is not the usual one."""
        ratio = self.bandwidth / median_distance(self.task.X)
        if ratio == 1:
            return []
        return [
            "most rows lie close together, and others far from them. So similarity is measured on "
            f"a scale of {ratio:,.0f} times the median distance between rows, to reach those too"
        ]

    def objective(self, rows: Indices) -> Objective:
        """Return the coverage of these rows by each other, or its estimate if they are a sample."""
        X = self.task.X[rows]
        all_groups = self.task.quotas.groups
        groups = all_groups[rows]
        is_sample = len(rows) < len(all_groups)
        if not is_sample or len(rows) > MAX_STORED_ROWS:
            labels = groups if self.task.group_names else None
            return FacilityLocation.gaussian(X, self.bandwidth, groups=labels)

        # A small group has more than its share of the sample. So each sampled row is weighted by
        # the number of its group's rows that it stands for.
        weights = np.bincount(all_groups)[groups] / np.bincount(groups)[groups]
        K = GaussianKernel(X, self.bandwidth).block(np.arange(len(rows)), None)
        K[groups[:, None] != groups] = 0
        K *= weights[:, None]
        return FacilityLocation(K)

    def swap_work(self, rows: Indices) -> float:
        """Return the work of reading the kernel a few times, or a part of its coarse copy."""
        work_per_entry = 1 if self.has_slow_swaps(rows) else 6
        return float(self._entries(rows) * work_per_entry + 50 * self.task.quotas.size * len(rows))

    def has_slow_swaps(self, rows: Indices) -> bool:
        """Return whether the kernel is too large to store, so that each sweep would compute it."""
        return self._entries(rows) > MAX_STORED_ROWS**2

    def _entries(self, rows: Indices) -> int:
        """Return the number of entries in the kernel of these rows."""
        return len(rows) ** 2 if self.task.is_sampled else self._entries_within_groups()

    @property
    def has_slow_bound(self) -> bool:
        """Whether the kernel is too large to store, so that the bound would compute it often."""
        return self._entries_within_groups() > MAX_STORED_ROWS**2

    def _entries_within_groups(self) -> int:
        """Return the number of the table's pairs of rows that lie in one group."""
        return int(np.square(np.bincount(self.task.quotas.groups)).sum())

    def values(self, chosen: list[int]) -> list[float]:
        """Return the coverage of the whole table, after each of the chosen rows."""
        X = self.task.X
        groups = self.task.quotas.groups
        squares = np.einsum("ij,ij->i", X, X)
        coverage = np.zeros(len(X))
        values = []
        for row in chosen:
            distances = np.maximum(squares - 2 * (X @ X[row]) + squares[row], 0)
            is_in_group = groups == groups[row]
            np.maximum(coverage, self.similarity(distances), out=coverage, where=is_in_group)
            values.append(float(coverage.sum()))
        return values

    def value(self, chosen: list[int]) -> float:
        """Return the coverage of the whole table by the chosen rows."""
        assignment = assign(self.task.X, self.task.quotas.groups, chosen)
        return float(self.similarity(assignment.squared_distances).sum())

    def score(self, value: float) -> float:
        """Return the mean similarity, which is 1 if every row equals a chosen one."""
        return value / len(self.task.X)


class Diversity(Criterion):
    """The log-determinant log det(I + K) of the chosen rows' similarities K."""

    measure = "log-determinant"
    score_name = "log-determinant"

    @cached_property
    def bandwidth(self) -> float:
        """The width of the Gaussian kernel K."""
        return width_for_diversity(self.task.X, self.task.quotas.size)

    def objective(self, rows: Indices) -> Objective:
        """Return the log-determinant on these rows."""
        return LogDeterminant.gaussian(self.task.X[rows], self.bandwidth)

    def swap_work(self, rows: Indices) -> float:
        """Return the work of a Cholesky factor with a row for each chosen row."""
        size = self.task.quotas.size
        return size * len(rows) * (50 + (size + self.task.X.shape[1]) / 2)


class Design(Criterion):
    """A-optimal design for a linear model of the standardized columns, with an intercept."""

    measure = "fall in the coefficients' total variance"
    score_name = "total variance of the coefficients"
    lower_is_better = True

    @cached_property
    def _to_regressors(self) -> Floats:
        """The matrix that maps a row of the task to the model's regressors, but the intercept's."""
        # A text column with m + 1 levels has m coefficients. Stretching it by m makes them weigh
        # as much together as the one coefficient of a column of numbers.
        X = self.task.X
        level_counts = np.bincount(self.task.sources)[self.task.sources]
        stretch = np.maximum(level_counts - 1, 1)

        # No choice of rows can pin down a direction in which the table does not vary, such as the
        # sum of a text column's indicators. Rotating the others leaves the total variance as it is.
        if len(X) < X.shape[1]:
            _, singular_values, transposed = np.linalg.svd(X * stretch, full_matrices=False)
            variances = np.square(singular_values)
            directions = transposed.T
        else:
            variances, directions = np.linalg.eigh(X.T @ X * np.outer(stretch, stretch))
        varies = variances > RANK_TOLERANCE * variances.max()
        return stretch[:, None] * directions[:, varies]

    @property
    def coefficient_count(self) -> int:
        """The number of the model's coefficients, with the intercept."""
        return self._to_regressors.shape[1] + 1

    def _regressors(self, rows: Indices | list[int]) -> Floats:
        """Return the design matrix of these rows."""
        return np.column_stack((np.ones(len(rows)), self.task.X[rows] @ self._to_regressors))

    def objective(self, rows: Indices) -> Objective:
        """Return the A-optimal design objective on these rows."""
        return AOptimalDesign(self._regressors(rows), self.task.prior, self.task.noise)

    def swap_work(self, rows: Indices) -> float:
        """Return the work of a few products of the design matrix with each chosen row."""
        return self.task.quotas.size * len(rows) * (50 + 2 * self.coefficient_count)

    def score(self, value: float) -> float:
        """Return the sum of the coefficients' variances."""
        return self.coefficient_count * self.task.prior - value

    def remarks(self) -> list[str]:
        """Return remarks on columns that depend on each other, and on too few rows."""
        remarks = []
        X = self.task.X
        count = self.coefficient_count
        full_count = 1 + np.maximum(np.bincount(self.task.sources) - 1, 1).sum()
        if count < full_count:
            remarks.append(
                f"a linear model of these columns has {full_count:,} coefficients, but the table "
                f"has rank {count:,} with the intercept: its columns depend on each other, or its "
                f"rows are too few. The design is for the {count:,} that rows can pin down"
            )
        variances = (X @ self._to_regressors).var(axis=0)
        if faint := np.count_nonzero(variances < NEAR_DEPENDENCE):
            remarks.append(
                f"the columns nearly depend on each other: the rank is {count - faint:,} of "
                f"{count:,} but for very small differences. Those decide the design, so if they "
                "are only rounding, as in shares that add up to 1, leave a column out"
            )
        size = self.task.quotas.size
        if size < count:
            remarks.append(
                f"{size:,} rows cannot pin down the {count:,} coefficients of a linear model, so "
                "most of the variance is the prior's; choose more rows, or use fewer columns"
            )
        return remarks

    def warnings(self, chosen: list[int]) -> list[str]:
        """Return a warning if the limits had room for a full design, and yet this is none."""
        regressors = self._regressors(chosen)
        rank = np.linalg.matrix_rank(regressors, rtol=np.sqrt(RANK_TOLERANCE))
        count = self.coefficient_count
        if rank == count or self.task.quotas.size < count:
            return []
        return [
            f"The chosen rows have rank {rank:,}, and so cannot pin down all {count:,} "
            "coefficients. Choose more rows, or loosen the limits on them."
        ]


CRITERIA: dict[str, type[Criterion]] = {
    "coverage": Coverage,
    "diversity": Diversity,
    "design": Design,
}


def criterion_of(task: RowTask) -> Criterion:
    """Return the criterion that the task names."""
    return CRITERIA[task.objective](task)
