"""Turn a sheet's raw cells into `TypedColumns`, each of which holds either numbers or categories.

A `Column` is an array of floats, or a list of texts for categories. A missing value is NaN in an
array, and "" in a list.

A *role* is a setting that names a column which is not a feature: `target` (the column to be
predicted), `weights`, `cv_groups` or `cv_time`.

A *complaint* is a message about a flaw in the file. Reading goes on after a flaw where it can, and
the complaints are raised together, so that the user can mend them all at once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Indices, Mask
from weaksub.notes import Note
from weaksub.problems.readers import odd_rows
from weaksub.problems.readers.column_names import UsedColumns, find_used_columns
from weaksub.problems.readers.column_types import ColumnReader
from weaksub.problems.readers.guesses import Guesses
from weaksub.problems.readers.missing import find_missing, rows_to_keep
from weaksub.problems.readers.raw_column import RawColumn
from weaksub.problems.readers.sheet import Sheet
from weaksub.selection.encoding import Column

MAX_COMPLAINTS = 8  # An error shows this many complaints, and only counts any others.


class NamedColumn(NamedTuple):
    """A column, with its name as the file spells it."""

    name: str
    values: Column


@dataclass(frozen=True)
class TypedColumns:
    """The columns of a table, each of numbers or of categories, and all of the same length."""

    features: dict[str, Column]
    """The columns that may be chosen, by name."""
    roles: dict[str, NamedColumn]
    """The column that has each role, such as "target"."""
    ignored: list[str]
    """The names of the columns that the setting `ignore` has left out."""
    kept_rows: Indices
    """The position in the sheet of each row, since some may have been dropped."""


@dataclass(frozen=True)
class _KeptRows:
    """The rows of a sheet that go into the result, and the values that they lack."""

    positions: Indices
    """The position of each kept row in the sheet."""
    is_missing: dict[str, Mask]
    """For each column's name, whether each kept row lacks a value in that column."""


def read_columns(
    sheet: Sheet,
    roles: Mapping[str, str],
    note: Note,
    ignore: Sequence[str] = (),
    categorical: Sequence[str] = (),
    decimal: str | None = None,
    missing: str = "refuse",
    overrule: Sequence[str] = (),
) -> TypedColumns:
    """Read each column of a sheet as numbers or as categories.

    Parameters
    ----------
    sheet : Sheet
        The header and the raw cells.
    roles : mapping of str to str
        The name of the column that has each role. It may be empty.
    note : callable
        Receives each remark for the user, such as an assumption about a column.
    ignore : sequence of str
        The columns to leave out, by name or by a pattern such as "id_*".
    categorical : sequence of str
        The columns to take as categories just as they are written, by name or by pattern.
    decimal : {".", ","}, optional
        The decimal mark. By default it is inferred.
    missing : {"refuse", "drop", "impute"}
        Whether a missing value is an error, drops its row, or stays in the result. One that stays
        is filled in by `weaksub.selection`, from the training rows of each fit.
    overrule : sequence of str
        The kinds of guess about the layout that are not to be made.

    Returns
    -------
    TypedColumns
        The features, and the columns that have roles.

    Raises
    ------
    ValueError
        If the settings do not fit the header, or with one line for each complaint.
    """
    used = find_used_columns(sheet, roles, ignore, categorical, note)
    guesses = Guesses(note, overrule)
    complaints = guesses.refusals
    guesses.weigh([guess for guess in sheet.guesses if guess.column in used.positions.values()])
    kept = _choose_rows(sheet, used, missing, note, guesses)

    reader = ColumnReader(_raw_columns(sheet, used, kept), used, decimal, note)
    columns: dict[str, Column] = {}
    for raw_column in _raw_columns(sheet, used, kept):
        name = raw_column.name
        try:
            columns[name] = _insert_missing(reader.read(raw_column), kept.is_missing[name])
        except ValueError as error:
            complaints.append(str(error))

    # A total that has no label can be recognised only now that the numbers are known.
    numeric_columns = [column for column in columns.values() if not isinstance(column, list)]
    guesses.weigh(odd_rows.by_their_numbers(sheet, numeric_columns, kept.positions))

    if complaints:
        raise ValueError(_join_complaints(complaints))
    return TypedColumns(
        features={name: column for name, column in columns.items() if not used.roles_of(name)},
        roles={role: NamedColumn(name, columns[name]) for role, name in used.roles.items()},
        ignored=used.ignored,
        kept_rows=kept.positions,
    )


def _choose_rows(
    sheet: Sheet, used: UsedColumns, missing: str, note: Note, guesses: Guesses
) -> _KeptRows:
    """Return the rows to read, and add to the refusals for any row or value that is refused."""
    # A refused row is also left out of the further checks, where its words and empty cells would
    # cause a misleading complaint in every column.
    is_kept = np.ones(len(sheet.lines), dtype=bool)
    is_kept[guesses.weigh(odd_rows.by_their_words(sheet, used.categorical))] = False

    is_missing = {
        name: is_kept & find_missing(sheet, position, name in used.categorical, note)
        for name, position in used.positions.items()
    }
    if "costs" in used.roles and (lacks_cost := is_missing[used.roles["costs"]]).any():
        raise ValueError(
            f"{sheet.name}: the column '{used.roles['costs']}' lacks {lacks_cost.sum():,} of "
            f"{is_kept.sum():,} costs, the first at "
            f"{sheet.place(sheet.lines[lacks_cost.argmax()])}; 0 makes a row free"
        )
    if missing == "impute":
        values = [mask for name, mask in is_missing.items() if used.roles_of(name) <= {"target"}]
        is_empty = is_kept & np.all(values, axis=0)
        is_kept[guesses.weigh(odd_rows.without_values(sheet, is_empty))] = False
        is_missing = {name: mask & is_kept for name, mask in is_missing.items()}
    try:
        is_kept &= rows_to_keep(sheet, is_missing, set(used.roles.values()), missing, note)
    except ValueError as error:
        guesses.refusals.append(str(error))
    return _KeptRows(
        positions=np.flatnonzero(is_kept),
        is_missing={name: mask[is_kept] for name, mask in is_missing.items()},
    )


def _raw_columns(sheet: Sheet, used: UsedColumns, kept: _KeptRows) -> Iterator[RawColumn]:
    """Yield each used column with the cells of the kept rows, apart from its missing values.

    The columns are made one at a time, since all their cells together would take much memory.
    """
    lines = np.array(sheet.lines)
    for name, position in used.positions.items():
        is_read = np.zeros(len(lines), dtype=bool)
        is_read[kept.positions] = ~kept.is_missing[name]
        cells = list(compress(sheet.column(position), is_read.tolist()))
        yield RawColumn(sheet, name, sheet.types[position], cells, lines[is_read])


def _insert_missing(present_values: Column, is_missing: Mask) -> Column:
    """Return a column with NaN or "" where `is_missing` is true, and `present_values` elsewhere."""
    if isinstance(present_values, list):
        remaining = iter(present_values)
        return ["" if missing else next(remaining) for missing in is_missing.tolist()]
    column = np.full(len(is_missing), np.nan)
    column[~is_missing] = present_values
    return column


def _join_complaints(complaints: list[str]) -> str:
    """Return the first few complaints, one to a line, followed by the number of any others."""
    shown = complaints[:MAX_COMPLAINTS]
    hidden_count = len(complaints) - len(shown)
    if hidden_count > 0:
        shown.append(f"and {hidden_count:,} more")
    return "\n".join(shown)
