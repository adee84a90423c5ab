"""A limit on the total cost of a set."""

import math
from collections.abc import Iterable, Iterator
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, Mask, as_floats
from weaksub.matroids.base import Constraint
from weaksub.matroids.contraction import Contraction

# Costs such as 0.1 are rounded when they are stored. Sums are exact, so this allows for just that.
ROUNDING = 4 * np.finfo(float).eps


class Budget(Constraint):
    """The constraint that the costs of a set sum to at most a limit.

    Parameters
    ----------
    costs : array-like of shape (n,)
        The cost of each element. It may be 0.
    limit : float
        The most that a set may cost. Costs of 0.1 and 0.2 fit a limit of 0.3.

    Raises
    ------
    ValueError
        If a cost or the limit is negative or not finite.

    Examples
    --------
    >>> from weaksub.constraints import Budget
    >>> budget = Budget([0.1, 0.2, 0.25], limit=0.3)
    >>> budget.is_independent([0, 1]), budget.is_independent([0, 2])
    (True, False)
    """

    def __init__(self, costs: ArrayLike, limit: float) -> None:
        self.costs = as_floats(costs, "costs", 1).copy()
        is_wrong = ~np.isfinite(self.costs) | (self.costs < 0)
        if is_wrong.any():
            element = int(is_wrong.argmax())
            raise ValueError(
                f"a cost must be a finite number and not negative, but element {element} costs "
                f"{self.costs[element]:g}"
            )
        if isinstance(limit, bool) or not isinstance(limit, Real) or not 0 <= limit < math.inf:
            raise ValueError(f"a budget must be a finite number and not negative, not {limit!r}")
        self.limit: float = float(limit)
        self.n = len(self.costs)
        self.rank = len(list(self.contraction().extend(np.argsort(self.costs).tolist())))

    def cost_of(self, elements: Iterable[int]) -> float:
        """Return what a set costs.

        Parameters
        ----------
        elements : iterable of int
            The members of the set.

        Returns
        -------
        float
        """
        return math.fsum(self.costs[list(elements)])

    def contraction(self) -> Contraction:
        """Return a record of what an empty set has left to spend."""
        return _Purse(self.costs, self._ceiling)

    def swaps(self, independent: list[int]) -> Mask:
        """Return which swaps of a member for an outside element keep a set within the budget.

        Parameters
        ----------
        independent : list of int
            A set within the budget.

        Returns
        -------
        ndarray of bool, of shape (len(independent), n)
        """
        left = math.fsum([self._ceiling, *-self.costs[independent]])
        allowed = self.costs <= left + self.costs[independent, None]
        allowed[:, independent] = False
        return allowed

    @property
    def _ceiling(self) -> float:
        return float(self.limit * (1 + ROUNDING))

    def _budget_parts(self) -> list[tuple[Floats, float]]:
        return [(self.costs, self._ceiling)]

    def _conflict(self, elements: Iterable[int]) -> str | None:
        return f"they cost {self.cost_of(elements):.10g}, and the budget is {self.limit:.10g}"


class _Purse(Contraction):
    """What a growing set has left to spend."""

    def __init__(self, costs: Floats, limit: float) -> None:
        self.costs = costs
        self.is_outside = np.ones(len(costs), dtype=bool)
        # What is left, as a float and the error of rounding it, so that no error builds up.
        self.left = (limit, 0.0)

    def add(self, element: int) -> None:
        """Put the element into S, and pay for it."""
        self.is_outside[element] = False
        self.left = _after_paying(self.left, self.costs[element])

    def candidates(self) -> Indices:
        """Return the elements outside S that it can afford."""
        return np.flatnonzero(self.is_outside & (self.costs <= self.left[0]))

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Yield each element of `order` that is affordable after the earlier yields."""
        left = self.left
        for element in order:
            if self.is_outside[element] and self.costs[element] <= left[0]:
                left = _after_paying(left, self.costs[element])
                yield element


def _after_paying(left: tuple[float, float], cost: float) -> tuple[float, float]:
    rounded = max(math.fsum([*left, -cost]), 0.0)
    return rounded, math.fsum([*left, -cost, -rounded])
