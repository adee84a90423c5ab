"""Find the labelled summary rows of a table.

A *summary row* holds a statistic of other rows, and has a *label* that says so. Fitted as data, it
would be a gross outlier. This table ends with one::

    name,dose,weight
    Ada,1,60
    Max,2,80
    Total,3,140

A label alone proves little. "Max" is also a name, and "average" may be a level of a rating. So a
row with such a label is only a *suspect*, and counts as a summary row in two cases:

- Its label is unmistakable, by its wording and its place in the table.
- Its numbers really are that statistic of other rows, and so are those of every row with the label.

Labels are matched after `fold`, which puts them in lower case. Rows and columns are referred to by
their positions, from 0. The module `totals` finds sums that have no label.
"""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from weaksub.arrays import Indices
from weaksub.names import fold
from weaksub.problems.readers.numbers import DECIMAL_MARKS, parse_number
from weaksub.problems.readers.sheet import Sheet
from weaksub.problems.readers.totals import MAX_MAGNITUDE, rounding_tolerance

MaskedArray = Any  # An array of `np.ma`, in which the cells that are not numbers are masked.

FOOT_ROWS = 4  # The rows that count as the table's end, with room for more summaries or a footnote.
MAX_LABEL_LENGTH = 60  # Only the start of a long cell is searched for a statistic's name.

# A whole label that is the usual name of a statistic: "total", "std. dev." or "mean (n=4):".
STANDARD_LABEL = re.compile(
    r"""
    (
        (grand[ ])?totals? | sum | mean | average | median | variance
        | summe | gesamt(ergebnis)? | mittelwert            # German.
        | st(an)?d(ard)?\.?[ ]?dev(iation|\.)? | stdev      # Spellings of "standard deviation".
    )
    ([ ]?\(.*\))?                                           # A remark in parentheses.
    :?
    """,
    re.VERBOSE,
)

# A whole label that means "subtotal", in English, German or French, with an optional colon.
SUBTOTAL_LABEL = re.compile(r"(sub[- ]?totals?|zwischensumme|sous-total):?")


@dataclass(frozen=True)
class Statistic:
    """A statistic that a summary row may hold."""

    names: str
    """A regular expression for the words, in English and German, that name the statistic."""
    formulas: list[Callable[..., Any]]
    """Each way to compute it. A variance, for example, may divide by n or by n - 1."""
    min_rows: int = 2
    """The fewest rows of which it is recognised as the statistic."""


STATISTICS = (
    Statistic(r"(sub)?totals?|sum|(zwischen)?summe|gesamt|ergebnis", [np.ma.sum]),
    Statistic(r"mean|avg|average|mittelwert", [np.ma.mean]),
    Statistic(r"median", [np.ma.median]),
    Statistic(r"sd|std|stdev|deviation", [np.ma.std, partial(np.ma.std, ddof=1)]),
    Statistic(r"var|variance", [np.ma.var, partial(np.ma.var, ddof=1)]),
    Statistic(r"n|count|anzahl", [np.ma.count]),
    # A row of data may well equal the minimum or the maximum of a few other rows by chance.
    Statistic(r"min|minimum", [np.ma.min], min_rows=5),
    Statistic(r"max|maximum", [np.ma.max], min_rows=5),
)

# The name of any statistic, with no letter, digit or hyphen next to it. This is found in
# "north total", but not in "summer" or "max-planck".
_ALL_NAMES = "|".join(statistic.names for statistic in STATISTICS)
STATISTIC_NAME = re.compile(rf"(?<![\w-])(?:{_ALL_NAMES})(?![\w-])")


def find_summary_rows(
    sheet: Sheet, numeric_columns: list[int], categorical: set[str]
) -> dict[int, str]:
    """Return the label of each summary row, by the row's position.

    `categorical` names the columns that the user has declared to hold categories. Their cells are
    never taken for labels.
    """
    suspects = _find_suspects(sheet, numeric_columns, categorical)
    return _confirm_suspects(suspects, sheet, numeric_columns)


def _find_suspects(
    sheet: Sheet, numeric_columns: list[int], categorical: set[str]
) -> dict[str, list[int]]:
    """Return each label that might mark a summary row, with the rows in which it stands.

    Labels are looked for in the columns of text. The first column is searched even if it is
    numeric, since people write "Total" under a column of years or of row numbers.
    """
    suspects: dict[str, list[int]] = defaultdict(list)
    for column, name in enumerate(sheet.header):
        may_hold_labels = column == 0 or column not in numeric_columns
        if name in categorical or not may_hold_labels:
            continue
        cells = sheet.column(column)
        labels = {cell for cell in set(cells) if isinstance(cell, str) and _may_be_label(cell)}
        if not labels:
            continue
        for row, cell in enumerate(cells):
            if cell in labels:
                suspects[str(cell)].append(row)
    return suspects


def _may_be_label(text: str) -> bool:
    """Return whether `text` is, or contains, the name of a statistic."""
    folded = fold(text)
    return bool(
        STANDARD_LABEL.fullmatch(folded)
        or SUBTOTAL_LABEL.fullmatch(folded)
        or STATISTIC_NAME.search(folded[:MAX_LABEL_LENGTH])
    )


def _confirm_suspects(
    suspects: dict[str, list[int]], sheet: Sheet, numeric_columns: list[int]
) -> dict[int, str]:
    """Return the label of each suspect that is indeed a summary row, by the row's position."""
    if not suspects:
        return {}
    all_suspect_rows = [row for suspect_rows in suspects.values() for row in suspect_rows]
    checker = _StatisticChecker(sheet, numeric_columns, all_suspect_rows)

    summary_labels = {}
    for label, suspect_rows in suspects.items():
        # Among many rows of the level "average", one may equal a mean by chance. So the numbers
        # are proof only if every row with the label holds the statistic.
        is_summary = _is_unmistakable(label, suspect_rows, sheet) or all(
            checker.holds_named_statistic(row, label) for row in suspect_rows
        )
        if is_summary:
            for row in suspect_rows:
                summary_labels[row] = label
    return summary_labels


def _is_unmistakable(label: str, suspect_rows: list[int], sheet: Sheet) -> bool:
    """Return whether `label`, which stands in `suspect_rows`, marks summaries whatever they hold.

    "Subtotal" always does. A standard label such as "Total" does if it occurs only once, as the
    first filled cell of the table's first row or of one of its last rows.
    """
    folded = fold(label)
    if SUBTOTAL_LABEL.fullmatch(folded):
        return True
    if len(suspect_rows) > 1 or not STANDARD_LABEL.fullmatch(folded):
        return False
    row = suspect_rows[0]
    is_at_an_end = row == 0 or row >= len(sheet.lines) - FOOT_ROWS
    first_filled_cell = next(cell for cell in sheet.row(row) if cell != "")
    return is_at_an_end and first_filled_cell == label


class _StatisticChecker:
    """Checks whether the numbers of a suspect are a statistic of the rows of data.

    The *rows of data* are all the rows that are not suspects. The suspects cut them into *blocks*
    of consecutive rows, such as the rows of one region above the label "North total".
    """

    def __init__(self, sheet: Sheet, numeric_columns: list[int], suspect_rows: list[int]) -> None:
        self._sheet = sheet
        self._numeric_columns = numeric_columns
        self._data_rows = np.setdiff1d(range(len(sheet.lines)), suspect_rows)
        # A new block starts wherever the positions of the rows of data skip a suspect.
        block_starts = np.flatnonzero(np.diff(self._data_rows) > 1) + 1
        self._blocks = np.split(self._data_rows, block_starts)
        self._numbers_by_mark: dict[str, MaskedArray] = {}

    def holds_named_statistic(self, row: int, label: str) -> bool:
        """Return whether the row holds a statistic that `label` names, in every numeric column.

        It may be the statistic of the block above the row, of the block below, or of all the rows
        of data. The decimal mark is not known yet, so both marks are tried.
        """
        candidates = product(self._summarizable_rows(row), _statistics_in(label), DECIMAL_MARKS)
        for summarized_rows, statistic, mark in candidates:
            if len(summarized_rows) < statistic.min_rows:
                continue
            numbers = self._numbers(mark)
            written = numbers[row]
            if written.count() < 2:  # A single number could agree by chance.
                continue
            tolerance = rounding_tolerance(written.compressed())
            for formula in statistic.formulas:
                computed = formula(numbers[summarized_rows], axis=0)
                if abs(computed - written).max() <= tolerance:
                    return True
        return False

    def _summarizable_rows(self, row: int) -> list[Indices]:
        """Return the sets of rows that `row` might sum up: the adjacent blocks, and all data."""
        if len(self._data_rows) == 0:
            return []
        block_below = bisect(self._blocks, row, key=lambda block: block[0])
        block_above = max(block_below - 1, 0)
        return [*self._blocks[block_above : block_below + 1], self._data_rows]

    def _numbers(self, mark: str) -> MaskedArray:
        """Return the numeric columns of all the rows, parsed once under the decimal mark."""
        if mark not in self._numbers_by_mark:
            values = np.empty((len(self._sheet.lines), len(self._numeric_columns)))
            for position, column in enumerate(self._numeric_columns):
                values[:, position] = [parse_number(c, mark) for c in self._sheet.column(column)]
            np.clip(values, -MAX_MAGNITUDE, MAX_MAGNITUDE, out=values)
            self._numbers_by_mark[mark] = np.ma.masked_invalid(values, copy=False)
        return self._numbers_by_mark[mark]


def _statistics_in(label: str) -> list[Statistic]:
    """Return the statistics whose names occur in `label` as whole words."""
    folded = fold(label)
    return [statistic for statistic in STATISTICS if re.search(rf"\b({statistic.names})\b", folded)]
