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
from weaksub.algorithms.bounds import Search, bound_completions
from weaksub.algorithms.local_search import local_search
from weaksub.algorithms.solution import Solution
from weaksub.matroids.base import Constraint
from weaksub.objectives.base import Objective
from weaksub.selection.effort import SEARCH_WORK

# Branch and bound gets this many arithmetic operations, which take a few seconds. The budget is
# work and not time, so that the result is the same on every machine.
MAX_WORK = 1e10

# Among few sets a proof is within reach, and so the search gets several times the work.
FEW_SETS_DIGITS = 5
MORE_WORK_FOR_FEW_SETS = 3

# An objective that counts its own work is allowed this much for branch and bound, and less
# for the steps before and after it.
STAGE_WORK = 2.5e10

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


def certify(objective: Objective, matroid: Constraint, start: Sequence[int]) -> Proof:
    """Search for a few seconds, and return bounds on the best base that contains `start`.

    If the objective is allowed more work than usual for a search, then so is this one.
    """
    check_before_proof(matroid)
    allowance = objective._allowance
    effort = max(allowance.share(1 / SEARCH_WORK), 1) if allowance.is_limited else 1
    cuts_before = allowance.cuts
    with allowance.of(effort * STAGE_WORK / 2):
        best = local_search(
            Solution(objective, matroid, start),
            np.random.default_rng(0),
            rounds=WARM_START_ROUNDS,
            max_queries=WARM_START_QUERIES,
        )

    required = Solution(objective, matroid, start)
    if required.count_bases().log10 <= FEW_SETS_DIGITS:
        effort *= MORE_WORK_FOR_FEW_SETS
    with allowance.of(effort * STAGE_WORK):
        # A search that was cut may remember fits that are not exact, so its set is valued anew.
        was_cut = allowance.cuts > cuts_before
        cuts_before = allowance.cuts
        incumbent = Solution(objective, matroid, best.elements) if was_cut else best
        search = Search(required, incumbent)
        if allowance.cuts > cuts_before:  # Not even one exact value can be afforded.
            bound = max(bound_completions(required), incumbent.value)
        else:
            bound = search.run(max_work=effort * MAX_WORK)

    with allowance.of(effort * STAGE_WORK / 4):
        ordered = search.best.at([]) if search.best is not incumbent else best.at([])
        for element in start:
            ordered.add(element)
        ordered.add_in_greedy_order(search.best.elements)
    return Proof(
        bound=float(bound),
        best_value=float(ordered.value if was_cut else search.best.value),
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

    text = "no bound is proven"  # One of twice the value or more says next to nothing.
    if bound < 2 * value:
        gap = 100 * (bound / value - 1)
        text = f"gap {f'{gap:.2g}' if gap >= 0.001 else 'under 0.001'}% to the proven bound"
    if _exceeds(best_value, value):
        text += "; a better set is known"
    return text


def _exceeds(first: float, second: float) -> bool:
    """Return whether the first value is above the second by more than rounding error."""
    return first > second + RELATIVE_TOLERANCE * abs(second)
