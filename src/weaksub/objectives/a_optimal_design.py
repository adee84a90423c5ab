"""Bayesian A-optimal design: choose the rows whose outcomes best pin down a linear model.

The outcome of a row x is xᵀθ plus Gaussian noise. Before any outcome is seen, the coefficients θ
are independent Gaussians, with the covariance Σ = prior·I. After the outcomes of the rows in S,
their covariance is (Σ⁻¹ + X_SᵀX_S / noise)⁻¹, whatever those outcomes are. The objective is the
fall in its trace, which is the fall in the expected squared error of the estimate of θ.
"""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import as_floats, require_finite
from weaksub.objectives._a_optimal.posterior import Posterior
from weaksub.objectives._a_optimal.relaxation import relaxation_bound
from weaksub.objectives._a_optimal.rows import ScaledRows
from weaksub.objectives.base import Objective, State
from weaksub.objectives.region import Region

# A row's signal-to-noise ratio is prior·‖x‖² / noise. Rounding errors grow with the square root of
# the largest one, and beyond this limit they could reach the sixth digit of a value.
MAX_SIGNAL_TO_NOISE = 1e20


class AOptimalDesign(Objective):
    """How much the outcomes of a set S of rows tell about the coefficients of a linear model.

    The value is f(S) = tr Σ - tr (Σ⁻¹ + X_SᵀX_S / noise)⁻¹, with Σ = prior·I: the fall in the sum
    of the coefficients' variances. The function is monotone and the empty set is worth 0. It is not
    submodular, but its submodularity ratio over all sets is at least
    1 / (1 + prior·max‖x‖² / noise), where x ranges over the rows.

    To see why, let C be the covariance of the coefficients after the rows of S. A further row x
    gains ‖Cx‖² / (noise + xᵀCx), and xᵀCx is at most prior·max‖x‖². Several rows together gain at
    most the sum of their ‖Cx‖² / noise. Dividing the one by the other gives the limit.

    Parameters
    ----------
    X : array-like of shape (elements, columns)
        A row for each experiment that could be run. For an intercept, add a column of ones. All
        coefficients count alike, so the columns should be on comparable scales.
    prior : float, default 1.0
        The variance of each coefficient before any outcome is seen. A large one approaches the
        classical A-optimal design, which minimizes tr (X_SᵀX_S)⁻¹. But every good set is then worth
        nearly prior·columns, and sets whose values agree to ten digits are not told apart.
    noise : float, default 1.0
        The variance of the noise in each outcome.

    Attributes
    ----------
    n : int
        The number of elements, which are the rows of X.
    most : float
        The trace of Σ, which no set's value exceeds.

    Raises
    ------
    ValueError
        If `X` is not a finite matrix, `prior` or `noise` is not positive and finite, or
        prior·‖x‖² / noise exceeds 1e20 for some row.

    Examples
    --------
    Rows 0 and 1 measure the same coefficient, so row 2 is the better partner:

    >>> from weaksub.objectives import AOptimalDesign
    >>> objective = AOptimalDesign([[1, 0], [1, 0], [0, 1]])
    >>> round(objective([0, 1]), 3), round(objective([0, 2]), 3)
    (0.667, 1.0)
    """

    _is_monotone = True

    def __init__(self, X: ArrayLike, prior: float = 1.0, noise: float = 1.0) -> None:
        X = as_floats(X, "X", 2)
        require_finite(X, "X")
        self._prior = _as_variance(prior, "prior")
        variance_ratio = self._prior / _as_variance(noise, "noise")
        self.n, columns = X.shape
        self.most = self._prior * columns

        largest_squared_norm = float(np.einsum("ij,ij->i", X, X).max(initial=0))
        signal_to_noise = variance_ratio * largest_squared_norm
        if not signal_to_noise <= MAX_SIGNAL_TO_NOISE:  # This refuses NaN too.
            raise ValueError(
                f"prior·‖x‖² / noise is {signal_to_noise:.3g} for the longest row x of X, and "
                f"above {MAX_SIGNAL_TO_NOISE:g} the values cannot be computed reliably; "
                "standardize the columns of X, or lower `prior`"
            )

        # f depends only on the rows' inner products. So the rows of a wide X are replaced by their
        # coordinates in their own span, and no matrix of columns by columns is needed.
        if columns > self.n > 0:
            X = np.transpose(np.linalg.qr(X.T, mode="r"))
        self._rows = ScaledRows(X, math.sqrt(variance_ratio))
        self._relative_rounding = np.finfo(float).eps * (X.shape[1] + math.sqrt(signal_to_noise))

    def state(self) -> State:
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that makes a rank-one update of the posterior covariance for each element.
        """
        return Posterior(self._rows, self._prior)

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            A bound from the relaxation in which a design may take any fraction of each row.
        """
        columns = self._rows.X.shape[1]
        if region.room == 0:
            return self.at(region.chosen).value

        if region.room == 1:  # The largest gain gives the region's best value itself.
            state = self.at(region.chosen)
            bound = state.value + state.gains(region.free).max()
            region.work = 4 * columns**2 * (len(region.chosen) + len(region.free))
        else:
            enough = region.enough / (self._prior * (1 + self._relative_rounding))
            bound = self._prior * relaxation_bound(self._rows, region, enough)

        # A row can remove at most the prior variance of one direction.
        directions = min(len(region.chosen) + region.room, columns)
        return float(min(bound * (1 + self._relative_rounding), self._prior * directions))


def _as_variance(value: float, name: str) -> float:
    """Return `value` as a float, if it is a positive and finite number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < value < math.inf:
        raise ValueError(f"{name} is a variance, and must be positive and finite, not {value!r}")
    return float(value)
