"""Read a few rows of the user's file again, with their cells as they are there.

The shared readers tidy what they read: they strip spaces, join accents to their letters, and turn
true into 1. The chosen rows are handed back without any of that.
"""

import csv
import io
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path
from typing import Any

from weaksub.notes import discard_note
from weaksub.problems.readers.built_in import built_in_sheet
from weaksub.problems.readers.cells import text_of
from weaksub.problems.readers.delimited import LINE
from weaksub.problems.readers.sheet import SIGNATURE_BYTES, ZIP_SIGNATURE
from weaksub.problems.readers.text import MAX_BYTES, read_text
from weaksub.problems.readers.workbook import unescaped
from weaksub.problems.readers.worksheet_marks import MergedCells, read_marks
from weaksub.problems.rows.reader import TableFile, checksum_of


def original_cells(file: TableFile, positions: list[int]) -> list[list[str]]:
    """Return the rows at these positions, each with a text for every column of the header."""
    path = file.path
    if path is None:
        sheet = built_in_sheet(file.name)
        return [[text_of(cell) for cell in sheet.row(position)] for position in positions]
    if checksum_of(path) != file.checksum:
        raise ValueError(f"{path} has changed since it was read; run again")

    with path.open("rb") as stream:
        signature = stream.read(SIGNATURE_BYTES)
    lines = file.lines[positions].tolist()
    if file.delimiter:
        rows = _from_csv(read_text(path, discard_note, file.encoding), file.delimiter, lines)
    elif signature.startswith(ZIP_SIGNATURE):
        rows = _from_workbook(path, file.name, file.lines[0], lines)
    else:
        rows = _from_arrow(path, file.header, positions)

    # A row may leave out the empty cells at its end, or have more of them than the header.
    width = len(file.header)
    return [row[:width] + [""] * (width - len(row)) for row in rows]


def _from_csv(text: str, delimiter: str, lines: list[int]) -> list[list[str]]:
    """Return the rows that start on these lines of a CSV file."""
    wanted = set(lines)
    matches = enumerate(islice(LINE.finditer(text), max(lines)), start=1)
    offsets = {line: match.start() for line, match in matches if line in wanted}
    csv.field_size_limit(MAX_BYTES)

    def parse(offset: int, skip_spaces: bool) -> list[str]:
        """Return the row that starts at this place in the text."""
        following_lines = (match.group() for match in LINE.finditer(text, offset))
        return next(csv.reader(following_lines, delimiter=delimiter, skipinitialspace=skip_spaces))

    rows = []
    for line in lines:
        # Spaces at the start of a cell are kept, unless they hide an opening quote: 1, "a, b".
        with_spaces = parse(offsets[line], skip_spaces=False)
        without_spaces = parse(offsets[line], skip_spaces=True)
        agree = [cell.strip() for cell in with_spaces] == [cell.strip() for cell in without_spaces]
        rows.append(with_spaces if agree else without_spaces)
    return rows


def _from_workbook(
    path: Path, table_name: str, first_line: int, lines: list[int]
) -> list[list[str]]:
    """Return these rows of the workbook's sheet that `table_name` ends with."""
    import openpyxl  # It is slow to import.

    workbook = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    [worksheet] = [w for w in workbook.worksheets if table_name == f"{path}, sheet '{w.title}'"]
    worksheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    wanted = set(lines)
    numbered_rows = enumerate(islice(worksheet.rows, max(lines)), start=1)
    ranges = [cells for cells in read_marks(path, worksheet).merged if cells[0] >= first_line]
    wanted.update(top for top, _, _ in ranges)
    merged = MergedCells(ranges)
    rows = {
        line: merged.fill(line, [_workbook_text(cell) for cell in cells])
        for line, cells in numbered_rows
        if line in wanted
    }
    return [rows[line] for line in lines]


def _workbook_text(cell: Any) -> str:
    """Return the value of one of openpyxl's cells as text."""
    from openpyxl.styles.numbers import is_datetime

    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return unescaped(value)
    # A workbook stores a day as its midnight, and only the cell's format says which is meant.
    is_midnight = isinstance(value, datetime) and value.time() == time()
    if is_midnight and is_datetime(cell.number_format.lower()) == "date":
        value = value.date()
    return _as_text(value)


def _from_arrow(path: Path, header: list[str], positions: list[int]) -> list[list[str]]:
    """Return the rows at these positions of a Parquet or Arrow file."""
    # These import pyarrow, which is slow.
    import pyarrow as pa

    from weaksub.problems.readers.arrow import PANDAS_ROW_LABELS, load, values_of

    table = load(path, header)
    columns = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if name.startswith(PANDAS_ROW_LABELS):
            continue
        values = [values_of(column.slice(position, 1))[0] for position in positions]
        if pa.types.is_floating(column.type):
            # As one of Python's floats, the 32-bit number 0.1 would print as 0.10000000149011612.
            own_type = column.type.to_pandas_dtype()
            values = [None if value is None else own_type(value) for value in values]
        columns.append([_as_text(value) for value in values])
    return [list(cells) for cells in zip(*columns, strict=True)]


def _as_text(value: object) -> str:
    """Return a typed value as text: nothing for None, and a date or a time in ISO's form."""
    if value is None:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value)
