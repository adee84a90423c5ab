"""Linear regression (section 3.1 of the paper)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, Mask, as_samples
from weaksub.objectives.base import Objective, Rows, State
from weaksub.objectives.columns import Columns, centred

# All three are ratios of squared lengths.
DEPENDENT = 1e-20  # a column with less than this outside the span adds nothing
ROUNDING = 1e-28  # what is left of a vector when only rounding error is left
STALE = 1e-4  # a running difference that fell this far has lost four digits: compute it anew

BLOCK = 512  # columns computed anew at a time, to bound the extra memory


class LeastSquares(Objective):
    """f(S) is the fall in the residual sum of squares when y is fitted by the columns S."""

    def __init__(self, X: ArrayLike, y: ArrayLike, intercept: bool = False) -> None:
        X, y = as_samples(X, y)
        self.n = X.shape[1]
        self._columns = columns = Columns.of(X, centre=intercept)
        self._y, self._offset = centred(y) if intercept else (y, np.zeros(()))
        if self._y.any() and not 1e-100 < np.abs(self._y).max() < 1e100:
            raise ValueError("y is too large or too small for its squares to be summed; rescale it")
        self._total = float(self._y @ self._y)
        self._products = self._y @ columns.values
        self._floor = DEPENDENT * columns.squares + ROUNDING * len(y) * columns.mean**2

    def state(self) -> "_Projection":
        return _Projection(self)

    def at(self, elements: Sequence[int] = ()) -> "_Projection":
        """One QR factorization in place of many additions, unless a column is dependent."""
        state, chosen = self.state(), list(elements)
        if 1 < len(chosen) <= len(self._y):
            Q, R = np.linalg.qr(self._columns.values[:, chosen])
            if (R.diagonal() ** 2 > self._floor[chosen]).all():
                state.adopt(chosen, Q.T)
                return state
        for element in chosen:
            state.add(element)
        return state

    def coefficients(self, chosen: list[int]) -> tuple[Floats, float]:
        """The fitted weights and intercept. A column that earlier ones span gets 0."""
        state = self.at(chosen)
        Q = state.basis.matrix
        weights = np.zeros(self.n)
        R = Q @ self._columns.values[:, state.spanning]
        weights[state.spanning] = np.linalg.solve(R, Q @ self._y)
        return self._columns.restore(chosen, weights[chosen], float(self._offset))


class _Projection(State):
    """With r the residual and x' the part of x outside the span, x gains (x'·r)² / |x'|²."""

    def __init__(self, f: LeastSquares) -> None:
        self.f, self.X = f, f._columns.values
        self.basis = Rows(len(f._y))  # orthonormal
        self.spanning: list[int] = []
        self.residual = f._y.copy()
        self.explained = 0.0

        self.products = f._products.copy()  # x'·r
        self.squares = f._columns.squares.copy()  # |x'|²
        self.applied = 0  # basis vectors that those two know of
        self.stale_squares = np.where(self.squares > f._floor, STALE * self.squares, -np.inf)
        self.stale_residual = STALE * f._total

    @property
    def value(self) -> float:
        return self.explained

    def add(self, element: int) -> None:
        x = self.outside_span(self.X[:, element])
        square = x @ x
        if square < 0.25 * self.f._columns.squares[element]:  # cancellation: twice is enough
            x = self.outside_span(x)
            square = x @ x
        if square > self.f._floor[element]:
            self.adopt([element], x[None] / math.sqrt(square))

    def adopt(self, elements: list[int], directions: Floats) -> None:
        along = directions @ self.residual
        self.residual -= along @ directions
        self.explained += float(along @ along)
        self.basis.extend(directions)
        self.spanning += elements
        self.stale_squares.put(elements, -np.inf)

    def gains(self, candidates: Indices) -> Floats:
        self.catch_up()
        if self.stale_residual == 0:
            return np.zeros(len(candidates))
        squares = self.squares[candidates]
        squares[squares <= self.f._floor[candidates]] = np.inf
        return self.products[candidates] ** 2 / squares

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        if self.spanning != chosen:  # the Gram block has no inverse
            return None
        coordinates = self.catch_up()
        if len(coordinates) < len(chosen):
            coordinates = self.basis.matrix @ self.X
        # With X_S = QR, the inverse Gram block is R⁻¹R⁻ᵀ. Row i of R⁻¹, made a unit vector, is
        # the direction that the span loses with member i, and x and y get back their part on it.
        lost = np.linalg.inv(coordinates[:, chosen])
        lost /= np.linalg.norm(lost, axis=1, keepdims=True)
        x, y = lost @ coordinates, (lost @ (self.basis.matrix @ self.f._y))[:, None]
        squares = self.squares + x * x
        squares[squares <= self.f._floor] = np.inf
        return self.value - y * y + (self.products + x * y) ** 2 / squares

    def catch_up(self) -> Floats:
        """Apply the new basis vectors to all columns, and return the columns' parts on them."""
        new = self.basis.matrix[self.applied :]
        self.applied += len(new)
        coordinates = new @ self.X  # the one matrix-vector product of a step
        self.squares -= np.einsum("ij,ij->j", coordinates, coordinates)
        self.products -= (new @ self.f._y) @ coordinates

        left = float(self.residual @ self.residual)
        if left < self.stale_residual:
            self.residual = self.outside_span(self.residual)
            self.products = self.residual @ self.X
            self.stale_residual = STALE * left if left > ROUNDING * self.f._total else 0.0

        stale = (self.squares < self.stale_squares).nonzero()[0]
        for first in range(0, len(stale), BLOCK):
            block = stale[first : first + BLOCK]
            x = self.outside_span(self.outside_span(self.X[:, block].T))
            self.products[block] = x @ self.residual
            self.squares[block] = squares = np.einsum("ij,ij->i", x, x)
            alive = squares > self.f._floor[block]
            self.stale_squares[block] = np.where(alive, STALE * squares, -np.inf)
        return coordinates

    def outside_span(self, vectors: Floats) -> Floats:
        return vectors - (vectors @ self.basis.matrix.T) @ self.basis.matrix
