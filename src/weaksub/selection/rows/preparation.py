"""Check a question about rows, and turn it into a `RowTask`.

A *position* counts all the rows of the user's table from 0. A ``note`` is a function that passes a
remark on to the user.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weaksub.arrays import Floats, Indices, as_count
from weaksub.constraints.budget import Budget
from weaksub.constraints.prices import check_affordable, check_both_given
from weaksub.names import listing, suggest
from weaksub.selection.encoding import Column
from weaksub.selection.rows.criteria import CRITERIA, criterion_of
from weaksub.selection.rows.features import count_duplicates, standardize
from weaksub.selection.rows.quotas import Quota, Quotas, places_in_group, read_quotas
from weaksub.selection.rows.task import PRIOR_VARIANCE, RowTask
from weaksub.setting_names import setting

# The seed of the sample and of the swaps, where the user has no way to set one.
DEFAULT_SEED = 0

# Of a longer table, only a sample is searched by swaps. Coverage takes time quadratic in the rows.
MAX_SEARCHED_ROWS = 25_000

# A sample has at least this many rows for each one that is chosen, or that a minimum asks for.
SAMPLED_PER_CHOSEN = 4
# However small a group is, a sample has this many of its rows, unless the groups are too many.
SAMPLED_PER_GROUP = 50


@dataclass(frozen=True)
class RowData:
    """The rows of a user's table, without those that were dropped for a missing value."""

    columns: Mapping[str, Column]
    """The columns that describe the rows. A missing value that is left will be imputed."""
    positions: Indices
    """The position of each row in the user's table, in ascending order."""
    group_labels: Sequence[Hashable] | None
    """The label of each row's group, or None if there are no groups."""
    table_length: int
    """The number of rows in the user's table, with the dropped ones."""
    costs: Floats | None = None
    """The cost of each row, if there is a budget."""


@dataclass(frozen=True)
class RowQuestion:
    """What the user asks of a table. The fields are the arguments of `select_rows`."""

    size: int | None
    objective: str
    minimums: Quota
    capacities: Quota | None
    required: Mapping[int, str]
    """The position of each required row, and what messages call it."""
    prior: float = PRIOR_VARIANCE
    noise: float = 1.0
    budget: float | None = None


def prepare_task(
    data: RowData, question: RowQuestion, rng: np.random.Generator, note: Callable[[str], None]
) -> RowTask:
    """Return the task, or raise a ValueError that says why the question has no answer."""
    if question.objective not in CRITERIA:
        hint = suggest(question.objective, CRITERIA)
        raise ValueError(f"unknown objective '{question.objective}'; {hint}")
    quotas, group_names = _checked_quotas(data, question)
    required = _required_rows(data, question, quotas, group_names)
    if data.costs is not None and question.budget is not None:
        quotas = _with_budget(quotas, data.costs, question.budget, required)

    features = standardize(data.columns, note)
    duplicates = count_duplicates(features.X)
    if duplicates:
        note(
            f"duplicate rows: {duplicates:,} of {len(features.X):,} equal an earlier row in all "
            "the columns that are compared. Each counts, and each may be chosen"
        )

    task = RowTask(
        objective=question.objective,
        X=features.X,
        sources=features.sources,
        column_names=features.names,
        positions=data.positions,
        quotas=quotas,
        group_names=group_names,
        required=required,
        pool=_choose_pool(quotas, required, CRITERIA[question.objective].sample_size, rng),
        prior=question.prior,
        noise=question.noise,
        table_length=data.table_length,
    )
    if task.is_sampled:
        note(
            f"the search was approximate: it began with a sample of {len(task.pool):,} of the "
            f"{len(task.X):,} rows. The answer's value is exact, and is that of the whole table"
        )
    for remark in criterion_of(task).remarks():
        note(remark)
    return task


def _checked_quotas(data: RowData, question: RowQuestion) -> tuple[Quotas, list[str]]:
    """Return the quotas and the names of the groups, if some set of rows can meet them."""
    row_count = len(data.positions)
    check_both_given(data.costs, question.budget)
    has_budget = question.budget is not None
    size = row_count
    if question.size is not None or not has_budget:
        size = as_count(question.size, "the number of rows to choose")
    if size == 0:
        raise ValueError("the number of rows to choose must be at least 1")
    if size > row_count and not has_budget:
        raise ValueError(f"{size:,} rows are asked for, but the table has only {row_count:,}")

    if data.group_labels is None:
        if question.minimums or question.capacities is not None:
            raise ValueError(
                f"{setting('minimums')} and {setting('capacities')} need "
                f"{setting('by')}, which gives the groups"
            )
        quotas, _ = read_quotas([0] * row_count, size, 0, None, has_budget)
        return quotas, []
    quotas, labels = read_quotas(
        data.group_labels, size, question.minimums, question.capacities, has_budget
    )
    return quotas, [str(label) for label in labels]


def _with_budget(quotas: Quotas, costs: Floats, budget: float, required: list[int]) -> Quotas:
    """Return the quotas with the budget, if that pays for the minimums and the required rows."""
    check_affordable(costs, budget)
    quotas = replace(quotas, costs=costs, budget=budget)
    constraint = quotas.matroid(np.arange(len(costs)))
    if not constraint.is_independent(required):
        raise ValueError(f"require: {constraint._conflict(required)}")
    return replace(quotas, size=min(quotas.size, Budget(costs, budget).rank))


def _required_rows(
    data: RowData, question: RowQuestion, quotas: Quotas, group_names: list[str]
) -> list[int]:
    """Return the task's rows that are required, if they were kept and fit into the quotas."""
    positions = np.array(list(question.required), dtype=np.intp)
    dropped = positions[~np.isin(positions, data.positions)].tolist()
    if dropped:
        names = listing(question.required[position] for position in dropped)
        verb = "was" if len(dropped) == 1 else "were"
        raise ValueError(f"require: {names} {verb} dropped for a missing value")
    rows = np.searchsorted(data.positions, positions)
    if len(rows) > quotas.size:
        raise ValueError(f"require: it has {len(rows):,} rows, but {quotas.size:,} are asked for")

    taken = np.bincount(quotas.groups[rows], minlength=len(quotas.minimums))
    overfull = np.flatnonzero(taken > quotas.capacities)
    if len(overfull) > 0:
        group = overfull[0]
        raise ValueError(
            f"require: {taken[group]:,} of its rows are from '{group_names[group]}', "
            f"whose capacity is {quotas.capacities[group]:,}"
        )
    lacking = np.maximum(quotas.minimums - taken, 0).sum()
    if len(rows) + lacking > quotas.size:
        raise ValueError(
            f"require: it takes {len(rows):,} of the {quotas.size:,} places, "
            f"and the minimums need {lacking:,} more"
        )
    return rows.tolist()


def _choose_pool(
    quotas: Quotas, required: list[int], sample_size: int, rng: np.random.Generator
) -> Indices:
    """Return all the rows, or of a long table a sample that leaves every quota a choice."""
    row_count = len(quotas.groups)
    if row_count <= MAX_SEARCHED_ROWS:
        return np.arange(row_count)

    # Take the first rows of a random order, and the first few of each group as well.
    sample_size = max(sample_size, SAMPLED_PER_CHOSEN * quotas.size)
    shuffled = rng.permutation(row_count)
    groups = quotas.groups[shuffled]
    per_group = min(SAMPLED_PER_GROUP, sample_size // (2 * len(quotas.minimums)))
    fewest = np.maximum(SAMPLED_PER_CHOSEN * quotas.minimums, per_group)
    is_sampled = places_in_group(groups) < fewest[groups]
    is_sampled[:sample_size] = True

    # One allowed set joins them, so that the sample can fill every place whatever the capacities.
    return np.union1d(shuffled[is_sampled], quotas.random_rows(required, rng))
