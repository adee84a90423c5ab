"""What an objective is told of the sets whose value it is to bound."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from weaksub.arrays import Floats, Indices

AFFORDABLE = 2e10  # operations for one bound; past them an objective gives a looser one


@dataclass
class Region:
    """The sets that hold `chosen`, and `room` elements of `free` that may stand together."""

    chosen: list[int]
    free: Indices
    """Ascending."""
    room: int
    scan: Callable[[Iterable[int]], Iterator[int]]
    """Yields each of these free elements that fits with `chosen` and the earlier yields."""
    enough: float = -math.inf
    """A bound this low serves as well as any lower one."""

    # The objective may fill in the rest.
    memory: Any = None
    """Handed on to the regions inside this one."""
    urgency: Floats | None = None
    """For each free element. A search branches on the highest."""
    work: float = 0
    """About how many operations the bound took."""

    def heaviest(self, weights: Floats) -> Indices:
        """The positions in `free` of the completion with the largest total weight."""
        return self.free.searchsorted(list(self.scan(self.free[np.argsort(-weights)].tolist())))

    def least_loss(self, costs: Floats) -> float:
        """Given what leaving out each free element costs: what every completion must pay.

        The dearest elements cannot all stay, from the first one that does not fit with the others.
        """
        order = np.argsort(-costs)[: self.room + 1]
        self.urgency = costs if costs[order[0]] > 0 else None
        dearest = self.free[order].tolist()
        staying = set(self.scan(dearest))
        return next((costs[i] for i, u in zip(order, dearest, strict=True) if u not in staying), 0)
