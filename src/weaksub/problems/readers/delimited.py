"""Locate the table in a CSV file, whose delimiter may be a comma, a semicolon, a tab or a bar.

The delimiter is found together with the header, which is the row that names the *target*, the
column to be predicted. If the target is "outcome", the line `id;dose;outcome` has a cell of that
name only when it is split at semicolons. Counting characters would be less sure, because in such
a file every number may have a decimal comma. Without a target, the delimiter is the one that splits
the most rows into as many cells as the header has.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from weaksub.notes import Note
from weaksub.problems.readers.cells import Cell, Row, check_cell_count
from weaksub.problems.readers.header import (
    MAX_TOP_ROWS,
    LocatedTable,
    find_header,
    header_of_one_column,
    no_header_error,
)
from weaksub.problems.readers.numbers import is_number
from weaksub.problems.readers.text import MAX_BYTES, read_text

DELIMITERS = ",;\t|"  # If two of them fit equally well, the earlier one is taken.

CODE_FENCE = "```"  # It stands above and below a table that was copied from Markdown.

# A line with its line feed, or a last line that has none.
LINE = re.compile(".*\n|.+")


def locate_in_csv(
    path: Path, target: str | None, note: Note, encoding: str | None, may_have_title: bool
) -> LocatedTable:
    """Find the delimiter and the header of a CSV file, and return the table under that header.

    Raise ValueError if no header names `target`, or if the file has too many cells.
    """
    # A Mac may write "ë" as an "e" and a separate accent. NFC joins them into one character.
    text = normalize("NFC", read_text(path, note, encoding))
    if text.startswith(CODE_FENCE):  # The opening fence will be skipped as a title is.
        text = text.rstrip().removesuffix(CODE_FENCE)

    top_rows: dict[str, list[Row]] = {}
    headers: dict[str, Row] = {}
    for delimiter in DELIMITERS:
        top_rows[delimiter] = _read_top_rows(text, delimiter, path)
        header = find_header(top_rows[delimiter], target, may_have_title)
        if header is not None:
            headers[delimiter] = header
    if target is None and (single := header_of_one_column(top_rows[";"])):
        # Commas that stand only inside numbers, and not in the first line, are decimal marks.
        are_numbers = all(is_number(row.cells[0]) for row in top_rows[";"][1:])
        if not headers:
            headers = {",": single}
        elif list(headers) == [","] and are_numbers and len(top_rows[","][0].cells) == 1:
            headers = {";": single}
    if not headers:
        raise no_header_error(path, target, top_rows.values())

    if target is None:
        headers = _best_fitting(headers, top_rows)

    # If several delimiters give a header, take the one that gives the most column names.
    delimiter = max(headers, key=lambda candidate: headers[candidate].count_filled())
    header = headers[delimiter]

    # Each cell ends at a delimiter or a line feed, so the cells can be counted without parsing.
    check_cell_count(text.count(delimiter) + text.count("\n"), path)

    return LocatedTable(
        name=str(path),
        header=header,
        has_rows_above_header=top_rows[delimiter][0].line < header.line,
        # Strict parsing starts at the header, since a title above it may use quotes freely.
        rows=_parse_rows(text, delimiter, path, strict=True, first_line=header.line),
        delimiter=delimiter,
    )


def _best_fitting(headers: dict[str, Row], top_rows: dict[str, list[Row]]) -> dict[str, Row]:
    """Return those headers, by delimiter, that have the most rows of their own length."""
    fitting_rows = {
        delimiter: sum(len(row.cells) == len(header.cells) for row in top_rows[delimiter])
        for delimiter, header in headers.items()
    }
    best = max(fitting_rows.values())
    return {delimiter: row for delimiter, row in headers.items() if fitting_rows[delimiter] == best}


def _read_top_rows(text: str, delimiter: str, path: Path) -> list[Row]:
    """Return the first rows of `text`, as far as they can be parsed with this delimiter.

    The delimiter is only a guess, so a row that cannot be parsed just ends the list.
    """
    top_rows = []
    with suppress(ValueError):
        for row in islice(_parse_rows(text, delimiter, path, strict=False), MAX_TOP_ROWS):
            top_rows.append(row)
    return top_rows


def _parse_rows(
    text: str, delimiter: str, path: Path, strict: bool, first_line: int = 1
) -> Iterator[Row]:
    """Yield the rows of `text` that are not empty, from the line `first_line` on.

    If `strict` is true, a misplaced quote raises a ValueError that names `path` and the line.
    Otherwise the csv module reads past it as well as it can.
    """
    # The lines are cut out one at a time, since a list of them would be a second copy of the text.
    lines = (match.group() for match in LINE.finditer(text))
    reader = csv.reader(
        islice(lines, first_line - 1, None),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=strict,
    )
    csv.field_size_limit(MAX_BYTES)  # By default, the csv module refuses very long cells.

    line = first_line
    try:
        for fields in reader:
            # A row takes several lines if one of its quoted cells holds a line break.
            next_line = first_line + reader.line_num
            line_count = next_line - line
            if strict and line_count > 1 and _is_joined_rows(fields, line_count, delimiter):
                raise csv.Error(f"it joins {line_count} rows")
            cells: list[Cell] = [field.strip() for field in fields]
            if any(cells):
                yield Row(line, cells)
            line = next_line
    except csv.Error as error:
        raise ValueError(f"{path}, line {line}: a quote is out of place ({error})") from None


def _is_joined_rows(fields: list[str], line_count: int, delimiter: str) -> bool:
    """Return whether a row that takes `line_count` lines is several rows, joined by stray quotes.

    Here quotes are used as ditto marks. This is valid CSV for a single row, whose first cell runs
    from one quote to the other, so a row of data would vanish unnoticed::

        ",1.5,yes
        ",2.5,no

    The sign of this mistake is that the cells with line breaks hold exactly the delimiters that
    the vanished rows would need. A true cell of several lines, such as a comment, rarely does.
    """
    if len(fields) <= 1:
        return False
    delimiters_per_row = len(fields) - 1
    vanished_rows = line_count - 1
    quoted_delimiters = sum(field.count(delimiter) for field in fields if "\n" in field)
    return quoted_delimiters == vanished_rows * delimiters_per_row
