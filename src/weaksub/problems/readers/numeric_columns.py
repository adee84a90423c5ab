"""Settle the values of a column whose cells are all numbers, and check them.

The *decimal mark* is the character before the decimals: a point or a comma. The other of the two
may separate thousands, so "1.234" may mean a little over one, or over a thousand. A column's
`values_by_mark` holds its values under each mark that makes all its cells numbers.

A column in which only one mark fits, as the point does in "0.5", *proves* that the file uses that
mark. `proven_marks` holds the marks that the table's columns prove.
"""

import re

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import listing
from weaksub.notes import Note
from weaksub.problems.readers.numbers import unit_signs
from weaksub.problems.readers.raw_column import RawColumn
from weaksub.selection.encoding import MIN_ROWS_OF_ROW_NUMBERS
from weaksub.setting_names import setting

# One to three digits, a point or a comma, and exactly three more digits: "1.234" or "-12,500".
THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?\d{1,3}[.,]\d{3}")


def read_numeric_column(
    column: RawColumn, values_by_mark: dict[str, Floats], proven_marks: set[str], note: Note
) -> Floats:
    """Return the column's values under the right decimal mark.

    Raise ValueError if the column mixes units, such as $ and €, if nothing shows which mark is
    right, or if a number is too large for a float.
    """
    signs = unit_signs(column.cells)
    if len(signs) > 1:
        raise ValueError(column.about_column(f"its numbers mix units: {listing(signs)}"))

    if len(values_by_mark) == 1:
        [values] = values_by_mark.values()
    else:
        values = values_by_mark["."]
        # The mark matters only if it changes a value. For whole numbers like "12", it does not.
        is_ambiguous = values != values_by_mark[","]
        if is_ambiguous.any():
            mark = _choose_decimal_mark(column, int(is_ambiguous.argmax()), proven_marks, note)
            values = values_by_mark[mark]

    is_finite = np.isfinite(values)
    if not is_finite.all():
        raise ValueError(column.about_cell(int(is_finite.argmin()), "is too large"))
    _note_thousands(column, values, note)
    return values


def note_if_identifier(column: RawColumn, values: Floats, note: Note) -> None:
    """Tell the user if the values are consecutive numbers, in any order, as identifiers are."""
    if len(values) < MIN_ROWS_OF_ROW_NUMBERS:
        return
    ascending = np.sort(values)
    if (ascending[1:] == ascending[:-1] + 1).all():
        note(
            column.about_column(
                f"it numbers the rows; {setting('ignore')} it if it is an identifier"
            )
        )


def _choose_decimal_mark(
    column: RawColumn, ambiguous_cell: int, proven_marks: set[str], note: Note
) -> str:
    """Return the decimal mark of a column that has different values under the two marks.

    `ambiguous_cell` is the position of a cell such as "1.234", which messages show as an example.
    Raise ValueError if neither the other columns nor the kind of file settle the question.
    """
    if len(proven_marks) == 1:
        [mark] = proven_marks
        return mark

    # A file with commas between its cells has decimal points, unless the column shows a comma.
    texts = column.texts()
    delimiter = column.sheet.delimiter
    if delimiter == "," and not any("," in text for text in texts):
        return "."

    # Spreadsheets put semicolons between cells in the countries that write a decimal comma. If
    # every cell has the file's usual mark, the column was probably formatted with three decimals.
    # A thousands separator would be absent from the smaller numbers, as in "1.200" and "980".
    usual_mark = "," if delimiter == ";" else "."
    if all(usual_mark in text for text in texts):
        note(column.about_cell(ambiguous_cell, f"was read with '{usual_mark}' as its decimal mark"))
        return usual_mark

    point = setting("decimal", '"."')
    comma = setting("decimal", '","')
    cause = (
        f"may have decimals or thousands; set {point} if a half is written 0.5 in this file, "
        f"or {comma} if it is written 0,5"
    )
    raise ValueError(column.about_cell(ambiguous_cell, cause))


def _note_thousands(column: RawColumn, values: Floats, note: Note) -> None:
    """Tell the user of the first cell like "1.234" that was read as 1234, in case that is wrong."""
    for position in np.flatnonzero(np.abs(values) >= 1000).tolist():
        cell = column.cells[position]
        if isinstance(cell, str) and THOUSANDS_OR_DECIMALS.fullmatch(cell):
            note(column.about_cell(position, f"was read as {values[position]:.0f}"))
            return
