"""The gains and swaps of blocks of columns, for least squares with several targets.

Take a block's parts outside the span of the chosen columns, and write them as UT, where U has
orthonormal columns and T is small. The block gains |UᵀY|².

If the span loses some orthonormal vectors, the rows of V, then the block B regains its parts along
them. In the basis [U Vᵀ] it has the coordinates [T; VB], and the targets have [UᵀY; VY]. So a swap
takes the factorization of that small matrix only.

The columns are measured in units in which a direction of length at most 1 is linearly dependent.
"""

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._design.columns import Columns
from weaksub.objectives._least_squares.span_changes import TINY, CompactSpan


class OutsideBlocks:
    """The parts of some blocks outside a span. The first axis of each array is the block.

    Parameters
    ----------
    span : CompactSpan
        The span of the chosen columns.
    Y : Columns
        The targets.
    columns : ndarray of int
        A row of columns for each block, so the blocks are equally wide.
    min_squares : ndarray
        As in `SpanState`.
    """

    def __init__(
        self, span: CompactSpan, Y: Columns, columns: Indices, min_squares: Floats
    ) -> None:
        self.columns = columns
        self.units = np.sqrt(min_squares[columns] + TINY)[:, None]
        parts = span.outside_parts(columns)
        U, self.lengths, rotations = np.linalg.svd(parts.mT / self.units, full_matrices=False)
        self.T = self.lengths[..., None] * rotations

        # The targets lie largely in the span, so no rounding error may be left in it.
        directions = span.project_out(U.mT.reshape(-1, U.shape[1]))
        self.target_coordinates = Y.dot(directions).reshape(*self.lengths.shape, -1)

    def gains(self) -> Floats:
        """Return what each block would gain."""
        return _explained_squares(self.target_coordinates, self.lengths)

    def gains_after_loss(self, coordinates: Floats, target_coordinates: Floats) -> Floats:
        """Return what each block would gain if the span lost V, given VX and VY."""
        regained = coordinates[:, self.columns].swapaxes(0, 1) / self.units
        stacked = np.concatenate((self.T, regained), axis=1)
        directions, lengths, _ = np.linalg.svd(stacked, full_matrices=False)
        along_U, along_V = np.split(directions.mT, [self.T.shape[1]], axis=2)
        products = along_U @ self.target_coordinates + along_V @ target_coordinates
        return _explained_squares(products, lengths)


def _explained_squares(target_coordinates: Floats, lengths: Floats) -> Floats:
    """Return the square of the targets along each block's linearly independent directions."""
    squares = np.einsum("bdt,bdt->bd", target_coordinates, target_coordinates)
    return squares.sum(axis=1, where=lengths > 1)
