"""Find the header of a table: the row that holds the names of the columns.

The header need not be the first row, since people put titles and remarks above it. It is
recognised by the name of the *target*, the column that the user wants to predict. Names are
compared after `fold`, which removes differences of letter case and spacing. If no column's name is
known, the header is recognised by its shape.

The *top rows* of a table are its first `MAX_TOP_ROWS` rows that are not empty. Only they are
searched.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from weaksub.names import fold, listing, suggest
from weaksub.problems.readers.cells import Row, text_of
from weaksub.problems.readers.guesses import Guess
from weaksub.problems.readers.numbers import is_number, parse_number

MAX_TOP_ROWS = 100
SCALE_TOLERANCE = 0.1

# An optional sign, and then only digits, points and commas: "7", "-0.5" or "1.200,5".
LOOKS_NUMERIC = re.compile(r"[+-]?[\d.,]+")


@dataclass(frozen=True)
class LocatedTable:
    """A table whose header has been found, and whose rows are yet to be read."""

    name: str
    """What messages call the table: the file's path, and in a workbook also the sheet's title."""
    header: Row
    has_rows_above_header: bool
    rows: Iterator[Row]
    """The rows that are not empty. They may include the header and the rows above it."""
    delimiter: str = ""
    """The character between two cells of a CSV file. It is "" for a workbook."""
    guesses: list[Guess] = field(default_factory=list)
    """Suspicions about single columns."""


def find_header(top_rows: list[Row], target: str | None, may_have_title: bool = True) -> Row | None:
    """Return the header among `top_rows`, or None if no row qualifies.

    A row qualifies if one of its cells is the name `target` and another cell is filled too.
    Several rows may qualify. Here the target is "churn", and the second row is the header::

        Target,churn            A remark, which is narrower than the header.
        age,income,churn
        41,3200,churn           A row of data, which holds numbers.

    So a row without numbers is preferred, then the widest row, and then the first. Without a
    target, the rows qualify that `_rows_shaped_like_a_header` returns.
    """
    if not may_have_title:
        top_rows = top_rows[:1]
    if target is None:
        candidates = _rows_shaped_like_a_header(top_rows)
    else:
        candidates = _rows_that_name(top_rows, target)
    return max(candidates, key=lambda row: (_has_no_numbers(row), _width(row)), default=None)


def header_of_one_column(top_rows: list[Row]) -> Row | None:
    """Return the first row, if the rows are those of a table with a single column."""
    if not top_rows or any(_width(row) > 1 for row in top_rows):
        return None
    # The same number of words in every line suggests columns with spaces between them.
    word_counts = {len(text_of(row.cells[0]).split()) for row in top_rows}
    return None if len(word_counts) == 1 and word_counts != {1} else top_rows[0]


def guesses_about_header(table: LocatedTable, is_found_by_shape: bool) -> list[Guess]:
    """Return what was assumed about the rows above the header, and any doubt that it is one.

    Whole numbers, such as years, can be names, and so can a scale, such as of wavelengths. A row of
    only other numbers is strong evidence that the file has no header.
    """
    guesses = []
    line = table.header.line
    if table.has_rows_above_header:
        saw = f"{table.name}: the header is on line {line}, and what stands above it was skipped"
        guesses.append(Guess("title", saw, "skip"))

    names = [text_of(cell) for cell in table.header.cells if cell != ""]
    numbers = [name for name in names if is_number(name)]
    if not numbers or not is_found_by_shape:
        return guesses
    place = f"{table.name}, line {line}"
    may_be_names = all(number.isdigit() for number in numbers) or _is_a_scale(numbers)
    if len(numbers) == len(names) and not may_be_names:
        saw = f"{place} holds only numbers; put a row of column names above it"
        return [*guesses, Guess("header", saw, "refuse")]
    saw = f"{place} was read as the header, although it holds numbers: {listing(numbers)}"
    return [*guesses, Guess("header", saw, "note")]


def _is_a_scale(numbers: list[str]) -> bool:
    """Return whether the numbers rise or fall in small and nearly even steps."""
    values = np.array([parse_number(number.replace(",", "."), ".") for number in numbers])
    if len(values) < 3 or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    is_even = steps.all() and np.allclose(steps[1:], steps[:-1], rtol=SCALE_TOLERANCE, atol=0)
    return bool(is_even and abs(steps[0]) < SCALE_TOLERANCE * abs(values).max())


def no_header_error(path: Path, target: str | None, searches: Iterable[list[Row]]) -> ValueError:
    """Return the error for a file in which no header names `target`.

    `searches` holds each list of top rows that was searched: one for each delimiter that was
    tried, or for each sheet of a workbook. The row with the most words is probably the header,
    so the error suggests the nearest name in that row.
    """
    words_by_row = [_cells_with_letters(row) for top_rows in searches for row in top_rows]
    if not words_by_row:
        return ValueError(f"{path} is empty: it has no header row and no data")
    if target is None:
        return ValueError(f"{path} has no header row with commas, semicolons or tabs in it")
    names = max(words_by_row, key=len, default=[])
    if len(names) < 2:
        return ValueError(f"{path} has no header row that names '{target}' and another column")
    return ValueError(f"{path} has no column '{target}'; {suggest(target, names)}")


def _rows_that_name(top_rows: list[Row], target: str) -> list[Row]:
    """Return the rows in which one cell is the name `target`, and another is filled too."""
    return [row for row in top_rows if row.count_filled() > 1 and _has_name(row, target)]


def _rows_shaped_like_a_header(top_rows: list[Row]) -> list[Row]:
    """Return the rows that could be the header, judging by which of their cells are filled.

    A header names most of the columns, which a title or a remark does not. And it stands no lower
    than the first such row that spans the table, whose width is that of most rows.
    """
    widths = Counter(_width(row) for row in top_rows if row.count_filled() > 1)
    if not widths:
        return []
    table_width = max(widths, key=lambda width: (widths[width], width))

    candidates = []
    for row in top_rows:
        names_most_columns = row.count_filled() > table_width / 2
        if names_most_columns:
            candidates.append(row)
            if _width(row) >= table_width:
                break
    return candidates


def _has_name(row: Row, name: str) -> bool:
    """Return whether one of the row's cells is `name`, apart from letter case and spacing."""
    folded_name = fold(name)
    return any(fold(text_of(cell)) == folded_name for cell in row.cells)


def _has_no_numbers(row: Row) -> bool:
    """Return whether none of the row's cells looks like a number."""
    return not any(LOOKS_NUMERIC.fullmatch(text_of(cell)) for cell in row.cells)


def _width(row: Row) -> int:
    """Return the number of cells up to and including the last one that is filled."""
    return max(position for position, cell in enumerate(row.cells, start=1) if cell != "")


def _cells_with_letters(row: Row) -> list[str]:
    """Return the row's cells that contain a letter, and so might be names of columns."""
    return [cell for cell in row.cells if isinstance(cell, str) and any(map(str.isalpha, cell))]
