"""The cells and rows that a table's file holds, before any column has been given a type."""

import math
from decimal import Decimal
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

# A cell of a CSV file is always text. In other files, a cell that is stored as a number is a float.
# Text has no white space around it, and an empty cell is "".
Cell = str | float

# The largest table that is read. All of it is held in memory.
MAX_CELLS = 25_000_000

MAX_EXACT_INTEGER = 2**53  # A float cannot hold every integer beyond this one.


class StoredType(Enum):
    """What a file itself says that a column holds."""

    UNKNOWN = auto()  # CSV files and workbooks give no type to a whole column.
    NUMBERS = auto()
    TEXT = auto()
    TIMES = auto()  # Dates, times of day, or both.
    OTHER = auto()  # Lists, records or bytes, which no model can use.


class Row(NamedTuple):
    """A row of a table, with its place in the file."""

    line: int
    """The line of the file on which the row starts, or in other formats its number, from 1."""
    cells: list[Cell]

    def count_filled(self) -> int:
        """Return the number of cells that are not empty."""
        return len(self.cells) - self.cells.count("")


def number_cell(number: int | float | Decimal) -> Cell:
    """Return a float, or "" for NaN. A whole number that a float would round stays as digits."""
    if not isinstance(number, float) and abs(int(number)) > MAX_EXACT_INTEGER:
        return f"{Decimal(number):f}"
    return "" if math.isnan(number) else float(number)


def text_of(cell: Cell) -> str:
    """Return a cell as text. A whole number is written without decimals: 3.0 becomes "3"."""
    if isinstance(cell, str):
        return cell
    return repr(cell).removesuffix(".0")


def check_cell_count(count: int, path: Path) -> None:
    """Raise ValueError if `count` cells, in the file at `path`, are more than the limit."""
    if count > MAX_CELLS:
        raise too_many_cells_error(path)


def too_many_cells_error(path: Path) -> ValueError:
    """Return the error for a table that is too large to read."""
    return ValueError(f"{path} is larger than the limit of {MAX_CELLS:,} cells")
