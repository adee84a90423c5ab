"""The constraint that a user's quotas and budget make together.

Without a budget, and with groups that are nested or disjoint, that is a matroid.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Indices, Mask, as_elements
from weaksub.constraints.budget import Budget
from weaksub.constraints.intersection import Intersection
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.contraction import Contraction
from weaksub.matroids.quotas import innermost, limit_size, nested_quotas, smallest_size
from weaksub.matroids.uniform import Uniform


def column_limits(
    names: Sequence[str],
    members: Mapping[Any, Sequence[int]],
    capacities: Any,
    select: int | None = None,
    minimums: Any = 0,
    costs: ArrayLike | None = None,
    budget: float | None = None,
) -> Constraint:
    """Return the constraint of `nested_quotas`, for groups that may also cross, and a budget."""
    families = _nested_families(members)
    if len(families) == 1:
        matroid = nested_quotas(names, members, capacities, select, minimums)
        return within_budget(matroid, costs, budget, innermost(len(names), members))

    least = minimums.values() if isinstance(minimums, Mapping) else [minimums]
    if any(least):
        first, second = _crossing_pair(members)
        raise ValueError(
            f"minimums cannot be met on groups that cross, as '{first}' and '{second}' do: they "
            "share a column, and neither holds the other. Give such groups only capacities"
        )
    parts: list[Constraint] = []
    for family in families:
        own = capacities
        if isinstance(capacities, Mapping):
            own = {group: capacities[group] for group in family if group in capacities}
        parts.append(nested_quotas(names, family, own, select))
    if costs is not None and budget is not None:
        parts.append(Budget(costs, budget))
    return Intersection(*parts)


def within_budget(
    matroid: Matroid, costs: ArrayLike | None, budget: float | None, groups: Iterable[Any]
) -> Constraint:
    """Return the constraint of quotas and a budget, or the matroid itself if there is no budget.

    `groups` has each element's innermost group. A ValueError is raised if the matroid's minimums
    alone cost more than the budget.
    """
    if costs is None or budget is None:
        return matroid
    if smallest_size(matroid) == 0:
        return Intersection(matroid, Budget(costs, budget))
    constraint = _MinimumsWithinBudget(matroid, Budget(costs, budget), groups)
    if not constraint.is_independent([]):
        least = constraint.budget.cost_of(constraint._still_needed([]))
        message = f"the minimums cost at least {least:.10g}, but the budget is {budget:.10g}"
        raise ValueError(message)
    return constraint


def with_size_limit(constraint: Constraint, size: int | None) -> Constraint:
    """Return the constraint with at most `size` elements. Any minimums are still met."""
    if isinstance(constraint, Matroid):
        return limit_size(constraint, size)
    if size is None or size >= constraint.rank:
        return constraint
    if isinstance(constraint, _MinimumsWithinBudget):
        matroid = limit_size(constraint.matroid, size)
        return _MinimumsWithinBudget(matroid, constraint.budget, constraint.groups)
    return Intersection(Uniform(constraint.n, size), constraint)


def least_size(constraint: Constraint, required: Sequence[int] = ()) -> int:
    """Return the size of the smallest set that holds `required` and meets any minimums."""
    if isinstance(constraint, Matroid):
        return smallest_size(constraint, required)
    return len(required) + len(constraint._still_needed(list(required)))


def _nested_families(members: Mapping[Any, Sequence[int]]) -> list[dict[Any, Sequence[int]]]:
    """Divide the groups into a few families, within each of which no two groups cross."""
    families: list[dict[Any, Sequence[int]]] = [{}]
    if sum(map(len, members.values())) == len(set().union(*members.values())):
        return [dict(members)]  # They are disjoint, and may be too many to compare in pairs.
    sets = {group: set(elements) for group, elements in members.items()}
    for group in members:
        fitting = (f for f in families if not any(_cross(sets[group], sets[other]) for other in f))
        family = next(fitting, None)
        if family is None:
            family = {}
            families.append(family)
        family[group] = members[group]
    return families


def _cross(first: set[int], second: set[int]) -> bool:
    return not (first.isdisjoint(second) or first <= second or second <= first)


def _crossing_pair(members: Mapping[Any, Sequence[int]]) -> tuple[Any, Any]:
    pairs = ((first, second) for first in members for second in members)
    return next(pair for pair in pairs if _cross(set(members[pair[0]]), set(members[pair[1]])))


class _MinimumsWithinBudget(Intersection):
    """The sets that can still be completed, within the budget, to meet a matroid's minimums."""

    def __init__(self, matroid: Matroid, budget: Budget, groups: Iterable[Any]) -> None:
        super().__init__(matroid, budget)
        self.matroid = matroid
        self.budget = budget
        self.groups = list(groups)
        self._cheapest_first = np.argsort(budget.costs, kind="stable")
        numbers = {group: number for number, group in enumerate(dict.fromkeys(self.groups))}
        self._group_of = np.array([numbers[group] for group in self.groups], dtype=np.intp)

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return whether the set fits the quotas, and leaves enough for the minimums."""
        members = as_elements(elements, self.n)
        if not self.matroid.is_independent(members):
            return False
        return self.budget.is_independent(members + self._still_needed(members))

    def contraction(self) -> Contraction:
        """Return an object that tells which elements may join an empty set, as it grows."""
        return _Reserving(self)

    def swaps(self, independent: list[int]) -> Mask:
        """Return which swaps of a member for an outside element are allowed."""
        return Constraint.swaps(self, independent)

    def _candidates(self, chosen: list[int]) -> Indices:
        """Return the elements that can join an allowed set."""
        fitting = self.matroid.contract(chosen).candidates()
        needed = self._still_needed(chosen)
        allowed = np.zeros(self.n, dtype=bool)
        allowed[self.budget.contract(chosen + needed).candidates()] = True
        allowed[needed] = True

        # A dearer element may still do, if it takes the place of a needed one. The elements of a
        # group differ only in cost, so those that can are its cheapest.
        if needed:
            by_cost = self._cheapest_first[np.isin(self._cheapest_first, fitting)]
            doubtful = by_cost[~allowed[by_cost]]
            for group in np.unique(self._group_of[doubtful]):
                own = doubtful[self._group_of[doubtful] == group].tolist()
                count = bisect_left(own, True, key=lambda u: not self.is_independent([*chosen, u]))
                allowed[own[:count]] = True
        return np.asarray(fitting, dtype=np.intp)[allowed[fitting]]

    def _still_needed(self, elements: list[int]) -> list[int]:
        size = smallest_size(self.matroid, elements)
        if size == len(elements):
            return []
        # The bases of that size meet the minimums, and a scan by rising cost finds the cheapest.
        contraction = limit_size(self.matroid, size).contract(elements)
        order = self._cheapest_first[np.isin(self._cheapest_first, contraction.candidates())]
        return list(islice(contraction.extend(order.tolist()), size - len(elements)))

    def _conflict(self, elements: Iterable[int]) -> str | None:
        members = list(elements)
        if not self.matroid.is_independent(members):
            return self.matroid._conflict(members)
        return f"with the minimums, {self.budget._conflict(members + self._still_needed(members))}"


class _Reserving(Contraction):
    """A growing set that keeps enough of its budget back for the minimums."""

    def __init__(self, constraint: _MinimumsWithinBudget) -> None:
        self.constraint = constraint
        self.chosen: list[int] = []

    def add(self, element: int) -> None:
        """Put the element into S."""
        self.chosen.append(element)

    def candidates(self) -> Indices:
        """Return the elements that can join S."""
        return self.constraint._candidates(self.chosen)

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Yield each element of `order` that is allowed with S and the earlier yields."""
        grown = list(self.chosen)
        for element in order:
            if element not in grown and self.constraint.is_independent([*grown, element]):
                grown.append(element)
                yield element
