"""From a CSV, TSV or xlsx file to a header and rows of cells."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from weaksub.names import fold, listing, suggest
from weaksub.problems.readers.text import MAX_BYTES, Note, read_text

Cell = str | float  # only a workbook knows that a cell is a number
Row = tuple[int, list[Cell]]  # with its line number

MAX_CELLS = 25_000_000
HEAD = 100  # rows searched for the header
DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class Sheet:
    name: str
    header: list[str]
    rows: list[Row]
    delimiter: str = ""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def read_sheet(
    path: Path, target: str, note: Note, encoding: str | None = None, sheet: str | None = None
) -> Sheet:
    """The header is the row that names the target, which also reveals the delimiter."""
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise ValueError(f"{path} is an old or encrypted Excel file; save it as xlsx or CSV")
    if magic == b"PK\x03\x04":
        return _read_workbook(path, target, note, sheet)

    text = normalize("NFC", read_text(path, note, encoding))  # a Mac may write ë as e and ¨
    heads = {d: list(islice(_records(text, d, path, strict=False), HEAD)) for d in DELIMITERS}
    headers = {d: row for d, head in heads.items() if (row := _header(head, target))}
    if not headers:
        raise _no_target(path, target, heads.values())
    delimiter = max(headers, key=lambda d: _filled(headers[d]))
    if text.count(delimiter) + text.count("\n") > MAX_CELLS:
        raise _too_large(path)
    records = _records(text, delimiter, path, strict=True, first=headers[delimiter][0])
    return _sheet(str(path), headers[delimiter], heads[delimiter], records, note, delimiter)


def _records(text: str, delimiter: str, path: Path, strict: bool, first: int = 1) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(".*\n|.+", text))
    reader = csv.reader(
        islice(lines, first - 1, None), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    csv.field_size_limit(MAX_BYTES)
    line = first
    try:
        for cells in reader:
            if strict and (spanned := first + reader.line_num - line) > 1 and len(cells) > 1:
                inside = sum(cell.count(delimiter) for cell in cells if "\n" in cell)
                if inside == (spanned - 1) * (len(cells) - 1):  # each line is a whole row
                    raise csv.Error(f"it joins {spanned} rows")
            if any(stripped := [cell.strip() for cell in cells]):
                yield line, [*stripped]
            line = first + reader.line_num
    except csv.Error as error:
        if strict:
            raise ValueError(f"{path}, line {line}: a quote is out of place ({error})") from None


def _read_workbook(path: Path, target: str, note: Note, wanted: str | None) -> Sheet:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES:
                raise _too_large(path)
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if wanted is not None:
            if not (named := {t: s for t, s in sheets.items() if fold(t) == fold(wanted)}):
                raise ValueError(f"{path} has no sheet '{wanted}'; {suggest(wanted, sheets)}")
            sheets = named
        for sheet in sheets.values():
            sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        heads = {title: list(islice(_cells(s.values, path), HEAD)) for title, s in sheets.items()}
        headers = {title: row for title, head in heads.items() if (row := _header(head, target))}
        if not headers:
            raise _no_target(path, target, heads.values())
        if len(headers) > 1:
            raise ValueError(f"{path}: '{target}' is in the sheets {listing(headers)}; set `sheet`")
        [(title, header)] = headers.items()
        rows = _cells(sheets[title].values, path)
        return _sheet(f"{path}, sheet '{title}'", header, heads[title], rows, note)
    except Exception as error:  # a damaged workbook raises a dozen kinds, from deep inside
        if isinstance(error, ValueError) and str(error).startswith(str(path)):
            raise
        raise ValueError(f"{path} is not a readable xlsx workbook: {error}") from None


def _cells(rows: Iterable[tuple[object, ...]], path: Path) -> Iterator[Row]:
    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return "" if value is None else normalize("NFC", str(value)).strip()

    total = 0
    for line, values in enumerate(rows, start=1):
        if (total := total + len(values)) > MAX_CELLS:
            raise _too_large(path)
        if _filled(row := (line, [cell(value) for value in values])):
            yield row


def _filled(row: Row) -> int:
    return len(row[1]) - row[1].count("")


def _header(head: list[Row], target: str) -> Row | None:
    """A title or a row of data may hold the target's name too, but is shorter or has numbers."""

    def likeness(row: Row) -> tuple[bool, int]:
        texts = [text_of(cell) for cell in row[1]]
        wordy = not any(re.fullmatch(r"[+-]?[\d.,]+", text) for text in texts)
        return wordy, max(i for i, text in enumerate(texts) if text)

    naming = [r for r in head if _filled(r) > 1 and fold(target) in map(fold, map(text_of, r[1]))]
    return max(naming, key=likeness, default=None)


def _sheet(
    name: str, header: Row, head: list[Row], rows: Iterable[Row], note: Note, delimiter: str = ""
) -> Sheet:
    start, names = header[0], [text_of(cell) for cell in header[1]]
    if head[0][0] < start:
        note(f"{name}: the header is on line {start}, and what stands above it was skipped")
    body = [row for row in rows if row[0] > start]
    if not body:
        raise ValueError(f"{name} has no rows under its header")
    for line, cells in body:
        if any(cell != "" for cell in cells[len(names) :]):
            raise ValueError(
                f"{name}, line {line}: {len(cells)} cells under a header of {len(names)}"
            )
        cells.extend([""] * (len(names) - len(cells)))
    return Sheet(name, names, body, delimiter)


def _no_target(path: Path, target: str, heads: Iterable[list[Row]]) -> ValueError:
    def named(row: Row) -> list[str]:
        return [cell for cell in row[1] if isinstance(cell, str) and any(map(str.isalpha, cell))]

    names = max((named(row) for head in heads for row in head), key=len, default=[])
    if len(names) < 2:
        return ValueError(f"{path} has no header row that names '{target}' and another column")
    return ValueError(f"{path} has no column '{target}'; {suggest(target, names)}")


def _too_large(path: Path) -> ValueError:
    return ValueError(f"{path} is larger than the limit of {MAX_CELLS:,} cells")
