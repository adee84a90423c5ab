"""One-hot encoding: from a table's named columns to a matrix of numbers.

A column of the table holds either numbers or text. The *levels* of a text column are its distinct
values, and each level becomes a column of the matrix that is 1 in the rows with that level.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats, Indices, Matrix, check_size

# A missing value is NaN in a column of numbers, and the empty string in a column of text.
Column = Floats | list[str]
MISSING_TEXT = ""

# A column 1, 2, ..., n is taken for row numbers only in a table of at least so many rows. In a
# shorter one, such numbers may well be doses or years.
MIN_ROWS_OF_ROW_NUMBERS = 21


@dataclass(frozen=True)
class EncodedTable:
    """A table as a matrix of numbers, with the origin of each column of the matrix."""

    X: Matrix
    """The matrix. A missing value of a text column is NaN in the columns of all its levels."""
    source_columns: Indices
    """For each column of X, the position of the table's column that it comes from."""
    names: list[str]
    """The name of each column of X: "age" for numbers, and "site=Bern" for a level."""
    levels: dict[str, list[str]]
    """The levels of each text column, by the column's name, in the order of their columns in X."""
    text_columns: list[Indices]
    """For each text column, the columns of X that hold its levels."""


def of_numbers(X: Matrix, names: list[str]) -> EncodedTable:
    """Return a matrix, dense or sparse, as a table that has no text."""
    return EncodedTable(X, np.arange(len(names)), names, levels={}, text_columns=[])


def one_hot(
    columns: Mapping[str, Column], n_rows: int, known_levels: Mapping[str, list[str]] | None = None
) -> EncodedTable:
    """Return the columns as one matrix, in which each text column has a column for each level.

    `known_levels` gives the levels of an earlier table, to encode new rows in the same way. Any
    other level is then 0 in all its text column's columns.

    A ValueError is raised if there are no columns, or if the matrix would be too large.
    """
    if not columns:
        raise ValueError("no column is left to choose from")

    # Lay out the matrix first, so that its size is checked before any memory is taken.
    levels: dict[str, list[str]] = {}
    first_position: dict[str, int] = {}
    names: list[str] = []
    source_columns: list[int] = []
    for source, (name, column) in enumerate(columns.items()):
        if isinstance(column, list):
            levels[name] = _levels_of(column) if known_levels is None else known_levels[name]
            new_names = [f"{name}={level}" for level in levels[name]]
        else:
            new_names = [name]
        first_position[name] = len(names)
        names += new_names
        source_columns += [source] * len(new_names)
    check_size(n_rows, len(names))

    X = np.zeros((n_rows, len(names)))
    for name, column in columns.items():
        first = first_position[name]
        if isinstance(column, list):
            _fill_indicators(X[:, first : first + len(levels[name])], column, levels[name])
        else:
            X[:, first] = column
    text_columns = [first_position[name] + np.arange(len(levels[name])) for name in levels]
    return EncodedTable(X, np.array(source_columns, dtype=np.intp), names, levels, text_columns)


def _levels_of(cells: list[str]) -> list[str]:
    """Return a text column's levels in sorted order, or one empty level if all are missing."""
    levels = sorted(set(cells) - {MISSING_TEXT})
    return levels or [MISSING_TEXT]


def _fill_indicators(indicators: Floats, cells: list[str], levels: list[str]) -> None:
    """Write a text column into a matrix of zeros that has a column for each of its levels."""
    position_of = {level: position for position, level in enumerate(levels)}
    positions = np.array([position_of.get(cell, -1) for cell in cells], dtype=np.intp)
    rows_of_known_levels = np.flatnonzero(positions >= 0)
    indicators[rows_of_known_levels, positions[rows_of_known_levels]] = 1
    is_missing = [cell == MISSING_TEXT for cell in cells]
    indicators[is_missing] = np.nan
