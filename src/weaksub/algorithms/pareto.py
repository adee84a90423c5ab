"""Pareto optimization: POSS (Qian et al., 2015), GSEMO and POMC. Not from the paper.

It keeps the allowed sets that no other beats in both value and cost, and mutates them. Without a
budget, a set's cost is its size. Under a size limit, it reaches greedy's guarantee after about
2e·k²·n mutations, which is more than the default allows.

Unlike the source, it spends no query on a mutation that changes nothing, that is not allowed, or
that it has met before. Under a matroid, it fills any room that is left at the end.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.buying import without_idle_members
from weaksub.algorithms.query_budget import query_budget
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.ranking import beats

MAX_IDLE_MUTATIONS = 30  # The search ends after so many for each element bring no new allowed set.


@algorithm(label="Pareto optimization", order="afterwards", any_constraint=True)
def pareto(S: Solution, rng: Generator, max_queries: int | None = None) -> Solution:
    """Flip each element of a random set of the front with the probability 1/n, again and again.

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        The source of the random choices.
    max_queries : int, optional
        The most value queries to make. By default, ten for each pair of an element and a place in
        the set.

    Returns
    -------
    Solution
        S, grown.
    """
    budget = query_budget(S, max_queries)
    elements = S.candidates() if S.room > 0 else np.arange(0)
    costs = np.ones(S.matroid.n) if S.costs is None else S.costs

    front = [_Entry(S.at(S.elements), S.value, cost=0)]
    champion = front[0]
    seen = {frozenset(S.elements)}
    idle = 0
    while idle < MAX_IDLE_MUTATIONS * len(elements) * len(front):
        size = S.room if S.has_matroid else len(champion.solution.elements) + 1
        if S.tally.values + _ordering_cost(size) >= budget:
            break
        parent = front[rng.integers(len(front))]
        flipped = _draw_flips(elements, rng)
        child = frozenset(parent.solution.elements).symmetric_difference(flipped)
        if child in seen or not S.allows(child):
            idle += 1
            continue
        seen.add(child)
        idle = 0

        members = S.elements + sorted(child.difference(S.elements))
        if len(flipped) == 1 and flipped[0] in child:  # One gain is quicker than a whole value.
            value = parent.value + parent.solution.gains(flipped)[0]
        else:
            value = S.value_of(members)
        cost = math.fsum(costs[members[len(S.elements) :]])
        if any(entry.dominates(value, cost) for entry in front):
            continue
        front = [entry for entry in front if entry.value > value or entry.cost < cost]
        front.append(_Entry(parent.solution.at(members), value, cost))
        if beats(value, champion.value):
            champion = front[-1]

    best = champion.solution
    if S.has_matroid:
        S.add_in_greedy_order(best.elements + best.first_base(best.candidates().tolist()))
    else:
        best.meet_minimums()
        S.add_in_greedy_order(without_idle_members(best, len(S.elements)).elements)
    return S


@dataclass(frozen=True)
class _Entry:
    """A set of the front."""

    solution: Solution
    value: float
    cost: float

    def dominates(self, value: float, cost: float) -> bool:
        """Return whether this set is as good as another in both respects, and better in one."""
        is_as_good = self.value >= value and self.cost <= cost
        return is_as_good and (self.value > value or self.cost < cost)


def _draw_flips(elements: Indices, rng: Generator) -> list[int]:
    """Return each element with the probability 1/n, given that at least one is returned."""
    count = 0
    while count == 0:
        count = rng.binomial(len(elements), 1 / len(elements))
    return rng.choice(elements, count, replace=False).tolist()


def _ordering_cost(size: int) -> int:
    """Return the queries that are kept back to check a set of this size, and put it in order."""
    return size * (size + 5) // 2
