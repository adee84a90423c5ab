"""The set S that an algorithm grows, and all that it may ask about S."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, as_elements, finite
from weaksub.matroids.base import NOT_A_MATROID, LazyBase, Matroid
from weaksub.matroids.count import Count
from weaksub.objectives.base import Objective


@dataclass
class Tally:
    """The queries of one run: a value for each gain or swap, a test for each element tried."""

    values: int = 0
    independence: int = 0

    def tested(self, count: int) -> None:
        self.independence += count


class Solution:
    """An independent set S, seen through the gains f(· | S) and the contraction M/S."""

    def __init__(
        self,
        objective: Objective,
        matroid: Matroid,
        elements: Sequence[int] = (),
        tally: Tally | None = None,
    ) -> None:
        self.objective, self.matroid = objective, matroid
        self.elements = list(elements)
        self.values: list[float] = []  # f after each call of add
        self.tally = tally or Tally()
        self._f, self._residual = objective.at(elements), matroid.contract(elements)

    @property
    def value(self) -> float:
        return finite(self._f.value, self.elements, self.objective)

    @property
    def room(self) -> int:
        """The rank of M/S: how many elements S lacks to be a base."""
        return self.matroid.rank - len(self.elements)

    def add(self, element: int) -> None:
        self.elements.append(element := int(element))
        self._f.add(element)
        self._residual.add(element)
        self.values.append(self.value)

    def candidates(self) -> Indices:
        """The elements u for which S + u is independent."""
        self.tally.tested(self.matroid.n - len(self.elements))
        candidates = np.asarray(self._residual.candidates(), dtype=np.intp)
        if (len(candidates) > 0) != (self.room > 0):
            raise ValueError(NOT_A_MATROID)
        return candidates

    def gains(self, candidates: ArrayLike) -> Floats:
        """f(u | S) for each candidate u."""
        candidates = np.asarray(candidates, dtype=np.intp)
        self.tally.values += len(candidates)
        gains = np.asarray(self._f.gains(candidates), dtype=float)
        if gains.shape != candidates.shape or not np.isfinite(gains).all():
            raise ValueError(
                f"{type(self.objective).__name__} must give a finite gain for each of the "
                f"{len(candidates)} candidates, but at {self.elements} it gives {gains}"
            )
        return gains

    def best_base(self) -> LazyBase:
        """A base M of M/S that maximizes the sum of f(u | S) over u in M."""
        return self._residual.best_base(self.room, self.candidates, self.gains, self.tally.tested)

    def first_base(self, order: list[int]) -> list[int]:
        """The base of M/S that a scan of the candidates in this order collects."""
        base = list(islice(self._residual.extend(order), self.room))
        self.tally.tested(order.index(base[-1]) + 1 if base else len(order))
        return base

    def count_bases(self) -> Count:
        return self._residual.count_independent(self.room)

    def swap_values(self, keep: int = 0, budget: float = math.inf) -> Floats:
        """Entry (i, u) is f(S - elements[i] + u), or -inf where that swap is not on offer.

        The first `keep` elements stay. At most `budget` swaps are valued, the last rows first.
        """
        allowed = self.matroid.swaps(self.elements)
        self.tally.tested(len(self.elements) * (self.matroid.n - len(self.elements)))
        allowed[:keep] = False
        if np.count_nonzero(allowed) > budget:
            allowed &= allowed[::-1].cumsum().reshape(allowed.shape)[::-1] <= budget
        self.tally.values += int(np.count_nonzero(allowed))
        values = self._f.swap_values(self.elements, allowed)
        if values is None:
            values = np.zeros(allowed.shape)
            for i in np.flatnonzero(allowed.any(axis=1)):
                others = self.elements[:i] + self.elements[i + 1 :]
                rest = Solution(self.objective, self.matroid, others)
                values[i, allowed[i]] = rest.value + rest.gains(allowed[i].nonzero()[0])
        return np.where(allowed, values, -np.inf)

    def at(self, elements: Sequence[int]) -> Self:
        """Another independent set of the same problem, in the same run."""
        return type(self)(self.objective, self.matroid, elements, self.tally)


class Checked(Solution):
    """For other people's algorithms: a wrong move stops where it is made."""

    def add(self, element: int) -> None:
        *_, element = as_elements([*self.elements, element], self.matroid.n)
        if not list(self._residual.extend([element])):
            raise ValueError(f"{[*self.elements, element]} is not independent in the matroid")
        super().add(element)

    def gains(self, candidates: ArrayLike) -> Floats:
        asked = np.asarray(candidates)
        if asked.ndim != 1 or (len(asked) and asked.dtype.kind not in "iu"):
            raise ValueError(f"gains takes a list or an array of elements, not {candidates!r}")
        wrong = (asked < 0) | (asked >= self.matroid.n) | np.isin(asked, self.elements)
        if wrong.any():
            raise ValueError(f"gains takes elements outside S, and {asked[wrong][0]} is none")
        return super().gains(asked)

    def at(self, elements: Iterable[int]) -> Self:
        if not self.matroid.is_independent(elements := as_elements(elements, self.matroid.n)):
            raise ValueError(f"{elements} is not independent in the matroid")
        return super().at(elements)
