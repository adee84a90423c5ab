"""Read a user's table for a choice of rows: its features, its groups, and the names of its rows.

A *position* counts the rows under the header from 0, and a row's *number* counts them from 1. Both
count the rows that are dropped for a missing value, and neither counts an empty line.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from pathlib import Path

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.constraints.prices import as_cost
from weaksub.names import Names, fold, listing, suggest
from weaksub.notes import Note
from weaksub.problems.readers.built_in import built_in_sheet
from weaksub.problems.readers.cells import StoredType, text_of
from weaksub.problems.readers.columns import TypedColumns, read_columns
from weaksub.problems.readers.sheet import read_sheet
from weaksub.selection.rows.preparation import RowData
from weaksub.setting_names import setting

# A misspelt name of a row is compared with at most so many names, since comparing is slow.
MAX_NAMES_TO_SUGGEST = 20_000
PLAIN_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


@dataclass(frozen=True)
class TableFile:
    """What it takes to find a row in the user's file again."""

    name: str
    """What messages call the table: its path, with a workbook's sheet, or its built-in name."""
    path: Path | None
    """The file, or None for a built-in table."""
    checksum: str | None
    encoding: str | None
    """The encoding that the user has named, if any."""
    delimiter: str
    """The character between two cells of a CSV file. It is "" for any other table."""
    header: list[str]
    lines: Indices
    """The line on which the row at each position starts."""
    id_column: int | None
    """The place in `header` of the column that names the rows."""


@dataclass(frozen=True)
class RowTable:
    """A table that has been read."""

    file: TableFile
    data: RowData
    ids: list[str] | None
    """The cell of the column ``id`` at each position, or None if there is no such column."""

    def label(self, position: int) -> str:
        """Return what the results call a row."""
        return row_label(position, self.ids[position] if self.ids else "")

    def find(self, references: list[str]) -> dict[int, str]:
        """Return the label of each row that the setting ``require`` names, by its position."""
        if not references:
            return {}
        if self.ids is None:
            positions = [self._find_by_number(reference) for reference in references]
        else:
            positions = _find_by_id(references, self.ids)
        return {position: self.label(position) for position in positions}

    def _find_by_number(self, reference: str) -> int:
        """Return the position of the row that is named as in "12" or "row 12"."""
        number = reference.removeprefix("row ")
        row_count = len(self.file.lines)
        if not (number.isdecimal() and 1 <= int(number) <= row_count):
            raise ValueError(
                f"require: '{reference}' is not a row's number, from 1 to {row_count:,}. "
                f"To name rows by a column, set {setting('id')}"
            )
        return int(number) - 1


def row_label(position: int, id_cell: str) -> str:
    """Return a row's name on one line, or else its number as in "row 12"."""
    return " ".join(id_cell.split()) or f"row {position + 1}"


def checksum_of(path: Path) -> str:
    """Return the SHA-256 checksum of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _find_by_id(references: list[str], ids: list[str]) -> list[int]:
    """Return the position of the one row that each reference names."""
    wanted = set(map(fold, references))
    matches = defaultdict(list)
    for position, name in enumerate(map(fold, ids)):
        if name in wanted:
            matches[name].append(position)

    positions = []
    for reference in references:
        # As with the names of columns, letter case and spacing matter only to tell two apart.
        similar = matches[fold(reference)]
        rows = [position for position in similar if ids[position] == reference] or similar
        if not rows:
            hint = suggest(reference, ids[:MAX_NAMES_TO_SUGGEST])
            raise ValueError(f"require: no row is named '{reference}'; {hint}")
        if len(rows) > 1:
            numbers = listing(position + 1 for position in rows)
            raise ValueError(
                f"require: '{reference}' names the rows {numbers}. Make the names unique, or put "
                f"the column under {setting('ignore')} in place of {setting('id')}, "
                "and give the rows' numbers"
            )
        positions.append(rows[0])
    return positions


class RowReader:
    """Opens the file at `path`, or with None the built-in table `source`.

    The other arguments are the settings of `Rows`, and `note` passes a remark on to the user.
    `named` holds the names of the columns that any setting asks for.
    """

    def __init__(
        self,
        source: str,
        path: Path | None,
        by: str | None,
        encoding: str | None,
        sheet: str | None,
        note: Note,
        overrule: Sequence[str] = (),
        named: Sequence[str] = (),
    ) -> None:
        self._overrule = overrule
        self._path = path
        self._by = by
        self._encoding = encoding
        self._note = note
        if path is None:
            self._checksum = None
            self._sheet = built_in_sheet(source)
        else:
            self._checksum = checksum_of(path)
            self._sheet = read_sheet(path, by, note, encoding, sheet, overrule, named)
        self._names = column_names(self._sheet.header)

    def read(
        self,
        id_name: str | None,
        costs_name: str | None,
        ignore: list[str],
        categorical: list[str],
        decimal: str | None,
        missing: str,
    ) -> RowTable:
        """Return the table. The arguments are the settings of `Rows`."""
        sheet = self._sheet
        id_column = None
        ids = None
        if id_name:
            id_column = self._find_column(id_name, "id")
            ids = self._read_ids(id_column)
            ignore = [*ignore, self._names[id_column]]

        roles = {"by": self._by} if self._by else {}
        if costs_name:
            roles["costs"] = costs_name
        table = read_columns(
            sheet, roles, self._reword, ignore, categorical, decimal, missing, self._overrule
        )
        text_columns = [name for name, cells in table.features.items() if isinstance(cells, list)]
        if text_columns:
            self._note(f"{sheet.name}: read as categories: {listing(text_columns, 20)}")

        file = TableFile(
            name=sheet.name,
            path=self._path,
            checksum=self._checksum,
            encoding=self._encoding,
            delimiter=sheet.delimiter,
            header=sheet.header,
            lines=np.array(sheet.lines),
            id_column=id_column,
        )
        groups = self._read_groups(table) if self._by else None
        costs = self._read_costs(table) if costs_name else None
        data = RowData(table.features, table.kept_rows, groups, len(sheet.lines), costs)
        return RowTable(file, data, ids)

    def _read_costs(self, table: TypedColumns) -> Floats:
        """Return the cost of each kept row."""
        sheet = self._sheet
        _, cells = table.roles["costs"]
        places = (f"{sheet.name}, {sheet.place(sheet.lines[row])}" for row in table.kept_rows)
        return np.array([as_cost(cell, place) for cell, place in zip(cells, places, strict=True)])

    def _reword(self, text: str) -> None:
        """Pass on a note of the shared reader, which expects a model to be trained."""
        self._note(text.replace("the training rows' mean", "their column's mean"))

    def _find_column(self, name: str, setting: str) -> int:
        """Return the place of the one column that a setting names."""
        try:
            places = Names(self._names).find(name, setting)
        except ValueError as error:
            raise ValueError(f"{self._sheet.name}: {error}") from None
        if len(places) > 1:
            raise ValueError(f"{self._sheet.name}: {setting}: {len(places)} columns match '{name}'")
        return places[0]

    def _read_ids(self, place: int) -> list[str]:
        """Return the name of each row. Tell the user if some rows have none, or share one."""
        ids = [text_of(cell) for cell in self._sheet.column(place)]
        about = f"{self._sheet.name}, column '{self._names[place]}'"
        if self._sheet.types[place] is StoredType.OTHER:
            raise ValueError(f"{about}: its type, {ids[0]}, cannot name the rows")
        counts = Counter(ids)
        if counts.pop("", 0):
            self._note(f"{about}: a row without a name is called by its number")
        repeated = [name for name, count in counts.items() if count > 1]
        if repeated:
            self._note(f"{about}: several rows share each of the names {listing(repeated)}")
        return ids

    def _read_groups(self, table: TypedColumns) -> list[str]:
        """Return the label of each kept row's group."""
        name, values = table.roles["by"]
        labels = values if isinstance(values, list) else list(map(text_of, values.tolist()))
        self._note_similar_labels(name, labels)
        return labels

    def _note_similar_labels(self, name: str, labels: list[str]) -> None:
        """Tell the user of the first two groups that differ as little as "Bern" and "bern." do."""
        first_spellings: dict[str, str] = {}
        for label in dict.fromkeys(labels):
            essence = fold(label).rstrip(".,;:")
            if PLAIN_NUMBER.fullmatch(label):
                essence = str(Decimal(label).normalize(Context(prec=len(label))))
            first = first_spellings.setdefault(essence, label)
            if first != label:
                about = f"{self._sheet.name}, column '{name}'"
                self._note(f"{about}: '{first}' and '{label}' were read as two groups")
                return


def column_names(header: list[str]) -> list[str]:
    """Return what settings and messages call each column, such as "column 3" if it has no name."""
    return [name or f"column {number}" for number, name in enumerate(header, start=1)]
