"""How close a set is to the best possible one: a proven upper bound, and the gap to it in words.

This works for any objective and matroid. A set is *feasible* if it is a base of the matroid and
contains the required elements. The bound is about the objective's value, so for a fit it speaks of
the training rows and not of new data.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.algorithms.arguments import check_before_proof
from weaksub.algorithms.bounds import Search
from weaksub.algorithms.local_search import local_search
from weaksub.algorithms.solution import Solution
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective

# Branch and bound gets this many arithmetic operations, which take a few seconds. The budget is
# work and not time, so that the result is the same on every machine.
MAX_WORK = 1e10

# A short local search first finds a good set, whose value lets branch and bound prune early.
WARM_START_ROUNDS = 10
WARM_START_QUERIES = 1_000_000

# Two values that differ by less than this fraction count as equal.
RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Proof:
    """What a search has shown about the optimum: it lies between `best_value` and `bound`."""

    bound: float
    """A proven upper bound on the value of every feasible set."""
    best_value: float
    """The value of the best feasible set that the search met."""
    selected: list[int]
    """That set: the required elements, and then always the member that gains the most."""
    values: list[float]
    """The objective's value after each of those elements."""

    def beats(self, value: float) -> bool:
        """Return whether the search met a set that is worth more than this, beyond rounding."""
        return _exceeds(self.best_value, value)


def certify(objective: Objective, matroid: Matroid, start: Sequence[int]) -> Proof:
    """Search for a few seconds, and return bounds on the best base that contains `start`."""
    check_before_proof(matroid)
    required = Solution(objective, matroid, start)
    warm_start = local_search(
        required.at(start),  # This is a copy, since local search changes the set that it is given.
        np.random.default_rng(0),
        rounds=WARM_START_ROUNDS,
        max_queries=WARM_START_QUERIES,
    )
    branch_and_bound = Search(required, warm_start)
    bound = branch_and_bound.run(max_work=MAX_WORK)

    ordered = Solution(objective, matroid)
    for element in start:
        ordered.add(element)
    ordered.add_in_greedy_order(branch_and_bound.best.elements)
    return Proof(
        bound=float(bound),
        best_value=float(branch_and_bound.best.value),
        selected=ordered.elements,
        values=[float(value) for value in ordered.values],
    )


def certificate(value: float, bound: float, best_value: float = -math.inf) -> str:
    """Return in words how far a set of this value may be from the best set.

    `bound` is a proven upper bound on all feasible sets, or infinity. `best_value` is the value of
    the best set that is known. If that beats `value`, the text says that a better set exists.
    """
    if bound == math.inf:
        return "no bound is proven"
    if not _exceeds(bound, value):
        return "proven best"

    gap = f"{100 * (bound / value - 1):.2g}%" if bound < 2 * value else "more than 100%"
    text = f"gap {gap} to the proven bound"
    if _exceeds(best_value, value):
        text += "; a better set is known"
    return text


def _exceeds(first: float, second: float) -> bool:
    """Return whether the first value is above the second by more than rounding error."""
    return first > second + RELATIVE_TOLERANCE * abs(second)
