"""From a first set of rows to the answer: the steps that the library and the pipeline share."""

import math
from statistics import median

import numpy as np

from weaksub.algorithms.bounds import bound_completions, region_of
from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.selection.certificate import certificate
from weaksub.selection.rows.criteria import Coverage, Criterion
from weaksub.selection.rows.nearest import NOBODY, Assignment, assign
from weaksub.selection.rows.result import RowSelection
from weaksub.selection.rows.search import SwapSearch
from weaksub.selection.rows.task import RowTask
from weaksub.selection.rows.whole_table import recentre, scout

# The chosen rows are compared with the median of so many random sets, or fewer on a long table.
RANDOM_SETS = 21
RANDOM_SETS_IF_SAMPLED = 5

# The quick bound computes this many exact gains for each chosen row.
EXACT_GAINS_PER_CHOSEN = 10


def finish(
    criterion: Criterion, start: list[int], bound: float, rng: np.random.Generator
) -> RowSelection:
    """Complete a set by greedy, improve it, try to prove it best, and return it with its measures.

    `start` holds elements of the task's pool, such as an algorithm's choice. It may be empty.
    `bound` is an upper bound on the sets in the pool, or infinity.
    """
    task = criterion.task
    objective = criterion.objective(task.pool)
    required = Solution(objective, task.quotas.matroid(task.pool), task.elements_of(task.required))
    first = greedy(required.at(dict.fromkeys([*required.elements, *start])), rng)
    search = SwapSearch(
        required, criterion.swap_work(task.pool), criterion.has_slow_swaps(task.pool)
    )
    if task.is_sampled:
        chosen = _search_long_table(criterion, search, first, rng)
        bound = math.inf  # A bound for the sample says nothing of the other rows.
    else:
        if isinstance(criterion, Coverage):  # These moves are far cheaper than swaps.
            first = first.at(recentre(criterion, first.elements))
        best, proven_bound = search.prove(search.improve(first, rng))
        if criterion.has_slow_bound:
            bound = min(bound, _bound_by_gains(required, best))
        elif bound == math.inf:
            bound = bound_completions(required)
        bound = min(bound, proven_bound)
        required.add_in_greedy_order(best.elements)
        chosen = required.elements

    values = criterion.values(chosen)
    value = values[-1]
    random_value = _random_value(criterion, rng)
    assignment = assign(task.X, task.quotas.groups, chosen)
    costs = task.quotas.costs
    return RowSelection(
        selected=task.positions[chosen].tolist(),
        values=values,
        value=value,
        value_queries=first.tally.values,
        independence_queries=first.tally.independence,
        bound=max(bound, value),
        stands_for=assignment.counts(len(chosen)),
        nearest=_nearest_positions(task, chosen, assignment),
        cost=None if costs is None else math.fsum(costs[chosen]),
        random_value=random_value,
        certificate=_certificate(criterion, value, bound),
        measure=criterion.score_name,
        score=criterion.score(value),
        random_score=criterion.score(random_value),
    )


def _nearest_positions(task: RowTask, chosen: list[int], assignment: Assignment) -> Indices:
    """Return, for each position in the user's table, that of its nearest chosen row."""
    has_one = assignment.representatives != NOBODY
    nearest = np.full(max(task.table_length, task.positions[-1] + 1), NOBODY)
    nearest[task.positions[has_one]] = task.positions[chosen][assignment.representatives[has_one]]
    return nearest


def _bound_by_gains(required: Solution, chosen: Solution) -> float:
    """Return an upper bound on a monotone submodular f, over the bases that contain `required`.

    No base is worth more than the chosen set plus the gains that its members have at that set.
    """
    gains = np.zeros(chosen.matroid.n)
    outside = np.setdiff1d(np.arange(len(gains)), chosen.elements)
    ceilings = chosen.objective.at(chosen.elements).ceilings(outside)
    if ceilings is not None:
        # Upper bounds on the gains serve as well, and only the largest are worth making exact.
        gains[outside] = ceilings
        outside = outside[np.argsort(-ceilings)[: EXACT_GAINS_PER_CHOSEN * len(chosen.elements)]]
    gains[outside] = chosen.gains(outside)
    contraction = required.matroid.contract(required.elements)
    region = region_of(required, required.elements, required.candidates(), contraction)
    free_gains = np.maximum(gains[region.free], 0)
    return chosen.value + float(free_gains @ region.best_shares(free_gains))


def _search_long_table(
    criterion: Criterion, search: SwapSearch, first: Solution, rng: np.random.Generator
) -> list[int]:
    """Return the rows that result from swaps within the sample, and passes over all rows."""
    task = criterion.task
    best = search.improve(first, rng)
    ordered = first.at(first.elements[: len(task.required)])
    ordered.add_in_greedy_order(best.elements)
    chosen = task.pool[ordered.elements].tolist()
    if isinstance(criterion, Coverage):
        return recentre(criterion, chosen)
    return scout(criterion, chosen, rng)


def _random_value(criterion: Criterion, rng: np.random.Generator) -> float:
    """Return the median value of random sets that hold the required rows and meet the quotas."""
    task = criterion.task
    count = RANDOM_SETS_IF_SAMPLED if task.is_sampled else RANDOM_SETS
    random_sets = [task.quotas.random_rows(task.required, rng) for _ in range(count)]
    return median(criterion.value(rows) for rows in random_sets)


def _certificate(criterion: Criterion, value: float, bound: float) -> str:
    """Return in words how far the set's score may be from the best score."""
    if bound == math.inf or not criterion.lower_is_better:
        return certificate(value, bound)
    # Here f is a large constant less the score, so any gap in f would look tiny. The gap that
    # matters is that of the score above its lower bound. Differences of the size of f's rounding
    # errors are none.
    if math.isclose(value, bound, rel_tol=1e-12):
        return certificate(value, value)
    return certificate(criterion.score(bound), criterion.score(value))
