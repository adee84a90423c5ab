"""The set S that an algorithm grows, and all that it may ask about S."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, Mask, as_elements, finite
from weaksub.matroids.base import NOT_A_MATROID, LazyBase, Matroid
from weaksub.matroids.count import Count
from weaksub.objectives.base import Objective, State
from weaksub.ranking import best_first, lazily, tied

FEW_SWAPS = 3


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
        state: State | None = None,
        rough: bool = False,
    ) -> None:
        """One that is `rough` ranks elements and swaps by the objective's estimates."""
        self.objective, self.matroid, self.rough = objective, matroid, rough
        self.bound = math.inf  # on all bases, if an algorithm proves one
        self.elements = list(elements)
        self.values: list[float] = []  # f after each call of add
        self.tally = tally or Tally()
        self._f, self._residual = state or objective.at(elements), matroid.contract(elements)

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
        return self._checked(self._f.gains(candidates), candidates)

    def estimates(self, candidates: Indices) -> Floats:
        self.tally.values += len(candidates)
        return self._checked(self._f.estimates(candidates), candidates)

    def _checked(self, gains: ArrayLike, candidates: Indices) -> Floats:
        gains = np.asarray(gains, dtype=float)
        if gains.shape != candidates.shape or not np.isfinite(gains).all():
            raise ValueError(
                f"{type(self.objective).__name__} must give a finite gain for each of the "
                f"{len(candidates)} candidates, but at {self.elements} it gives {gains}"
            )
        return gains

    def leaders(self, candidates: Indices) -> Indices:
        """Those that share the largest gain, in their order."""
        if groups := self._under_ceilings(candidates):
            return next(groups)
        return candidates[tied((self.estimates if self.rough else self.gains)(candidates))]

    def _ranked(self, candidates: Indices) -> Iterator[int]:
        if groups := self._under_ceilings(candidates):
            return (u for group in groups for u in group.tolist())
        gains = (self.estimates if self.rough else self.gains)(candidates)
        return iter(candidates[best_first(gains)].tolist())

    def _under_ceilings(self, candidates: Indices) -> Iterator[Indices] | None:
        """By falling gain, if the objective can spare the gains of those that do not lead."""
        if self.rough or (ceilings := self._f.ceilings(candidates)) is None:
            return None
        self.tally.values += len(candidates)

        def gain(i: int) -> float:
            return self._checked(self._f.gains(one := candidates[i : i + 1]), one)[0]

        return (candidates[i] for i in lazily(self._checked(ceilings, candidates), gain))

    def best_base(self) -> LazyBase:
        """A base M of M/S that maximizes the sum of f(u | S) over u in M."""
        return self._residual.best_base(self.room, self.candidates, self._ranked, self.tally.tested)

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
        if self.rough and (guesses := self._f.swap_estimates(self.elements, allowed)) is not None:
            allowed &= _likeliest(np.where(allowed, guesses, -np.inf))
        values = self._f.swap_values(self.elements, allowed)
        if values is None:
            values = np.zeros(allowed.shape)
            for i in np.flatnonzero(allowed.any(axis=1)):
                others = self.elements[:i] + self.elements[i + 1 :]
                rest = Solution(self.objective, self.matroid, others)
                values[i, allowed[i]] = rest.value + rest.gains(allowed[i].nonzero()[0])
        return np.where(allowed, values, -np.inf)

    def at(self, elements: Sequence[int], rough: bool = False) -> Self:
        """Another independent set of the same problem, in the same run."""
        state = self._f.at(elements)
        return type(self)(self.objective, self.matroid, elements, self.tally, state, rough)


def _likeliest(values: Floats) -> Mask:
    """The best few swaps, and the best of a few members: a member's worth may be misjudged."""
    picked, leading = np.zeros(values.shape, dtype=bool), values.argmax(axis=1)
    members = np.argsort(-values.max(axis=1))[:FEW_SWAPS]
    picked[members, leading[members]] = True
    picked.flat[np.argsort(-values, axis=None)[:FEW_SWAPS]] = True
    return picked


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

    def at(self, elements: Iterable[int], rough: bool = False) -> Self:
        elements = as_elements(elements, self.matroid.n)
        if not self.matroid.is_independent(frozenset(elements)):
            raise ValueError(f"{elements} is not independent in the matroid")
        return super().at(elements, rough)
