"""Locate the table in an Excel workbook (xlsx), which may have several sheets.

The table is on the sheet whose header names the *target*, the column to be predicted. If several
sheets have such a header, the user must name one. A formula is read as the value that a
spreadsheet last calculated for it.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from unicodedata import normalize

from weaksub.names import fold, listing, suggest
from weaksub.notes import Note
from weaksub.problems.readers.cells import (
    Cell,
    Row,
    check_cell_count,
    number_cell,
    too_many_cells_error,
)
from weaksub.problems.readers.guesses import Guess
from weaksub.problems.readers.header import (
    MAX_TOP_ROWS,
    LocatedTable,
    find_header,
    header_of_one_column,
    no_header_error,
)
from weaksub.problems.readers.text import MAX_BYTES
from weaksub.problems.readers.worksheet_marks import MergedCells, WorksheetMarks, read_marks
from weaksub.setting_names import setting

Worksheet = Any  # A sheet as openpyxl gives it. That library has no type annotations.

# A workbook is a zip archive of XML files, which take more room than the same table as CSV.
MAX_UNZIPPED_BYTES = 2 * MAX_BYTES

ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-Fa-f])_")


def locate_in_workbook(
    path: Path, target: str | None, wanted_title: str | None, note: Note, may_have_title: bool
) -> LocatedTable:
    """Return the table on the one sheet whose header names `target`, or that has any header.

    If `wanted_title` is given, only the sheet of that title is searched. Raise ValueError if no
    sheet or several sheets have such a header, or if the workbook is damaged or too large.
    """
    with _reporting_damage(path):
        worksheets = _open_worksheets(path)
    if wanted_title is not None:
        worksheets = _with_title(worksheets, wanted_title, path)

    top_rows: dict[str, list[Row]] = {}
    headers: dict[str, Row] = {}
    for title, worksheet in worksheets.items():
        top_rows[title] = list(islice(_read_rows(worksheet, path), MAX_TOP_ROWS))
        header = find_header(top_rows[title], target, may_have_title)
        if header is not None:
            headers[title] = header
    if not headers and target is None:
        singles = {title: header_of_one_column(rows) for title, rows in top_rows.items()}
        headers = {title: header for title, header in singles.items() if header}
    if not headers:
        raise no_header_error(path, target, top_rows.values())
    if len(headers) > 1 and target is None:
        raise ValueError(
            f"{path} has tables in the sheets {listing(headers)}; set {setting('sheet')}"
        )
    if len(headers) > 1:
        raise ValueError(
            f"{path}: '{target}' is in the sheets {listing(headers)}; set {setting('sheet')}"
        )

    title, header = headers.popitem()
    name = f"{path}, sheet '{title}'"
    with _reporting_damage(path):
        marks = read_marks(path, worksheets[title])
    _note_hidden(name, worksheets[title], marks, note)

    # A column without a name still belongs to the table if it has values.
    width = max(len(row.cells) for row in top_rows[title] if row.line >= header.line)
    header = Row(header.line, header.cells + [""] * (width - len(header.cells)))
    merged = MergedCells([cells for cells in marks.merged if cells[0] > header.line])
    rows = _read_rows(worksheets[title], path)
    return LocatedTable(
        name=name,
        header=header,
        has_rows_above_header=top_rows[title][0].line < header.line,
        rows=(Row(line, merged.fill(line, cells)) for line, cells in rows),
        guesses=[_never_calculated(name, header, j) for j in marks.uncalculated if j < width],
    )


def _note_hidden(name: str, worksheet: Worksheet, marks: WorksheetMarks, note: Note) -> None:
    """Tell the user of anything that is read although a spreadsheet does not show it."""
    if worksheet.sheet_state != "visible":
        note(f"{name}: the sheet is hidden, and was used")
    if marks.hidden_rows:
        note(f"{name}: hidden or filtered rows were used too, {marks.hidden_rows:,} of them")
    if marks.has_hidden_columns:
        note(f"{name}: hidden columns were used too, unless they are ignored")


def _never_calculated(name: str, header: Row, column: int) -> Guess:
    saw = (
        f"{name}, column '{header.cells[column]}': its formulas all hold 0, and were never "
        "calculated; open the file in a spreadsheet, and save it"
    )
    return Guess("formulas", saw, "refuse", column=column)


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """Turn any exception in the `with` block into a ValueError that calls the file unreadable.

    A damaged workbook raises a dozen kinds of exception, from deep inside zipfile, openpyxl and
    the XML parser. This package's errors, which start with the path, pass through unchanged.
    """
    try:
        yield
    except Exception as error:
        if isinstance(error, ValueError) and str(error).startswith(str(path)):
            raise
        raise ValueError(f"{path} is not a readable xlsx workbook: {error}") from None


def _open_worksheets(path: Path) -> dict[str, Worksheet]:
    """Open the workbook, unless it is too large, and return its sheets by title."""
    import openpyxl  # It is slow to import, and most jobs read no workbook.

    with zipfile.ZipFile(path) as archive:
        unzipped_bytes = sum(member.file_size for member in archive.infolist())
    if unzipped_bytes > MAX_UNZIPPED_BYTES:
        raise too_many_cells_error(path)

    # Given a path, openpyxl would refuse a file whose name does not end as a workbook's does.
    content = io.BytesIO(path.read_bytes())
    workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
    for worksheet in workbook.worksheets:
        # The size that a sheet declares is often wrong, and openpyxl would read no further.
        worksheet.reset_dimensions()
    return {worksheet.title: worksheet for worksheet in workbook.worksheets}


def _with_title(
    worksheets: dict[str, Worksheet], wanted_title: str, path: Path
) -> dict[str, Worksheet]:
    """Return the sheets that have the wanted title, apart from letter case and spacing."""
    titles = [title for title in worksheets if fold(title) == fold(wanted_title)]
    if not titles:
        suggestion = suggest(wanted_title, worksheets)
        raise ValueError(f"{path} has no sheet '{wanted_title}'; {suggestion}")
    return {title: worksheets[title] for title in titles}


def _read_rows(worksheet: Worksheet, path: Path) -> Iterator[Row]:
    """Yield the rows of a sheet that are not empty. Raise ValueError after too many cells."""
    cell_count = 0
    # openpyxl parses a sheet only as its rows are asked for, so damage may show only here.
    with _reporting_damage(path):
        for line, values in enumerate(worksheet.values, start=1):
            # A cell that has only a format may lie thousands of columns beyond the last value.
            filled = (position for position, value in enumerate(values, 1) if value is not None)
            width = max(islice(filled, len(values) - values.count(None)), default=0)
            cell_count += width
            check_cell_count(cell_count, path)
            row = Row(line, [_as_cell(value) for value in values[:width]])
            if row.count_filled() > 0:
                yield row


def unescaped(text: str) -> str:
    """Return a cell's text with the characters that a workbook spells as in "_x000D_"."""
    return ESCAPED_CONTROL.sub(lambda match: chr(int(match[1], 16)), text)


def _as_cell(value: object) -> Cell:
    """Return a number as a float, and any other value, such as a date or TRUE, as text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value)
    if value is None:
        return ""
    # A Mac may write "ë" as an "e" and a separate accent. NFC joins them into one character.
    return normalize("NFC", unescaped(str(value))).strip()
