"""The log-determinant: an objective that rewards diversity (section 3.2 of the paper).

K is a kernel matrix of similarities between the elements, and K_S is its rows and columns in the
set S. The value f(S) = log det(I + K_S) is large when the members of S are unlike each other.

The gains come from the Schur complement K - K[:, S] (I + K_S)⁻¹ K[S, :]. In the language of
Gaussian processes, that is the covariance that remains once S has been observed with unit noise.
With v_u its diagonal entry for the element u, the remaining variance, f(u | S) = log(1 + v_u).
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._kernel.factorization import factorization_bound
from weaksub.objectives._kernel.kernels import GaussianKernel, Kernel, StoredKernel
from weaksub.objectives._kernel.submodular import submodular_bound
from weaksub.objectives.base import GrowingMatrix, Objective, State
from weaksub.objectives.region import MAX_BOUND_OPERATIONS, Region

# Both are fractions of K's largest diagonal entry.
NEGATIVE_TOLERANCE = 1e-5  # A variance further below zero is not rounding: K is indefinite.
EIGENVALUE_ROUNDING = 1e-9  # Rounding is taken to move an eigenvalue by no more than this.

# A Frank-Wolfe step of the factorization bound takes time cubic in the number of free elements.
MAX_FREE_ELEMENTS = 1500
MAX_COLD_STEPS = 100
# From the point of an enclosing region, a few steps will do. Later step numbers make them short.
WARM_STEP_NUMBERS = range(20, 25)


class LogDeterminant(Objective):
    """The diversity of a set S of elements: f(S) = log det(I + K_S).

    The function is monotone and submodular, and the empty set is worth 0.

    Parameters
    ----------
    K : array-like of shape (elements, elements)
        A symmetric positive semidefinite matrix of similarities.

    Attributes
    ----------
    n : int
        The number of elements.

    Raises
    ------
    ValueError
        If `K` is not square, finite and symmetric. An evaluation raises it on meeting a set that
        shows `K` not to be positive semidefinite.

    Examples
    --------
    Elements 0 and 1 are copies of each other, so element 2 is the better partner:

    >>> from weaksub.objectives import LogDeterminant
    >>> objective = LogDeterminant([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    >>> round(objective([0, 1]), 3), round(objective([0, 2]), 3)
    (1.099, 1.386)
    """

    _is_monotone = True

    def __init__(self, K: ArrayLike) -> None:
        self._set_kernel(StoredKernel(K))

    @classmethod
    def gaussian(cls, features: ArrayLike, bandwidth: float | str = "median") -> "LogDeterminant":
        """Return the objective for K[i, j] = exp(-|x_i - x_j|² / (2 bandwidth²)).

        The rows of K are computed on demand, so K is never stored whole.

        Parameters
        ----------
        features : array-like of shape (elements, dimensions)
            A row x_i for each element.
        bandwidth : float or "median", default "median"
            The width of the kernel. "median" is the median distance between distinct points.

        Returns
        -------
        LogDeterminant
            The objective.

        Raises
        ------
        ValueError
            If `features` is not a finite matrix, or `bandwidth` is not positive or is too small.
        """
        objective = cls.__new__(cls)  # This skips `__init__`, which needs a whole matrix.
        objective._set_kernel(GaussianKernel(features, bandwidth))
        return objective

    def _set_kernel(self, kernel: Kernel) -> None:
        """Initialize the objective from a kernel."""
        self.n = len(kernel.diagonal)
        self._kernel = kernel
        self._min_variance = -NEGATIVE_TOLERANCE * np.abs(kernel.diagonal).max(initial=0)

    def state(self) -> "_CholeskyState":
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that grows a Cholesky factor by one row for each element.
        """
        return _CholeskyState(self)

    def at(self, elements: Sequence[int] = ()) -> "_CholeskyState":
        """Return a new state at the set of the given elements.

        Parameters
        ----------
        elements : sequence of int, default ()
            Distinct elements, which are added in this order.

        Returns
        -------
        State
            The state at that set.
        """
        state = self.state()
        for element in elements:
            state.add(element)
        return state

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            The bound from submodularity, or the factorization bound if that is needed, affordable
            and lower.
        """
        cheap_bound = submodular_bound(self, region)
        if cheap_bound <= region.enough or len(region.free) > MAX_FREE_ELEMENTS:
            return cheap_bound
        return min(cheap_bound, self._factorization_bound(region))

    def _factorization_bound(self, region: Region) -> float:
        """Return the factorization bound of a region, and set its `memory` and `urgency`."""
        # With C the Schur complement of the chosen set S among the free elements,
        # f(S ∪ T) = f(S) + log det(I + C_T). So it remains to bound the last term.
        free = region.free
        state = self.at(region.chosen)
        factor = state.factor.matrix[:, free]
        schur = np.array([self._kernel.row(u)[free] for u in free]) - factor.T @ factor

        # The bound is tightened by moving a fractional choice of the free elements.
        if region.memory is None:
            fractions = np.full(len(free), region.room / len(free))
            affordable_steps = int(3 * MAX_BOUND_OPERATIONS / len(free) ** 3)
            step_numbers = range(min(MAX_COLD_STEPS, affordable_steps))
        else:
            fractions = region.memory[free]
            step_numbers = WARM_STEP_NUMBERS
        enough_gain = region.enough - state.value
        gain_bound = factorization_bound(schur, fractions, region, step_numbers, enough_gain)

        region.urgency = fractions
        region.memory = np.zeros(self.n)
        region.memory[free] = fractions

        # Rounding, and a slight asymmetry of K, may move each of the `room` eigenvalues of C_T.
        asymmetry = np.abs(schur - schur.T).sum(axis=1).max()
        margin = region.room * (asymmetry + EIGENVALUE_ROUNDING * self._kernel.diagonal.max())
        return state.value + gain_bound + margin


class _CholeskyState(State):
    """The log-determinant at a set S, by an incremental Cholesky factorization of I + K.

    `factor` has a row for each member of S and a column for every element. Its columns for S form
    the upper triangular R with RᵀR = I + K_S, and its column for any other element u is
    R⁻ᵀ K[S, u]. `variances` holds the remaining variance v_u of each element.
    """

    def __init__(self, objective: LogDeterminant) -> None:
        self.objective = objective
        self.factor = GrowingMatrix(objective.n)
        self.variances = objective._kernel.diagonal.copy()
        self.chosen: list[int] = []
        self.log_determinant = 0.0
        self._require_semidefinite()

    @property
    def value(self) -> float:
        """The value log det(I + K_S)."""
        return self.log_determinant

    def gains(self, candidates: Indices) -> Floats:
        """Return log(1 + v_u) for each candidate u. A variance rounded below zero counts as 0."""
        return np.log1p(np.maximum(self.variances[candidates], 0))

    def add(self, element: int) -> None:
        """Put an element into S, by one step of the Cholesky factorization."""
        variance = max(self.variances[element], 0)
        pivot = math.sqrt(1 + variance)
        factor = self.factor.matrix
        # The new row is the element's row of the Schur complement, divided by the pivot.
        row = (self.objective._kernel.row(element) - factor[:, element] @ factor) / pivot
        row[element] = pivot
        self.factor.extend(row[None])

        self.chosen.append(element)
        self.variances -= row * row
        self.variances[self.chosen] = 0  # The update holds only for the elements outside S.
        self.log_determinant += math.log1p(variance)
        self._require_semidefinite()

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        """Return f(S - chosen[i] + u) at entry (i, u), for every element u outside S."""
        # With H = (I + K_S)⁻¹ = R⁻¹R⁻ᵀ, swapping member i for u multiplies the determinant by
        # H_ii (1 + v_u) + (H K[S, u])_i². The product H K[S, u] is R⁻¹ times u's column.
        factor = self.factor.matrix
        R_inverse = np.linalg.inv(np.triu(factor[:, chosen]))
        H_diagonal = np.einsum("ij,ij->i", R_inverse, R_inverse)[:, None]
        ratios = H_diagonal * (1 + np.maximum(self.variances, 0)) + (R_inverse @ factor) ** 2
        return self.value + np.log(ratios)

    def _require_semidefinite(self) -> None:
        """Raise ValueError if a clearly negative variance shows that K is indefinite."""
        if self.variances.min(initial=0) < self.objective._min_variance:
            witness = sorted([*self.chosen, int(self.variances.argmin())])
            raise ValueError(f"K is not positive semidefinite: it is indefinite on rows {witness}")
