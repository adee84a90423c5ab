"""Decide whether each column of a table holds numbers or categories, and read it as such.

The *target* is the column to be predicted. A *fold column* is one that `cv_groups` or `cv_time`
names, by which the rows are divided into the folds of cross-validation. A column with neither of
these roles, nor that of `weights`, is a *feature*.

The *decimal mark* is the character before a number's decimals: a point or a comma.
"""

from collections.abc import Iterable

import numpy as np

from weaksub.arrays import Floats
from weaksub.notes import Note
from weaksub.problems.readers.cells import StoredType
from weaksub.problems.readers.column_names import UsedColumns
from weaksub.problems.readers.numbers import DECIMAL_MARKS, parse_under_each_mark
from weaksub.problems.readers.numeric_columns import note_if_identifier, read_numeric_column
from weaksub.problems.readers.raw_column import RawColumn
from weaksub.problems.readers.text_columns import (
    check_not_identifiers,
    ignore_or_declare,
    read_text_column,
)
from weaksub.selection.encoding import Column
from weaksub.setting_names import setting


class ColumnReader:
    """Reads each of a table's columns as numbers or as categories.

    The constructor first tries to parse all the columns as numbers, because one column can settle
    the decimal mark of another: beside a column that holds "0,5", the cell "1.234" means 1234.
    `decimal` is the mark that the user has set, if any.
    """

    def __init__(
        self, columns: Iterable[RawColumn], used: UsedColumns, decimal: str | None, note: Note
    ) -> None:
        self._used = used
        self._note = note
        # A string with one character for each mark that a column may use.
        self._allowed_marks = DECIMAL_MARKS if decimal is None else decimal

        # For each column's name, its values under each decimal mark that fits all its cells.
        self._parsed: dict[str, dict[str, Floats]] = {}
        # The marks that the file is known to use, because they alone fit some column.
        self._proven_marks: set[str] = set()
        for column in columns:
            may_be_numbers = column.stored_type in (StoredType.UNKNOWN, StoredType.NUMBERS)
            if column.name in used.categorical or not may_be_numbers:
                continue
            values_by_mark = parse_under_each_mark(column.cells, self._allowed_marks)
            self._parsed[column.name] = values_by_mark
            if len(values_by_mark) == 1:
                self._proven_marks.update(values_by_mark.keys())

    def read(self, column: RawColumn) -> Column:
        """Return the column's numbers or categories. Raise ValueError if it is neither.

        Each column can be read only once, since its parsed values are then let go to save memory.
        """
        if column.stored_type is StoredType.OTHER:
            cause = f"is a type that holds neither numbers nor text; {setting('ignore')} the column"
            raise ValueError(column.about_cell(0, cause))
        if column.name in self._used.categorical:
            return column.texts()
        values_by_mark = self._parsed.pop(column.name, {})
        if values_by_mark:
            return self._read_numbers(column, values_by_mark)
        return self._read_text(column)

    def _read_numbers(self, column: RawColumn, values_by_mark: dict[str, Floats]) -> Column:
        """Return a column whose cells are all numbers."""
        roles = self._used.roles_of(column.name)
        if roles == {"by"}:
            return column.texts()
        # Names such as 1.1 and 1.10, or two of 17 digits, differ although their floats do not.
        if roles == {"cv_groups"}:
            texts = column.texts()
            counts = [len(np.unique(values)) for values in values_by_mark.values()]
            if min(counts) < len(set(texts)):
                return texts
        values = read_numeric_column(column, values_by_mark, self._proven_marks, self._note)
        if not roles:
            note_if_identifier(column, values, self._note)
        return values

    def _read_text(self, column: RawColumn) -> Column:
        """Return a column in which some cell is not a plain number."""
        roles = self._used.roles_of(column.name)
        is_target = "target" in roles
        # Dates and identifiers are refused in a feature, but they are what a fold column is for.
        # If the user names the target as a fold column too, it is still read as a target.
        is_fold_column = "cv_groups" in roles or "cv_time" in roles
        # The same goes for the column `by`, whose values group the rows that are to be chosen.
        if (is_fold_column or "by" in roles) and not is_target:
            return column.texts()

        if column.stored_type is StoredType.TIMES:
            cause = f"is a date or a time; convert it to a number, {ignore_or_declare()}"
            raise ValueError(column.about_cell(0, cause))
        if column.stored_type is StoredType.TEXT:
            texts = column.texts()
            if texts and not is_target:
                check_not_identifiers(column, level_count=len(set(texts)))
            return texts
        return read_text_column(
            column, self._allowed_marks, self._proven_marks, is_target, self._note
        )
