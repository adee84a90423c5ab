"""A region: the family of sets on whose value an objective is asked for an upper bound.

Branch and bound splits the bases of a matroid into regions, and discards each region whose upper
bound is no better than the best set known. A region is all that an objective learns of the matroid.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from weaksub.arrays import Floats, Indices

# The arithmetic operations that one upper bound may take. Where a tight bound would take more, an
# objective returns a looser one.
MAX_BOUND_OPERATIONS = 2e10


@dataclass
class Region:
    """The independent sets that consist of `chosen` and of `room` elements of `free`.

    Such a choice of `room` free elements is called a completion. The caller of `Objective.bound`
    gives the first five fields, and the objective may fill in `memory`, `urgency` and `work`.

    Attributes
    ----------
    chosen : list of int
        The elements that every set of the region contains.
    free : ndarray of int
        The elements that may be added, in ascending order.
    room : int
        How many of the free elements are added.
    scan : callable
        Takes free elements in some order, and yields each one that is independent together with
        `chosen` and the elements yielded before it.
    enough : float, default -inf
        An upper bound at or below this value discards the region, so the objective need not work
        to tighten it further.
    memory : object, default None
        Anything that the objective wants to reuse. The search passes it on to the regions into
        which it splits this one.
    urgency : ndarray of float, or None, default None
        A score for each free element. The search branches on the element with the highest.
    work : float, default 0
        Roughly how many arithmetic operations the upper bound took.
    budgets : list of tuple, default []
        For each budget, the costs of the free elements and what is left to spend on them.
    allowed_scan : callable or None, default None
        Under a constraint that is no matroid, `scan` and `room` are those of a matroid that allows
        more. This is then the constraint's own scan.
    suggestions : list of list of int, default []
        Good completions that the objective has met. The search starts swaps from them.

    Examples
    --------
    The sets that contain element 0 and any two of the elements 1, 2 and 3:

    >>> from itertools import islice
    >>> import numpy as np
    >>> from weaksub.objectives import Region
    >>> region = Region([0], np.array([1, 2, 3]), 2, lambda order: islice(order, 2))
    >>> scores = np.array([5.0, 1.0, 3.0])
    >>> region.free[region.heaviest(scores)].tolist()
    [1, 3]
    >>> float(region.least_loss(scores))
    1.0
    """

    chosen: list[int]
    free: Indices
    room: int
    scan: Callable[[Iterable[int]], Iterator[int]]
    enough: float = -math.inf
    memory: Any = None
    urgency: Floats | None = None
    work: float = 0
    budgets: list[tuple[Floats, float]] = field(default_factory=list)
    allowed_scan: Callable[[Iterable[int]], Iterator[int]] | None = None
    suggestions: list[list[int]] = field(default_factory=list)

    def best_shares(self, weights: Floats) -> Floats:
        """Return a share from 0 to 1 of each free element, which no allowed set outweighs.

        Under a matroid, that is the heaviest completion. A budget may give a lighter answer, in
        which one element is bought in part.

        Parameters
        ----------
        weights : ndarray of float
            A weight of at least 0 for each free element.

        Returns
        -------
        ndarray of float
        """
        shares = np.zeros(len(self.free))
        shares[self.heaviest(weights)] = 1
        for costs, left in self.budgets:
            bought = _fractional_knapsack(weights, costs, left)
            if weights @ bought < weights @ shares:
                shares = bought
        return shares

    def heaviest(self, weights: Floats) -> Indices:
        """Return the completion with the largest total weight.

        Parameters
        ----------
        weights : ndarray of float
            A number for each free element, such as its gain.

        Returns
        -------
        ndarray of int
            The positions in `free` of the completion's elements.
        """
        # In a matroid, a greedy scan from the heaviest element down finds the heaviest base.
        heaviest_first = self.free[np.argsort(-weights)].tolist()
        completion = list(islice(self.scan(heaviest_first), self.room))
        return self.free.searchsorted(completion)

    def least_loss(self, costs: Floats) -> float:
        """Return a cost that every completion pays for one of the free elements that it omits.

        This also sets `urgency` to the costs, or to None if no cost is positive.

        Parameters
        ----------
        costs : ndarray of float
            For each free element, a lower bound on the value that is lost by leaving it out.

        Returns
        -------
        float
            A lower bound on the loss of every completion. It is 0 if all free elements fit.
        """
        # Scan from the costliest element down, to the first one that does not fit. Every
        # completion omits that element or an earlier one, and so pays at least that element's
        # cost. No more than `room` elements fit, so it is among the first `room + 1`.
        positions = np.argsort(-costs)[: self.room + 1]
        self.urgency = costs if costs[positions[0]] > 0 else None
        costliest = self.free[positions].tolist()
        fitting = set((self.allowed_scan or self.scan)(costliest))
        for position, element in zip(positions, costliest, strict=True):
            if element not in fitting:
                return costs[position]
        return 0


def _fractional_knapsack(weights: Floats, costs: Floats, left: float) -> Floats:
    """Return the shares of most weight that `left` can buy, the best value for money first."""
    shares = (weights > 0).astype(float)
    priced = np.flatnonzero((weights > 0) & (costs > 0))
    order = priced[np.argsort(-weights[priced] / costs[priced])]
    spent_before = np.cumsum(costs[order]) - costs[order]
    shares[order] = np.clip((left - spent_before) / costs[order], 0, 1)
    return shares
