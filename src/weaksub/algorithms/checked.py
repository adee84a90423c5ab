"""Guard a run against the mistakes of an algorithm that a user wrote.

An algorithm grows a `Solution`: a set S of elements that must stay independent in the matroid. The
built-in algorithms are trusted to do that correctly, since checks cost time. A user's algorithm is
given a `CheckedSolution` instead, and its answer goes through `rescore`.
"""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices, as_elements
from weaksub.matroids.base import Constraint
from weaksub.objectives.base import Objective


class CheckedSolution(Solution):
    """A `Solution` that raises a ValueError at a wrong move, on the line where the move is made."""

    def add(self, element: int) -> None:
        """Put the element into S, after checking that it is new and keeps S independent."""
        grown = as_elements([*self.elements, element], self.matroid.n)
        element = grown[-1]
        accepted = list(self._contraction.extend([element]))
        if not accepted:
            raise ValueError(f"{[*self.elements, element]} is not independent in the matroid")
        super().add(element)

    def _as_outsiders(self, candidates: ArrayLike) -> Indices:
        """Return the elements as an array, after checking that they are outside S."""
        elements = np.asarray(candidates)
        holds_integers = elements.size == 0 or elements.dtype.kind in "iu"
        if elements.ndim != 1 or not holds_integers:
            raise ValueError(f"gains takes a list or an array of elements, not {candidates!r}")
        elements = elements.astype(np.intp)  # A copy, which the algorithm cannot change later.
        is_out_of_range = (elements < 0) | (elements >= self.matroid.n)
        is_wrong = is_out_of_range | np.isin(elements, self.elements)
        if is_wrong.any():
            raise ValueError(f"gains takes elements outside S, and {elements[is_wrong][0]} is none")
        return elements

    def at(self, elements: Iterable[int], rough: bool = False) -> Self:
        """Return a solution for another set, after checking that the set is independent."""
        elements = as_elements(elements, self.matroid.n)
        if not self.matroid.is_independent(frozenset(elements)):
            raise ValueError(f"{elements} is not independent in the matroid")
        return super().at(elements, rough)


def rescore(
    answer: object, objective: Objective, matroid: Constraint, required: list[int], name: str
) -> Solution:
    """Return a new solution with the elements of `answer`, and with its values computed afresh.

    `answer` is what the algorithm called `name` returned. Only its elements are used, since the
    algorithm could have altered its values. Raise a ValueError unless it is a `Solution` that is
    independent and contains the `required` elements.
    """
    rescored = Solution(objective, matroid)
    if not isinstance(answer, Solution):
        raise ValueError(f"{name} returned {answer!r}, and must return a Solution, such as S")
    chosen = frozenset(as_elements(answer.elements, matroid.n))
    if not matroid.is_independent(chosen):
        raise ValueError(f"{name} returned {answer.elements}, not independent in the matroid")
    left_out = set(required) - chosen
    if left_out:
        raise ValueError(f"{name} left out the required elements {sorted(left_out)}")

    for element in answer.elements:
        rescored.add(element)
    rescored.meet_minimums()
    return rescored


def check_bound(bound: object, value: float, name: str) -> float:
    """Return the bound that the algorithm `name` has proven, unless its own set disproves it."""
    if not isinstance(bound, Real) or math.isnan(bound):
        raise ValueError(f"{name} gave the bound {bound!r}, which is not a number")
    if value > bound and not math.isclose(value, bound, rel_tol=1e-9):
        raise ValueError(f"{name} gave the bound {bound}, but its own set has the value {value}")
    return max(float(bound), value)
