"""`select_rows`: choose the best rows of an array or a frame, in one call."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from weaksub.algorithms.arguments import as_generator
from weaksub.arrays import as_elements
from weaksub.selection.rows.criteria import criterion_of
from weaksub.selection.rows.inputs import read_rows
from weaksub.selection.rows.preparation import RowQuestion, prepare_task
from weaksub.selection.rows.procedure import finish
from weaksub.selection.rows.quotas import Quota
from weaksub.selection.rows.result import RowSelection, describe


def select_rows(
    X: Any,
    k: int | None = None,
    by: Any = None,
    minimums: Quota = 0,
    capacities: Quota | None = None,
    objective: str = "coverage",
    require: Iterable[int] = (),
    missing: str = "refuse",
    random_state: int | np.random.Generator | None = 0,
    costs: Any = None,
    budget: float | None = None,
) -> RowSelection:
    """Choose the k best rows of a table, with a minimum and a capacity for each group of rows.

    The columns are standardized, so their units do not matter, and a text column counts as one
    feature. Greedy finds a first set, which a few seconds of swaps then improve. Beyond 25,000
    rows the search starts from a sample, so that time and memory grow linearly.

    Parameters
    ----------
    X : array-like of shape (rows, columns), or a frame of pandas, polars or Arrow
        The table. Every column but `by` and `costs` describes the rows, so leave out any id.
    k : int, optional
        How many rows to choose, with the required ones. Under a budget it is the most that may be
        chosen, and may be left out.
    by : str or sequence, optional
        The groups: the name of a column, or a label for each row.
    minimums : int or mapping, default 0
        The fewest rows to take from a group: one number for all, or ``{label: number}``.
    capacities : int or mapping, optional
        The most rows to take from a group, in the same form. By default there is no limit.
    objective : {"coverage", "diversity", "design"}, default "coverage"
        "coverage" picks rows such that every row is near a chosen one of its own group.
        "diversity" picks rows that are far apart, by the log-determinant. "design" picks the rows
        whose outcomes would best pin down a linear model with an intercept (A-optimal design).
    require : iterable of int, default ()
        The positions of rows that must be chosen, such as an earlier result's `selected`.
    missing : {"refuse", "drop", "impute"}, default "refuse"
        Whether a missing value is an error, drops its row, or counts as its column's mean. Under
        the last two, a row without a group is dropped. Positions still count the dropped rows.
    random_state : int, numpy.random.Generator or None, default 0
        The source of the search's random choices, and of the random rows that it is compared with.
    costs : str or sequence, optional
        The name of a column of costs, or a cost for each row.
    budget : float, optional
        The most that the chosen rows may cost together.

    Returns
    -------
    RowSelection
        A `weaksub.Result`, whose `selected` holds the positions of the chosen rows. It also tells
        how many rows each stands for, the certificate, and the value of random rows.

    Raises
    ------
    ValueError
        If the table cannot be read, or no set of k rows meets the quotas and `require`.

    Warns
    -----
    UserWarning
        For each of the result's `notes`, such as that a constant column was left out.

    Examples
    --------
    Choose six irises, of which at least three are of the species 0:

    >>> from sklearn.datasets import load_iris
    >>> from weaksub.selection import select_rows
    >>> irises = load_iris(as_frame=True).frame.drop_duplicates()
    >>> result = select_rows(irises, 6, by="target", minimums={0: 3})
    >>> irises.iloc[result.selected]["target"].tolist().count(0)
    3
    >>> sum(result.stands_for), result.value > result.random_value
    (149, True)

    Add two more to that choice:

    >>> select_rows(irises, 8, by="target", require=result.selected).selected[:6] == result.selected
    True
    """
    notes: list[str] = []
    try:
        data = read_rows(X, by, costs, missing, notes.append)
        required = _required(require, data.table_length)
        question = RowQuestion(k, objective, minimums, capacities, required, budget=budget)
        task = prepare_task(data, question, as_generator(random_state), notes.append)
    finally:  # A note may explain an error.
        for note in notes:
            warnings.warn(note, UserWarning, stacklevel=2)

    result = finish(criterion_of(task), [], math.inf, as_generator(random_state))
    names = [f"position {position}" for position in result.selected]
    return replace(result, notes=notes, summary="\n".join(describe(result, task, names)))


def _required(require: Iterable[int], row_count: int) -> dict[int, str]:
    """Return the checked positions of the required rows, each with its name in messages."""
    try:
        positions = as_elements(require, row_count)
    except ValueError as error:
        raise ValueError(f"require takes positions of rows: {error}") from None
    return {position: f"position {position}" for position in positions}
