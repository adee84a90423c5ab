"""Read a table's file into a `Sheet`: column names, and rows of raw cells.

The format is recognised by the file's first bytes, and not by its name. A cell is text, or a float
if the file stores it as a number. The module `columns` decides later what the cells mean.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from weaksub.notes import Note
from weaksub.problems.readers.cell_store import CellStore
from weaksub.problems.readers.cells import Cell, Row, StoredType, text_of
from weaksub.problems.readers.delimited import locate_in_csv
from weaksub.problems.readers.guesses import Guess, Guesses
from weaksub.problems.readers.header import LocatedTable, guesses_about_header
from weaksub.problems.readers.workbook import locate_in_workbook

SIGNATURE_BYTES = 8  # This many bytes at the start of a file tell its format.

# A zip archive, which is what an xlsx file is.
ZIP_SIGNATURE = b"PK\x03\x04"
# The byte after "PAR1" tells Parquet from a CSV file whose first column has that name.
PARQUET_SIGNATURE = b"PAR1\x15"
ARROW_SIGNATURE = b"ARROW1\0\0"

# The formats that are recognised but not read, each with what the user is told about the file.
REFUSAL_BY_SIGNATURE = {
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel file; save it as xlsx or CSV",
    b"FEA1\0": "is in the first version of Feather; save it as Parquet",
    b"\xff\xff\xff\xff": "seems to be an Arrow stream, and not an Arrow file; save it as Parquet",
}


class Sheet:
    """A table's column names and its raw cells. Positions of rows and columns count from 0.

    The constructor reads `rows` once. Each is a line number, with a cell for every column.

    Attributes
    ----------
    name : str
        What messages call the table: the file's path, and in a workbook also the sheet's title.
    header : list of str
        The name of each column, or "" for a column that has none.
    lines : list of int
        The line of the file on which each row starts, or in other formats the row's number.
    delimiter : str
        The character between two cells of a CSV file. It is "" for any other table.
    types : list of StoredType
        What the file says that each column holds. Only Parquet and Arrow files say anything.
    guesses : list of Guess
        Suspicions about single columns, which matter only if those are used.
    """

    def __init__(
        self,
        name: str,
        header: list[str],
        rows: Iterable[tuple[int, list[Cell]]],
        delimiter: str = "",
        types: list[StoredType] | None = None,
    ) -> None:
        self.name = name
        self.header = header
        self.delimiter = delimiter
        self.types = types or [StoredType.UNKNOWN] * len(header)
        self._has_types = types is not None
        self.guesses: list[Guess] = []
        self.lines: list[int] = []
        self._cells = CellStore(self._record_lines(rows), len(header))

    def _record_lines(self, rows: Iterable[tuple[int, list[Cell]]]) -> Iterator[list[Cell]]:
        """Yield the cells of each row, and append its line to `lines`."""
        for line, cells in rows:
            self.lines.append(line)
            yield cells

    @property
    def is_workbook(self) -> bool:
        """Whether the table comes from a spreadsheet, whose cells may be formulas."""
        return not self.delimiter and not self._has_types

    def column(self, position: int) -> list[Cell]:
        """Return a new list of a column's cells. To save memory, keep few such lists at a time."""
        return self._cells.column(position)

    def row(self, position: int) -> list[Cell]:
        """Return a new list of a row's cells. This is too slow to do for every row."""
        return self._cells.row(position)

    def place(self, line: int) -> str:
        """Return one of `lines` for a message: "line 3", or "row 3" in Parquet, which has none."""
        return f"row {line}" if self._has_types else f"line {line}"


def read_sheet(
    path: Path,
    target: str | None,
    note: Note,
    encoding: str | None = None,
    sheet: str | None = None,
    overrule: Sequence[str] = (),
    named: Sequence[str] = (),
) -> Sheet:
    """Read the table in a CSV file, which may be gzipped, or in an xlsx, Parquet or Arrow file.

    Parameters
    ----------
    path : Path
        The file.
    target : str or None
        The name of a column, such as the one to be predicted. The header is recognised by this
        name, or with None by its shape.
    note : callable
        Receives each remark for the user, such as that a title above the header was skipped.
    encoding : str, optional
        The encoding of a CSV file. By default it is detected.
    sheet : str, optional
        The title of the workbook's sheet to read. By default it is the sheet that has `target`.
    overrule : sequence of str
        The kinds of guess about the layout that are not to be made.
    named : sequence of str
        Columns that settings ask for. An index that pandas saved as a range is a column only then.

    Returns
    -------
    Sheet
        The header, and the rows under it that are not empty.

    Raises
    ------
    ValueError
        If the file cannot be read as a table. The message names the file, the place and the cause.
    """
    with path.open("rb") as file:
        signature = file.read(SIGNATURE_BYTES)
    for refused_signature, refusal in REFUSAL_BY_SIGNATURE.items():
        if signature.startswith(refused_signature):
            raise ValueError(f"{path} {refusal}")

    if signature.startswith((PARQUET_SIGNATURE, ARROW_SIGNATURE)):
        from weaksub.problems.readers import arrow  # It imports pyarrow, which is slow.

        typed = arrow.describe(arrow.load(path, named), path, note)
        return Sheet(str(path), typed.header, typed.rows, types=typed.types)
    guesses = Guesses(note, overrule)
    if signature.startswith(ZIP_SIGNATURE):
        table = locate_in_workbook(path, target, sheet, note, guesses.allows("title"))
    else:
        table = locate_in_csv(path, target, note, encoding, guesses.allows("title"))
    guesses.weigh(guesses_about_header(table, is_found_by_shape=target is None))
    if guesses.refusals:
        raise ValueError(guesses.refusals[0])
    return _sheet_of(table)


def _sheet_of(table: LocatedTable) -> Sheet:
    """Read the rows under the table's header, and return them as a `Sheet`."""
    names = [text_of(cell) for cell in table.header.cells]
    sheet = Sheet(table.name, names, _rows_under_header(table), table.delimiter)
    sheet.guesses = table.guesses
    if not sheet.lines:
        raise ValueError(f"{table.name} has no rows under its header")
    return sheet


def _rows_under_header(table: LocatedTable) -> Iterator[Row]:
    """Yield the rows under the table's header, each with as many cells as the header has.

    A short row is padded, since many programs leave out the empty cells at a row's end. A row
    with a filled cell beyond the header is refused. The usual cause is a delimiter inside a value,
    as in an unquoted 1,25, which pushes the later cells into the wrong columns.
    """
    width = len(table.header.cells)
    for line, cells in table.rows:
        if line <= table.header.line:
            continue
        if any(cell != "" for cell in cells[width:]):
            raise ValueError(
                f"{table.name}, line {line}: {len(cells)} cells under a header of {width}"
            )
        padding: list[Cell] = [""] * (width - len(cells))
        yield Row(line, cells[:width] + padding)
