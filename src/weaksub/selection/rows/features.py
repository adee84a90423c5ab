"""Turn a table's columns into a matrix in which distances do not depend on the columns' units.

Every column ends up with mean 0 and variance 1. A text column has an indicator for each of its
values, and those are scaled together to a total variance of 1, so that it counts as one feature.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.names import listing
from weaksub.selection.encoding import MIN_ROWS_OF_ROW_NUMBERS, Column, one_hot

# Values that differ by no more than this fraction of their size differ only by rounding.
ROUNDING = 1e-15
SINGLE_ROUNDING = 2e-7  # The same, for 32-bit floats.

# Standardized values keep this many decimals. A change of units alters only later ones, which
# would otherwise decide between rows that are equally good.
DECIMALS = 10

# This finds names such as "id", "sample_id", "PatientID", "barcode" and R's "rownames".
IDENTIFIER_NAME = re.compile(r"(?i:(\b|_)(id|no|nr|key)\.?|code|rownames)$|[a-z]I[dD]$")


@dataclass(frozen=True)
class Standardized:
    """A table as a matrix of standardized numbers."""

    X: Floats
    """The matrix, in which a missing value has become its column's mean, which is 0."""
    sources: Indices
    """For each column of X, the position in `names` of the table's column that it comes from."""
    names: list[str]
    """The table's columns, without the constant ones."""


def standardize(columns: Mapping[str, Column], note: Callable[[str], None]) -> Standardized:
    """Return the columns as one standardized matrix. Constant ones are left out, with a note.

    A ValueError is raised if a value is infinite, or if no column varies.
    """
    varying = {name: column for name, column in columns.items() if _varies(name, column)}
    if not varying:
        raise ValueError("no column is left that tells the rows apart")
    constant = [name for name in columns if name not in varying]
    if constant:
        note(f"left out, because they are constant: {listing(constant)}")

    for name, column in varying.items():
        if _is_like_an_identifier(name, column):
            note(f"the column '{name}' may be an identifier; if so, leave it out of the comparison")

    row_count = len(next(iter(varying.values())))
    encoded = one_hot(varying, row_count)
    X = np.ascontiguousarray(encoded.X)
    starts = np.searchsorted(encoded.source_columns, np.arange(len(varying) + 1))
    for source in range(len(varying)):
        place = slice(starts[source], starts[source + 1])
        X[:, place] = _standardize_block(X[:, place])
    return Standardized(X, encoded.source_columns, list(varying))


def _varies(name: str, column: Column) -> bool:
    """Return whether a column has two different values. Raise a ValueError for an infinite one."""
    if isinstance(column, list):
        return len(set(column) - {""}) > 1
    if np.isinf(column).any():
        raise ValueError(f"the column '{name}' holds an infinite value")
    present = column[~np.isnan(column)]
    if len(present) == 0:
        return False
    half_range = present.max() / 2 - present.min() / 2  # The halves cannot overflow.
    rounding = SINGLE_ROUNDING if _has_single_precision(present) else ROUNDING
    return bool(half_range > rounding * np.abs(present).max())


def _has_single_precision(values: Floats) -> bool:
    """Return whether the values were once 32-bit floats. Whole numbers may just be exact."""
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all() and (values % 1).any())


def _is_like_an_identifier(name: str, column: Column) -> bool:
    """Return whether a column of distinct whole numbers has the name of an identifier.

    Consecutive numbers do not count, since the readers have told the user of those.
    """
    if isinstance(column, list) or not IDENTIFIER_NAME.search(name):
        return False
    steps = np.diff(np.sort(column))
    were_noted = len(column) >= MIN_ROWS_OF_ROW_NUMBERS and (steps == 1).all()
    return bool((column == column.round()).all() and (steps > 0).all() and not were_noted)


def _standardize_block(block: Floats) -> Floats:
    """Return the columns with mean 0 and a total variance of 1 over the rows that have a value."""
    is_missing = np.isnan(block[:, 0])
    # A first scaling keeps the squares of very large or very small units within a float's range.
    # It is by a power of two, which rounds nothing.
    _, exponent = np.frexp(np.nanmax(np.abs(block)))
    block = np.ldexp(block, -exponent)

    block -= np.nanmean(block, axis=0)
    block[is_missing] = 0
    total_variance = np.square(block).sum() / np.count_nonzero(~is_missing)
    block /= np.sqrt(total_variance)
    return block.round(DECIMALS)


def count_duplicates(X: Floats) -> int:
    """Return how many rows of the matrix equal an earlier row."""
    # Rows that differ get different sums with weights that have no pattern. The sums are built a
    # column at a time, since a matrix product may round two equal rows differently.
    weights = np.random.default_rng(0).uniform(1, 2, size=(X.shape[1],))
    sums = np.zeros(len(X))
    for column, weight in zip(X.T, weights, strict=True):
        sums += weight * column
    return len(X) - len(np.unique(sums))
