"""What a worksheet's XML says beyond its values, which openpyxl's quick reader passes over."""

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Some programs put a prefix such as "x:" before each tag's name.
HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\b[^>]*\shidden=.(?:1|true)")
HIDDEN_COLUMN = re.compile(rb"<(?:\w+:)?col\b[^>]*\shidden=.(?:1|true)")
MERGED_RANGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*ref=.([A-Z]+)(\d+):[A-Z]+(\d+)")
# A cell with a formula: the letters of its column, and the value that is stored for it.
FORMULA_CELL = re.compile(
    rb"\sr=.([A-Z]+)\d+[^>]*>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*<(?:\w+:)?v>([^<]*)"
)
ASKS_FOR_CALCULATION = re.compile(rb"fullCalcOnLoad=.(?:1|true)")


@dataclass(frozen=True)
class WorksheetMarks:
    """Lines count from 1, and columns from 0."""

    hidden_rows: int
    has_hidden_columns: bool
    merged: list[tuple[int, int, int]]
    """The first line, the last line and the first column of each merged range of several rows."""
    uncalculated: list[int]
    """The columns whose formulas all hold 0, in a workbook that asks to be calculated."""


def read_marks(path: Path, worksheet: Any) -> WorksheetMarks:
    """Return the marks of one of openpyxl's read-only sheets."""
    from openpyxl.utils import column_index_from_string  # openpyxl is slow to import.

    with zipfile.ZipFile(path) as archive:
        xml = archive.read(worksheet._worksheet_path)
        books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        asks = any(ASKS_FOR_CALCULATION.search(archive.read(name)) for name in books)

    def position(letters: bytes) -> int:
        return int(column_index_from_string(letters.decode())) - 1

    stored = defaultdict(set)
    if asks:
        for match in FORMULA_CELL.finditer(xml):
            stored[match[1]].add(match[2])
    ranges = [(int(top), int(end), position(left)) for left, top, end in MERGED_RANGE.findall(xml)]
    return WorksheetMarks(
        hidden_rows=len(HIDDEN_ROW.findall(xml)),
        has_hidden_columns=bool(HIDDEN_COLUMN.search(xml)),
        merged=[(top, end, column) for top, end, column in ranges if end > top],
        uncalculated=[position(letters) for letters in stored if stored[letters] == {b"0"}],
    )


class MergedCells:
    """Repeats the value of a merged range in each of its rows. Pass it the rows in order."""

    def __init__(self, merged: list[tuple[int, int, int]]) -> None:
        self._starting = defaultdict(list)
        for top, end, column in merged:
            self._starting[top].append((end, column))
        self._open: dict[int, tuple[int, Any]] = {}  # By column: the last line, and the value.

    def fill(self, line: int, cells: list[Any]) -> list[Any]:
        """Return the row's cells, with the values of the ranges that reach into it."""
        for end, column in self._starting.get(line, ()):
            self._open[column] = (end, cells[column] if column < len(cells) else "")
        for column, (end, value) in self._open.items():
            if line <= end and value != "":
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
        return cells
