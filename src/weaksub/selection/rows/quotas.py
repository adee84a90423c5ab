"""Which sets of rows may be chosen: how many in all and from each group, and at what cost."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weaksub.arrays import Floats, Indices, number_labels
from weaksub.constraints.budget import Budget
from weaksub.constraints.limits import within_budget
from weaksub.matroids.balanced import Balanced
from weaksub.matroids.base import Constraint

Quota = int | Mapping[Any, int]  # One number for all groups, or a number for some of their labels.


@dataclass(frozen=True)
class Quotas:
    """The limits on a set of rows. The groups are numbered from 0, and each row is in one."""

    size: int
    """How many rows are chosen, or under a budget the most that may be."""
    groups: Indices
    """The group of each row."""
    minimums: Indices
    """For each group, the fewest rows that it must give."""
    capacities: Indices
    """For each group, the most rows that it can give."""
    costs: Floats | None = None
    """The cost of each row, if there is a budget."""
    budget: float | None = None
    """The most that the chosen rows may cost together."""

    def matroid(self, rows: Indices) -> Constraint:
        """Return the constraint whose element i is ``rows[i]``. They must hold an allowed set."""
        groups = self.groups[rows]
        present = np.unique(groups).tolist()
        balanced = Balanced(
            groups,
            min(self.size, len(rows)),
            minimums={group: int(self.minimums[group]) for group in present},
            capacities={group: int(self.capacities[group]) for group in present},
        )
        costs = None if self.costs is None else self.costs[rows]
        return within_budget(balanced, costs, self.budget, groups)

    def affords(self, rows: list[int]) -> bool:
        """Return whether the rows keep to the budget, if there is one."""
        if self.costs is None or self.budget is None:
            return True
        return Budget(self.costs[rows], self.budget).rank == len(rows)

    def random_rows(self, required: Sequence[int], rng: np.random.Generator) -> list[int]:
        """Return the required rows, and then rows in random order as far as the quotas allow."""
        if self.budget is not None:
            return self._random_purchase(required, rng)
        shuffled = rng.permutation(len(self.groups))
        shuffled = shuffled[~np.isin(shuffled, required)]
        # A group gives no more rows than its capacity, so its later ones need not be tried.
        groups = self.groups[shuffled]
        shuffled = shuffled[places_in_group(groups) < self.capacities[groups]]

        rows = np.concatenate((required, shuffled)).astype(np.intp)
        taken = self.matroid(rows).contraction().extend(range(len(rows)))
        return rows[list(taken)].tolist()

    def _random_purchase(self, required: Sequence[int], rng: np.random.Generator) -> list[int]:
        chosen = list(required)
        contraction = self.matroid(np.arange(len(self.groups))).contract(chosen)
        while len(candidates := contraction.candidates()) > 0:
            chosen.append(int(rng.choice(candidates)))
            contraction.add(chosen[-1])
        return chosen


def places_in_group(groups: Indices) -> Indices:
    """Return for each entry how many earlier entries have the same group."""
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups)
    group_starts = sizes.cumsum() - sizes
    places = np.empty(len(groups), dtype=np.intp)
    places[order] = np.arange(len(groups)) - group_starts[groups[order]]
    return places


def read_quotas(
    labels: Sequence[Hashable],
    size: int,
    minimums: Quota,
    capacities: Quota | None,
    size_is_a_most: bool,
) -> tuple[Quotas, list[Hashable]]:
    """Return the quotas for rows with these labels of groups, and the label of each group.

    A ValueError, with the numbers that conflict, is raised if no set of this size meets them.
    """
    # The matroid of the whole table is built only for its checks.
    rank = Balanced(labels, len(labels), minimums, capacities).rank
    if size_is_a_most:
        size = min(size, rank)
    if rank < size:
        raise ValueError(f"{size:,} rows are asked for, but the capacities allow only {rank:,}")

    groups, distinct_labels = number_labels(labels, "by")
    fewest = _for_each_group(minimums, distinct_labels, default=0)
    if fewest.sum() > size:
        raise ValueError(
            f"the minimums of {np.count_nonzero(fewest):,} groups add up to {fewest.sum():,}, "
            f"but only {size:,} rows are asked for"
        )
    most = _for_each_group(capacities, distinct_labels, default=size)
    return Quotas(size, groups, fewest, np.minimum(most, size)), distinct_labels


def _for_each_group(quota: Quota | None, labels: list[Hashable], default: int) -> Indices:
    """Return the quota of each label, which is `default` where none is given."""
    if isinstance(quota, Mapping):
        numbers = [quota.get(label, default) for label in labels]
    else:
        numbers = [default if quota is None else quota] * len(labels)
    return np.array([min(number, sys.maxsize) for number in numbers])
