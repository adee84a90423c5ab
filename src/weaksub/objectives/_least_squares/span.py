"""The span of the chosen columns, kept as an orthonormal basis by Gram-Schmidt orthogonalization.

Write x⊥ for the part of a column x that lies outside the span. Least squares gains ⟨x⊥, y⟩² / |x⊥|²
by adding x. This module keeps what does not depend on the target y: the basis, and |x⊥|² for every
column. The states for one target and for several add the rest.

Here a vector's *square* is its squared length. When the basis gains a vector q, each |x⊥|² falls by
⟨x, q⟩². That is cheap, but subtracting nearly equal numbers loses digits. So a square that has
fallen far is called *stale*, and is computed again from its column.
"""

import math
from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._design.columns import Columns
from weaksub.objectives.allowance import Allowance
from weaksub.objectives.base import GrowingMatrix, State

# A square is stale once it is below this fraction of its last exact value.
STALE_FRACTION = 1e-4
NEVER_STALE = -np.inf  # The threshold of a column that can gain nothing any more.

# A projection that leaves less than this fraction of a column's square has cancelled digits, and
# is repeated. Twice is enough for orthogonality to working precision.
REPROJECT_FRACTION = 0.25

WORK_PER_PROJECTION = 8  # For each row, to project one column on one vector.


class NewColumn(NamedTuple):
    """A column x that has just extended the span."""

    number: int
    """Its position in X."""
    coordinates: Floats
    """Its inner product with each vector that the basis had before."""
    outside_length: float
    """|x⊥|, before it joined."""


class SpanState(State):
    """Least squares at a set S, as far as it does not depend on the target.

    Adding an element updates only the basis and the value. A subclass updates the quantities of all
    the other columns later, when gains or swaps are asked for.

    Parameters
    ----------
    X : Columns
        The columns. Any intercept, sample weights and ridge are already built into them.
    min_squares : ndarray
        For each column, the |x⊥|² at or below which it counts as linearly dependent.
    blocks : list of ndarray, or None
        The columns of each element, or None if the elements are the columns.

    Attributes
    ----------
    basis : GrowingMatrix
        Its rows are an orthonormal basis of the span.
    basis_columns : list of int
        The column that gave each of those rows. A dependent column gives none.
    newest_column : NewColumn or None
        The last column that was added on its own.
    squares : ndarray
        |x⊥|² for each column, as of the first `vectors_applied` vectors of the basis.
    stale_squares : ndarray
        For each column, the value below which its square is stale.
    """

    def __init__(self, X: Columns, min_squares: Floats, blocks: list[Indices] | None) -> None:
        self.X = X
        self.allowance = Allowance()
        self.min_squares = min_squares
        self.blocks = blocks

        self.basis = GrowingMatrix(X.row_count)
        self.basis_columns: list[int] = []
        self.explained_square = 0.0
        self.newest_column: NewColumn | None = None

        self.squares = X.squares.copy()
        self.stale_squares = stale_thresholds(self.squares, min_squares)
        self.vectors_applied = 0

    @property
    def value(self) -> float:
        """The explained sum of squares f(S)."""
        return self.explained_square

    @abstractmethod
    def _explain(self, vectors: Floats) -> float:
        """Take in the rows of `vectors` as new basis vectors, and return what they add to f."""

    def add(self, element: int) -> None:
        """Put an element, which is a column or a block of columns, into S."""
        if self.blocks:
            self.add_columns(self.blocks[element])
        else:
            self._add_column(element)

    def add_columns(self, columns: Indices) -> None:
        """Extend the span by several columns."""
        size = len(self.basis_columns) + len(columns)
        self.allowance.spend(WORK_PER_PROJECTION * self.X.row_count * size * len(columns))
        # From an empty span, one QR factorization is faster, unless a column is dependent.
        if not self.basis_columns and 1 < len(columns) <= self.X.row_count:
            Q, R = np.linalg.qr(self.X.take(columns).T)
            if (R.diagonal() ** 2 > self.min_squares[columns]).all():
                self._extend_basis(columns.tolist(), Q.T)
                return
        for column in columns.tolist():
            self._add_column(column)

    def _add_column(self, column: int) -> None:
        """Extend the span by one column, unless it is linearly dependent on the span."""
        x = self.X.take([column])  # This is a matrix of one row, as the basis takes them.
        coordinates = x @ self.basis.matrix.T
        outside = x - coordinates @ self.basis.matrix
        square = np.vdot(outside, outside)
        if square < REPROJECT_FRACTION * self.X.squares[column]:
            outside = self._outside_span(outside)
            square = np.vdot(outside, outside)
        if square > self.min_squares[column]:
            length = math.sqrt(square)
            self._extend_basis([column], outside / length)
            self.newest_column = NewColumn(column, coordinates[0], length)

    def _extend_basis(self, columns: list[int], vectors: Floats) -> None:
        """Append the orthonormal vectors that the columns gave."""
        self.explained_square += self._explain(vectors)
        self.basis.extend(vectors)
        self.basis_columns += columns
        self.stale_squares.put(columns, NEVER_STALE)

    def _single_gains(self, columns: Indices, numerators: Floats) -> Floats:
        """Return the gain of each column x on its own, given that gain times |x⊥|²."""
        squares = self.squares[columns]
        squares[squares <= self.min_squares[columns]] = np.inf  # A dependent column gains 0.
        return numerators / squares

    def _outside_span(self, vectors: Floats) -> Floats:
        """Return a vector, or each row of a matrix, less its projection onto the span."""
        return vectors - (vectors @ self.basis.matrix.T) @ self.basis.matrix


def stale_thresholds(squares: Floats, min_squares: Floats) -> Floats:
    """Return the level below which each freshly computed square will have become stale."""
    return np.where(squares > min_squares, STALE_FRACTION * squares, NEVER_STALE)
