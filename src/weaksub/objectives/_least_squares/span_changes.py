"""How a span would change: what a block of columns would add, and what a member would take away.

As in `span`, x⊥ is the part of a column x that lies outside the span of the chosen columns.
"""

from dataclasses import replace

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._least_squares.span import SpanState

SWAP_ENTRIES = 2**15  # So many swaps are valued at a time, to stay in the processor's cache.
TINY = 1e-300  # It prevents a division by zero.


class CompactSpan:
    """A state's span, without the rows in which all of its vectors are zero.

    A ridge adds a row for every column of X, but the span reaches only those of its own columns.
    Leaving out the others keeps a wide table cheap.
    """

    def __init__(self, state: SpanState) -> None:
        self.X_without_ridge = replace(state.X, ridge_diagonal=None)
        self.ridge_diagonal = state.X.ridge_diagonal
        self.data_row_count = self.X_without_ridge.row_count
        rows = np.arange(self.data_row_count)
        if self.ridge_diagonal is not None:
            ridge_rows = self.data_row_count + np.array(state.basis_columns, dtype=np.intp)
            rows = np.append(rows, ridge_rows)
        self.basis = state.basis.matrix[:, rows]
        self.row_count = len(rows)

    def outside_parts(self, columns: Indices) -> Floats:
        """Return x⊥ for each column of several blocks of equal width, none of them in the span.

        `columns` has the shape (blocks, width), and the result (blocks, width, rows). Those rows
        are the span's, and then, with a ridge, one more for each column of the block.
        """
        count, width = columns.shape
        ridge_row_count = 0 if self.ridge_diagonal is None else width
        x = np.zeros((count * width, self.row_count + ridge_row_count))
        x[:, : self.data_row_count] = self.X_without_ridge.take(columns.ravel())
        # The second projection removes the rounding errors of the first.
        parts = self.project_out(self.project_out(x)).reshape(count, width, -1)
        if self.ridge_diagonal is not None:
            parts[..., self.row_count :] = self.ridge_diagonal[columns, None] * np.eye(width)
        return parts

    def project_out(self, vectors: Floats) -> Floats:
        """Subtract from each row its projection onto the span, in place, and return the rows."""
        in_reach = vectors[:, : self.row_count]
        in_reach -= (in_reach @ self.basis.T) @ self.basis
        return vectors


def directions_lost(member_coordinates: Floats) -> Floats:
    """Return a row for each member: the unit vector that the span loses when that member leaves.

    The argument has a column for each member. Both are in the coordinates of the basis.
    """
    # The members' coordinates are the R of X_S = QR. Row i of R⁻¹ is orthogonal to every member
    # but the i-th.
    directions = np.linalg.inv(member_coordinates).astype(float)
    lengths = np.sqrt(np.einsum("ij,ij->i", directions, directions))
    directions /= lengths[:, None]
    return directions
