"""The gains and swaps of least squares with several targets, the columns of a matrix Y.

For a column x, write x⊥ for its part outside the span of the chosen columns. The gain of x is

    f(x | S) = |Yᵀx⊥|² / |x⊥|².

The vectors Yᵀx⊥ would fill a matrix of targets by columns, so only their squares, the
"numerators", are kept. Let the rows of V be orthonormal vectors of the span, and let A = VY and
c = Vx. If the span loses those vectors, x⊥ grows by Vᵀc, and so its numerator grows by

    2 c·w + |Aᵀc|²,    where w = AYᵀx⊥.

The "cross term" w is the product of x with the parts of the rows of AYᵀ outside the span. So two
products with X for each vector update all the numerators, however many targets there are. Read
forwards, the formula values a swap. Read backwards, it accounts for vectors that were added.

An element with several columns enters by the formulas of `blocks` instead.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._design.columns import BATCH_ENTRIES, ROUNDING
from weaksub.objectives._least_squares.blocks import OutsideBlocks
from weaksub.objectives._least_squares.span import STALE_FRACTION, SpanState, stale_thresholds
from weaksub.objectives._least_squares.span_changes import (
    SWAP_ENTRIES,
    CompactSpan,
    directions_lost,
)
from weaksub.objectives._least_squares.targets import MultipleTargetData


class _Terms(NamedTuple):
    """A, and the c and w of every column. Each array has a row for each of some basis vectors."""

    target_coordinates: Floats
    coordinates: Floats
    cross_terms: Floats


class MultipleTargetState(SpanState):
    """Least squares with several targets, at a set S."""

    def __init__(self, data: MultipleTargetData) -> None:
        super().__init__(data.X, data.min_squares, data.blocks)
        self.data = data
        self.Y = data.Y
        self.numerators = data.numerators.copy()
        # The largest that each numerator has been since it was computed from scratch. Its rounding
        # error is in proportion to that.
        self.peak_numerators = data.numerators.copy()

    def _explain(self, vectors: Floats) -> float:
        """Return the square of the targets' projection onto the rows of `vectors`."""
        coordinates = self.Y.dot(vectors)
        return float(np.vdot(coordinates, coordinates))

    def gains(self, candidates: Indices) -> Floats:
        """Return the fall in the residual sum of squares that each candidate would bring."""
        self._update_columns()
        columns = self.data.first_columns[candidates]

        # A swap's value need only be accurate beside f(S). But small gains are ranked against each
        # other, so their numerators must have digits of their own.
        is_stale = self.numerators[columns] < STALE_FRACTION * self.peak_numerators[columns]
        is_independent = self.squares[columns] > self.min_squares[columns]
        self._refresh_columns(columns[is_stale & is_independent])

        gains = self._single_gains(columns, self.numerators[columns])
        for positions, blocks in self._blocks_in_batches(candidates):
            gains[positions] = blocks.gains()
        gains[gains <= ROUNDING * self.data.total_square] = 0  # As they all are at a perfect fit.
        return gains

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return f(S - chosen[i] + u) at entry (i, u), for every element u outside S.

        Return None if the columns of S are linearly dependent.
        """
        widths = self.data.widths[chosen]
        if len(self.basis_columns) < widths.sum():
            return None
        terms = self._update_columns()
        if terms is None or len(terms.coordinates) < len(self.basis_columns):
            terms = self._terms_of(self.basis.matrix)

        # Change to vectors of which each member takes some with it, one for each of its columns.
        columns = np.concatenate([self.blocks[u] for u in chosen]) if self.blocks else chosen
        lost_directions = directions_lost(terms.coordinates[:, columns])
        is_lost_with = np.repeat(np.eye(len(chosen), dtype=bool), widths, axis=1)
        for is_lost in is_lost_with[widths > 1]:
            lost_directions[is_lost] = np.linalg.qr(lost_directions[is_lost].T).Q.T
        lost = _Terms(*(lost_directions @ term for term in terms))

        # The value falls by the member's |A|², and then rises by the entering element's gain.
        values = self._single_gains_after_losses(lost, is_lost_with)
        entering = np.flatnonzero(allowed.any(axis=0))
        for positions, blocks in self._blocks_in_batches(entering):
            for member in np.flatnonzero(allowed[:, entering[positions]].any(axis=1)):
                is_lost = is_lost_with[member]
                values[member, entering[positions]] = blocks.gains_after_loss(
                    lost.coordinates[is_lost], lost.target_coordinates[is_lost]
                )
        losses = is_lost_with @ (lost.target_coordinates**2).sum(axis=1)
        values += self.value - losses[:, None]
        return values

    def _single_gains_after_losses(self, lost: _Terms, is_lost_with: Mask) -> Floats:
        """Return, at entry (i, u), the gain of u's first column once member i has left.

        Row i of `is_lost_with` marks the vectors of `lost` that the span loses with member i.
        """
        sum_by_member = is_lost_with.astype(float)
        is_same_member = is_lost_with.T @ is_lost_with
        target_gram = np.where(
            is_same_member, lost.target_coordinates @ lost.target_coordinates.T, 0
        )

        first_columns = self.data.first_columns
        gains = np.empty((len(is_lost_with), len(first_columns)))
        batch_size = SWAP_ENTRIES // (len(target_gram) + 1) + 1
        for start in range(0, len(first_columns), batch_size):
            batch = slice(start, start + batch_size)
            columns = first_columns[batch]
            c = lost.coordinates.take(columns, axis=1)
            w = lost.cross_terms.take(columns, axis=1)
            numerators = self.numerators[columns] + sum_by_member @ (c * (2 * w + target_gram @ c))
            squares = self.squares[columns] + sum_by_member @ (c * c)
            squares[squares <= self.min_squares[columns]] = np.inf
            gains[:, batch] = numerators / squares
        return gains

    def _blocks_in_batches(self, elements: Indices) -> Iterator[tuple[Indices, OutsideBlocks]]:
        """Yield the elements that have several columns, with their positions in `elements`."""
        if not self.blocks:
            return
        span = CompactSpan(self)
        widths = self.data.widths[elements]
        for width in np.unique(widths[widths > 1]).tolist():
            same_width = np.flatnonzero(widths == width)
            batch_size = self._batch_size(span, width)
            for start in range(0, len(same_width), batch_size):
                positions = same_width[start : start + batch_size]
                columns = np.array([self.blocks[u] for u in elements[positions]])
                yield positions, OutsideBlocks(span, self.Y, columns, self.min_squares)

    def _batch_size(self, span: CompactSpan, width: int) -> int:
        """Return how many blocks of this width to project at a time."""
        entries_per_block = width * max(span.row_count + width, len(self.Y.squares))
        return BATCH_ENTRIES // 4 // entries_per_block + 1  # About four such arrays exist at once.

    def _terms_of(self, vectors: Floats) -> _Terms:
        """Return the terms for the given basis vectors, in one pass over X."""
        A = self.Y.dot(vectors)
        combinations = np.zeros(vectors.shape)  # The targets are 0 in the rows of a ridge.
        combinations[:, : self.Y.row_count] = self.Y.combine(A)
        outside_parts = self._outside_span(self._outside_span(combinations))
        products = self.X.dot(np.vstack((vectors, outside_parts)))
        return _Terms(A, coordinates=products[: len(A)], cross_terms=products[len(A) :])

    def _update_columns(self) -> _Terms | None:
        """Bring `numerators` and `squares` up to date with the basis.

        Return the terms for the basis vectors that are new since the last call, if there are any.
        """
        new_vectors = self.basis.matrix[self.vectors_applied :]
        if len(new_vectors) == 0:
            return None
        self.vectors_applied += len(new_vectors)
        terms = self._terms_of(new_vectors)

        # Each numerator falls by c·(2w + AAᵀc), which it would regain without the new vectors.
        A, c, w = terms
        self.numerators -= np.einsum("ij,ij->j", c, 2 * w + (A @ A.T) @ c)
        self.squares -= np.einsum("ij,ij->j", c, c)
        np.maximum(self.peak_numerators, self.numerators, out=self.peak_numerators)

        self._refresh_columns((self.squares < self.stale_squares).nonzero()[0])
        return terms

    def _refresh_columns(self, columns: Indices) -> None:
        """Recompute |Yᵀx⊥|² and |x⊥|² from scratch for the given columns, which are outside S."""
        if len(columns) == 0:
            return
        span = CompactSpan(self)
        batch_size = self._batch_size(span, width=1)
        for start in range(0, len(columns), batch_size):
            batch = columns[start : start + batch_size]
            x = span.outside_parts(batch[:, None])[:, 0]
            products = self.Y.dot(x)
            self.numerators[batch] = np.einsum("ij,ij->i", products, products)
            self.squares[batch] = np.einsum("ij,ij->i", x, x)

        self.peak_numerators[columns] = self.numerators[columns]
        self.stale_squares[columns] = stale_thresholds(
            self.squares[columns], self.min_squares[columns]
        )
