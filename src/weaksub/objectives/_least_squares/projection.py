"""The gains and swaps of least squares with one target y.

The value f(S) is the squared length of the projection of y onto the span of the chosen columns S.
The residual r is the remainder of y. For a column x, write x⊥ for its part outside that span. Then
the gain of x is

    f(x | S) = (x⊥·r)² / |x⊥|².

When the span grows by a unit vector q, x⊥·r falls by (q·x)(q·y), and |x⊥|² falls by (q·x)². So
one product of q with the matrix X updates all the gains. The "square" of a vector is its squared
length.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._design.columns import BATCH_ENTRIES, ROUNDING, Columns
from weaksub.objectives._least_squares.lookahead import MAX_ERROR, Lookahead
from weaksub.objectives._least_squares.reflection import Reflection
from weaksub.objectives._least_squares.span import (
    STALE_FRACTION,
    WORK_PER_PROJECTION,
    SpanState,
    stale_thresholds,
)
from weaksub.objectives._least_squares.span_changes import SWAP_ENTRIES, TINY, directions_lost


@dataclass(frozen=True)
class LeastSquaresData:
    """A plain least-squares problem, which all the states of one objective share.

    Attributes
    ----------
    X, min_squares, blocks
        As in `SpanState`.
    y : ndarray
        The target, transformed in the same way as X.
    products : ndarray
        x·y for each column x.
    """

    X: Columns
    y: Floats
    products: Floats
    min_squares: Floats
    blocks: list[Indices] | None

    @cached_property
    def total_square(self) -> float:
        """|y|²."""
        return float(self.y @ self.y)

    def target_products(self, vectors: Floats) -> Floats:
        """Return the product of each row of `vectors` with y."""
        return vectors @ self.y

    def gram_with_targets(self, vectors: Floats) -> Floats:
        """Return the Gram matrix of the rows of `vectors`, followed by y."""
        vectors_and_y = np.vstack((vectors, self.y))
        return vectors_and_y @ vectors_and_y.T


class ProjectionState(SpanState):
    """Least squares with one target, at a set S."""

    def __init__(self, data: LeastSquaresData) -> None:
        super().__init__(data.X, data.min_squares, data.blocks)
        self.data = data
        self.y = data.y
        self.residual = self.y.copy()
        self.products = data.products.copy()  # x⊥·r for each column
        self.stale_residual = STALE_FRACTION * data.total_square  # Below this, |r|² is stale.
        self.lookahead = Lookahead(self.X) if Lookahead.is_worthwhile(self.X) else None
        self.recipes = np.zeros((0, 0))  # `_hand_down_span` keeps them for its next call.

    def add(self, element: int) -> None:
        """Put an element, which is a column or a block of columns, into S."""
        first_column = self.blocks[element][0] if self.blocks else element
        if self.lookahead and not self.lookahead.still_pays(first_column):
            self.lookahead = None
        super().add(element)

    def _explain(self, vectors: Floats) -> float:
        """Project the rows of `vectors` out of the residual, and return the square that it lost."""
        coordinates = vectors @ self.residual
        self.residual -= coordinates @ vectors
        return float(coordinates @ coordinates)

    def at(self, elements: Sequence[int]) -> "ProjectionState | None":
        """Return a state at another set, or None if X is so small that a new one costs no more.

        If most of the members stay, the others are dropped from this state's span. That spares a
        factorization of those that stay, and their products with all of X.
        """
        if not self.lookahead:
            return None
        columns = list(elements)
        if self.blocks:
            columns = [column for u in elements for column in self.blocks[u].tolist()]
        state = ProjectionState(self.data)
        state.allowance = self.allowance
        state.lookahead = self.lookahead.branch()

        wanted = set(columns)
        stays = np.array([column in wanted for column in self.basis_columns], dtype=bool)
        if 2 * stays.sum() > len(stays):
            self._hand_down_span(state, stays)
        inherited = set(state.basis_columns)
        state.add_columns(np.array([u for u in columns if u not in inherited], dtype=np.intp))
        return state

    def _hand_down_span(self, state: "ProjectionState", stays: Mask) -> None:
        """Give an empty state the span of those of `basis_columns` that stay.

        The state is left empty if these columns are too nearly dependent to do that accurately.
        """
        assert self.lookahead
        assert state.lookahead
        self.update_columns()
        coordinates = self.lookahead.basis_products.matrix
        members = np.array(self.basis_columns)

        # Column i of `recipes` is orthogonal to every member but the i-th, so the span loses it
        # when that member leaves. Row j makes basis vector j from the members at unit length, and
        # so tells how much that vector's products magnify the rounding error of the members' own.
        if len(self.recipes) < len(members):
            unit_members = coordinates[:, members] / np.sqrt(self.X.squares[members])
            self.recipes = np.linalg.inv(unit_members).T
        if np.abs(self.recipes).sum(axis=1).max() > MAX_ERROR:
            return
        reflection = Reflection(self.recipes[:, ~stays])
        kept_coordinates = state.lookahead.basis_products.grow(reflection.kept_count)
        lost_coordinates, _ = reflection.split(coordinates, out=kept_coordinates)
        lost_vectors, kept_vectors = reflection.split(self.basis.matrix)
        _, kept_recipes = reflection.split(self.recipes)

        state._extend_basis(members[stays].tolist(), kept_vectors)
        state.lookahead.errors = np.abs(kept_recipes).sum(axis=1)
        state.lookahead.record_gains(self.lookahead.candidates, self.lookahead.gains)
        state.vectors_applied = len(kept_vectors)

        # Each x⊥, and the residual, get back their parts along the lost directions.
        state.squares = self.squares + np.einsum("ij,ij->j", lost_coordinates, lost_coordinates)
        state.products = self.products + (lost_vectors @ self.y) @ lost_coordinates

    def gains(self, candidates: Indices) -> Floats:
        """Return the fall in the residual sum of squares that each candidate would bring."""
        self.update_columns()
        if self.stale_residual == 0:  # The fit is perfect already.
            return np.zeros(len(candidates))

        columns = candidates
        if self.blocks:
            columns = np.array([self.blocks[u][0] for u in candidates], dtype=np.intp)
        gains = self._single_gains(columns, self.products[columns] ** 2)
        if self.blocks:
            for position, element in enumerate(candidates):
                if len(self.blocks[element]) > 1:
                    gains[position] = self._block_gain(self.blocks[element])
        if self.lookahead:
            self.lookahead.record_gains(columns, gains)
        return gains

    def _block_gain(self, block: Indices) -> float:
        """Return the gain from the directions that a block would add to the span."""
        size = len(self.basis_columns) + len(block)
        work = WORK_PER_PROJECTION * self.X.row_count * size * len(block)
        if self.allowance.forbids(work):  # The levels of a text column are nearly orthogonal.
            return float(self._single_gains(block, self.products[block] ** 2).sum())
        self.allowance.spend(work)
        x = self._outside_span(self._outside_span(self.X.take(block)))
        # In these units, a direction whose singular value is at most 1 is linearly dependent.
        x /= np.sqrt(self.min_squares[block, None] + TINY)
        directions, singular_values, _ = np.linalg.svd(x.T, full_matrices=False)
        coordinates = self.residual @ directions[:, singular_values > 1]
        return float((coordinates**2).sum())

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return f(S - chosen[i] + u) at entry (i, u), for every column u outside S.

        Return None if the elements are blocks, or if the members of S are linearly dependent.
        """
        if self.blocks or sorted(self.basis_columns) != sorted(chosen):
            return None
        coordinates = self.update_columns()
        if self.lookahead:
            coordinates = self.lookahead.basis_products.matrix
        elif len(coordinates) < len(chosen):  # Those are for the newest vectors only.
            coordinates = self.X.dot(self.basis.matrix)

        lost_directions = directions_lost(coordinates[:, chosen])

        # Each x⊥, and the residual, get back their parts along the lost direction. The value falls
        # by the square of y's part, and the usual formula then gives the entering column's gain.
        y_parts = (lost_directions @ (self.basis.matrix @ self.y))[:, None]
        values = lost_directions @ coordinates  # The parts of x, which become values in place.
        batch_size = SWAP_ENTRIES // values.shape[1] + 1
        for start in range(0, len(chosen), batch_size):
            batch = values[start : start + batch_size]
            y_part = y_parts[start : start + batch_size]
            squares = batch * batch
            squares += self.squares
            squares[squares <= self.min_squares] = np.inf
            batch *= y_part
            batch += self.products
            batch *= batch
            batch /= squares
            batch += self.value - y_part * y_part
        return values

    def update_columns(self) -> Floats:
        """Bring `products` and `squares` up to date with the basis.

        Return the coordinates q·x of all the columns, with a row for each basis vector q that is
        new since the last call.
        """
        new_vectors = self.basis.matrix[self.vectors_applied :]
        self.vectors_applied += len(new_vectors)
        if self.lookahead:
            basis = self.basis.matrix
            coordinates = self.lookahead.products_of_new_vectors(basis, self.newest_column)
        else:
            coordinates = self.X.dot(new_vectors)
        self.squares -= np.einsum("ij,ij->j", coordinates, coordinates)
        self.products -= (new_vectors @ self.y) @ coordinates

        residual_square = float(self.residual @ self.residual)
        if residual_square < self.stale_residual:
            self._refresh_residual(residual_square)
        stale_columns = (self.squares < self.stale_squares).nonzero()[0]
        if len(stale_columns) > 0:
            self._refresh_columns(stale_columns)
        return coordinates

    def _refresh_residual(self, residual_square: float) -> None:
        """Make the residual orthogonal to the span again, and recompute all products with it."""
        self.residual = self._outside_span(self.residual)
        self.products = self.X.dot(self.residual)
        if residual_square > ROUNDING * self.data.total_square:
            self.stale_residual = STALE_FRACTION * residual_square
        else:
            self.stale_residual = 0.0  # Only rounding error is left. This marks a perfect fit.

    def _refresh_columns(self, columns: Indices) -> None:
        """Recompute x⊥·r and |x⊥|² from scratch for the given columns."""
        # About four arrays of a batch's size exist at once.
        batch_size = BATCH_ENTRIES // 4 // len(self.y) + 1
        for start in range(0, len(columns), batch_size):
            batch = columns[start : start + batch_size]
            x = self._outside_span(self._outside_span(self.X.take(batch)))
            squares = np.einsum("ij,ij->i", x, x)
            self.products[batch] = x @ self.residual
            self.squares[batch] = squares
            self.stale_squares[batch] = stale_thresholds(squares, self.min_squares[batch])
