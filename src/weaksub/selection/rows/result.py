"""The chosen rows with their measures, and the words in which they are reported.

A description looks like this::

    3 rows: proven best
    mean similarity to the nearest chosen row 0.912; random rows 0.771
    row 8    setosa      stands for 50 rows
    row 100  versicolor  stands for 50 rows
    row 117  virginica   stands for 50 rows
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from weaksub.algorithms.runner import Result
from weaksub.arrays import Indices
from weaksub.constraints.prices import amount, spending
from weaksub.names import listing
from weaksub.selection.rows.criteria import CRITERIA, criterion_of
from weaksub.selection.rows.features import count_duplicates
from weaksub.selection.rows.task import RowTask
from weaksub.setting_names import setting


@dataclass(frozen=True, kw_only=True)
class RowSelection(Result):
    """The rows that `select_rows` chose. Print it to see the answer in words.

    Attributes
    ----------
    selected : list of int
        The positions of the chosen rows, from 0, in the order chosen. Required rows come first.
    values : list of float
        The objective's value on the whole table, after each of those rows.
    value : float
        The objective's value for the whole set. Higher is always better.
    value_queries, independence_queries : int
        How many queries the search among the rows, or among their sample, has made.
    bound : float
        A proven upper bound on the value of every allowed set, or infinity if none is known.
    progress : list of tuple
        The value queries so far and the best value held, at each improvement during that search.
    stands_for : list of int
        For each chosen row, the number of rows to which it is the nearest chosen one, itself
        included. With groups, only the rows of its own group count.
    nearest : ndarray of int
        For each row of the table, the position of that nearest chosen row. It is -1 for a row that
        was dropped, or whose group has no chosen row.
    cost : float or None
        What the chosen rows cost together, if there is a budget.
    random_value : float
        The median value of random sets that meet the same quotas and hold the required rows.
    certificate : str
        The bound in words: "proven best", the gap to it, or "no bound is proven".
    measure : str
        What `score` is, such as "mean similarity to the nearest chosen row".
    score, random_score : float
        `value` and `random_value` in that measure. For the objective "design" it is the variance
        that is left, so lower is better.
    notes : list of str
        What was assumed or left out, and whether the search was approximate.
    summary : str
        The answer in words.

    Examples
    --------
    >>> from weaksub.selection import select_rows
    >>> result = select_rows([[0.0], [1.0], [2.5], [10.0], [11.0], [12.5], [11.1]], 2)
    >>> print(result)
    2 rows: proven best
    mean similarity to the nearest chosen row 0.9937; random rows 0.9847
    position 6  stands for 4 rows
    position 1  stands for 3 rows
    """

    stands_for: list[int]
    random_value: float
    certificate: str
    measure: str
    score: float
    random_score: float
    notes: list[str] = field(default_factory=list)
    summary: str = field(default="", repr=False)
    nearest: Indices = field(
        default_factory=lambda: np.empty(0, np.intp), repr=False, compare=False
    )
    cost: float | None = None

    def __str__(self) -> str:
        """Return the answer in words."""
        return self.summary


def describe(result: RowSelection, task: RowTask, names: Sequence[str]) -> list[str]:
    """Return a headline, the scores, a line for each chosen row, and any warnings about them.

    `names` says what to call each chosen row.
    """
    rows = np.searchsorted(task.positions, result.selected).tolist()
    scores = f"{result.measure} {format_score(result.score)}"
    scores += f"; random rows {format_score(result.random_score)}"
    if CRITERIA[task.objective].lower_is_better:
        scores += " (lower is better)"
    headline = _count_rows(len(rows))
    if task.quotas.costs is not None and task.quotas.budget is not None:
        headline += f", {spending(task.quotas.costs, task.quotas.budget, rows)}"
    return [
        f"{headline}: {result.certificate}",
        scores,
        *_row_lines(task, rows, names, result.stands_for),
        *_warnings(task, rows),
        *criterion_of(task).warnings(rows),
    ]


def format_score(score: float) -> str:
    """Return a score with four digits, or a large one in full, such as "10,001.5"."""
    return f"{score:.4g}" if score < 1000 else f"{score:,.1f}"


def _row_lines(
    task: RowTask, rows: list[int], names: Sequence[str], stands_for: list[int]
) -> list[str]:
    """Return aligned lines with each chosen row's name, its group, and the rows it stands for."""
    groups = [" ".join((task.group_name(row) or "").split()) for row in rows]
    name_width = max(map(len, names))
    group_width = max(map(len, groups))
    costs = task.quotas.costs
    prices = [] if costs is None else [amount(cost) for cost in costs[rows]]
    lines = []
    for step, count in enumerate(stands_for):
        cells = [names[step].ljust(name_width)]
        if task.group_names:
            cells.append(groups[step].ljust(group_width))
        if prices:
            cells.append(f"costs {prices[step].rjust(max(map(len, prices)))}")
        cells.append(f"stands for {_count_rows(count)}")
        if step < len(task.required):
            cells.append("(required)")
        lines.append("  ".join(cells))
    return lines


def _warnings(task: RowTask, rows: list[int]) -> list[str]:
    """Return a sentence about groups that have no chosen row, and one about equal chosen rows."""
    warnings = []
    groups = task.quotas.groups
    left_out = np.setdiff1d(np.arange(len(task.group_names)), groups[rows])
    if len(left_out) > 0:
        names = listing(task.group_names[group] for group in left_out)
        row_count = _count_rows(int(np.isin(groups, left_out).sum()))
        advice = f"{setting('minimums')} can ask for some."
        if len(task.group_names) > len(rows):
            advice = "There are more groups than chosen rows, and a row stands only for its own."
        warnings.append(
            f"No row of {names} is chosen, so none stands for their {row_count}. {advice}"
        )
    repeats = count_duplicates(np.column_stack((task.X[rows], groups[rows])))
    if repeats:
        warnings.append(f"The choice has {_count_rows(repeats)} equal to an earlier chosen one.")
    return warnings


def _count_rows(count: int) -> str:
    """Return a text such as "1 row" or "1,200 rows"."""
    return "1 row" if count == 1 else f"{count:,} rows"
