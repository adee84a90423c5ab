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
from dataclasses import dataclass
from pathlib import Path

from weaksub.names import fold, listing, suggest
from weaksub.notes import Note
from weaksub.problems.readers.cells import Row, text_of
from weaksub.problems.readers.numbers import is_number

MAX_TOP_ROWS = 100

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


def find_header(top_rows: list[Row], target: str | None) -> Row | None:
    """Return the header among `top_rows`, or None if no row qualifies.

    A row qualifies if one of its cells is the name `target` and another cell is filled too.
    Several rows may qualify. Here the target is "churn", and the second row is the header::

        Target,churn            A remark, which is narrower than the header.
        age,income,churn
        41,3200,churn           A row of data, which holds numbers.

    So a row without numbers is preferred, then the widest row, and then the first. Without a
    target, the rows qualify that `_rows_shaped_like_a_header` returns.
    """
    if target is None:
        candidates = _rows_shaped_like_a_header(top_rows)
    else:
        candidates = _rows_that_name(top_rows, target)
    return max(candidates, key=lambda row: (_has_no_numbers(row), _width(row)), default=None)


def check_guessed_header(table: LocatedTable, note: Note) -> None:
    """Tell the user if a header that was found by its shape alone may be a row of data.

    Whole numbers, such as years, can be names. A ValueError is raised if the row has only numbers
    and some of them are not whole, since the file then has no header at all.
    """
    names = [text_of(cell) for cell in table.header.cells if cell != ""]
    numbers = [name for name in names if is_number(name)]
    if not numbers:
        return
    place = f"{table.name}, line {table.header.line}"
    if len(numbers) == len(names) and not all(number.isdigit() for number in numbers):
        raise ValueError(f"{place} holds only numbers; put a row of column names above it")
    note(f"{place} was read as the header, although it holds numbers: {listing(numbers)}")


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
        return ValueError(f"{path} has no header row that names at least two columns")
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
