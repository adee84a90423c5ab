"""Run an algorithm on a problem, or bound the value that any algorithm could reach.

A problem is an *objective*, the set function f to maximize, and a *matroid*, whose independent sets
are the sets that may be chosen. A *base* is an independent set that no element can join.
"""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from weaksub.algorithms.arguments import as_generator, check_options, check_problem
from weaksub.algorithms.base import Algorithm
from weaksub.algorithms.bounds import bound_completions
from weaksub.algorithms.catalog import find, is_built_in, needs_matroid
from weaksub.algorithms.checked import CheckedSolution, check_bound, rescore
from weaksub.algorithms.counting import Tally, unwrap
from weaksub.algorithms.false_matroids import (
    PlainConstraint,
    is_disproved,
    is_oracle,
    warn_of_false_matroid,
)
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_elements
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.contraction import NOT_A_MATROID
from weaksub.objectives.base import Objective


@dataclass(frozen=True)
class Result:
    """The set that a run of `maximize` chose, with its value and the cost of finding it.

    Attributes
    ----------
    selected : list of int
        The chosen elements, in the order chosen. The required elements come first.
    values : list of float
        The objective's value after each element: ``values[i]`` is f(selected[:i + 1]).
    value : float
        The objective's value for the whole set.
    value_queries : int
        How many values, gains, swaps and bounds the algorithm asked the objective for.
    independence_queries : int
        How many sets the algorithm had the matroid test.
    bound : float
        An upper bound on the value of every base that contains the required elements. It is
        infinite unless the algorithm proves one, and equals `value` if the set is proven best.
    progress : list of (int, float)
        A pair for each improvement: the value queries so far, and the best value that any of the
        run's solutions had held by then. Only sets that contain the required elements count.

    Examples
    --------
    >>> from weaksub import maximize
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import SetFunction
    >>> result = maximize(SetFunction(4, sum), Uniform(4, 2), "greedy")
    >>> result.selected, result.values
    ([3, 2], [3.0, 5.0])
    >>> result.value_queries, result.bound
    (7, inf)
    >>> result.progress
    [(4, 3.0), (7, 5.0)]
    """

    selected: list[int]
    values: list[float]
    value: float
    value_queries: int
    independence_queries: int
    bound: float = math.inf
    progress: list[tuple[int, float]] = field(default_factory=list)


def maximize(
    objective: Objective,
    matroid: Constraint,
    algorithm: str | Callable[..., Any] = "rrg",
    seed: int | np.random.Generator | None = None,
    start: Iterable[int] = (),
    **options: Any,
) -> Result:
    """Look for a base of the matroid that has a high value of the objective.

    A built-in algorithm always returns a base, that is, a set that no element can join, even if
    some of its elements gain nothing or lower the value. Ties go to the lowest index.

    Parameters
    ----------
    objective : Objective
        The set function f to maximize, such as one from `weaksub.objectives`.
    matroid : Constraint
        The sets that may be chosen, such as a matroid from `weaksub.matroids`.
    algorithm : str or callable, default "rrg"
        A function marked with `@algorithm`, an unmarked function of
        ``(objective, matroid, rng, start)`` that returns elements, or one of these names:

        - "rrg": Residual Random Greedy, the paper's algorithm.
        - "greedy": the element with the largest gain at each step.
        - "random": a uniformly random element at each step.
        - "stochastic_greedy": the best of a random sample at each step. Its option is `epsilon`.
        - "local_search": swaps that improve on greedy. Its options are `rounds` and `max_queries`.
        - "branch_and_bound": a search that proves its set best. Its option is `max_nodes`.
        - "exact": a search of all bases. Its option is `max_bases`.
    seed : int, numpy.random.Generator or None, default None
        The source of the algorithm's random choices. With None, they differ from run to run.
    start : iterable of int, default ()
        Elements that the set must contain. They must be independent in the matroid.
    **options
        The algorithm's options.

    Returns
    -------
    Result
        The chosen elements, their value, and the number of queries that the run made.

    Raises
    ------
    ValueError
        If the objective and the matroid differ in their number of elements, `start` is not
        independent, the algorithm or an option is unknown, or another argument is invalid. Also
        if the objective gives a value that is not finite, or the run finds that the matroid breaks
        the matroid axioms.

    Examples
    --------
    Choose one column from each of two groups, to predict y by least squares:

    >>> import numpy as np
    >>> from weaksub import maximize
    >>> from weaksub.matroids import Partition
    >>> from weaksub.objectives import LeastSquares
    >>> X = np.random.default_rng(0).normal(size=(100, 6))
    >>> y = 3 * X[:, 0] + 2 * X[:, 4]
    >>> matroid = Partition(["a", "a", "a", "b", "b", "b"], capacities=1)
    >>> sorted(maximize(LeastSquares(X, y), matroid, seed=0).selected)
    [0, 4]
    >>> maximize(LeastSquares(X, y), matroid, "local_search", start=[5], rounds=3).selected
    [5, 0]
    """
    return solve(objective, matroid, find(algorithm), seed, start, options)


def solve(
    objective: Objective,
    matroid: Constraint,
    algorithm: Algorithm,
    seed: int | np.random.Generator | None,
    start: Iterable[int],
    options: Mapping[str, Any],
    tally: Tally | None = None,
) -> Result:
    """Run an algorithm as `maximize` does, but take its options as a mapping.

    An option may then have any name, even "seed" or "start".

    Parameters
    ----------
    objective : Objective
        The set function to maximize.
    matroid : Constraint
        The sets that may be chosen.
    algorithm : Algorithm
        The algorithm, as `find` returns it.
    seed : int, numpy.random.Generator or None
        The source of the algorithm's random choices.
    start : iterable of int
        Elements that the set must contain.
    options : mapping
        The algorithm's options, by name.
    tally : Tally, optional
        The object that counts the queries. Pass one to watch the run, or to learn its time.

    Returns
    -------
    Result
        The chosen elements, their value, and the number of queries that the run made.

    Raises
    ------
    ValueError
        In the same cases as `maximize`.

    Examples
    --------
    >>> from weaksub.algorithms import find, solve
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import SetFunction
    >>> solve(SetFunction(4, sum), Uniform(4, 2), find("exact"), 0, [], {"max_bases": 6}).selected
    [3, 2]
    """
    # An algorithm may itself start a run, with the counting proxies that it was given. The inner
    # run then works on the real problem, and its queries are added to the outer run's.
    objective, outer_tally = unwrap(objective)
    matroid, _ = unwrap(matroid)
    check_problem(objective, matroid)
    check_options(algorithm, options)
    rng = as_generator(seed)
    if not isinstance(matroid, Matroid) and not algorithm.any_constraint:
        raise ValueError(needs_matroid(algorithm.name))
    run = partial(
        _run, objective, algorithm, rng, as_elements(start, matroid.n), options, tally or Tally()
    )

    # A proof makes a closer check of its own, and refuses a rule that is no matroid.
    if is_oracle(matroid) and not algorithm.proves:
        result = _run_on_oracle(run, matroid, algorithm)
    else:
        result = run(matroid)
    if outer_tally is not None:
        outer_tally.values += result.value_queries
        outer_tally.independence += result.independence_queries
    return result


def _run_on_oracle(
    run: Callable[[Constraint], Result], oracle: Matroid, algorithm: Algorithm
) -> Result:
    """Run on a user's rule. If it proves to be no matroid, warn, and run on it as a constraint."""
    if not algorithm.any_constraint:
        if is_disproved(oracle):
            warn_of_false_matroid(algorithm)
        return run(oracle)

    if not is_disproved(oracle):
        try:
            result = run(oracle)
        except ValueError as error:
            if str(error) != NOT_A_MATROID:
                raise
        else:
            if not is_disproved(oracle, result.selected):
                return result
    warn_of_false_matroid(algorithm)
    return run(PlainConstraint(oracle))


def _run(
    objective: Objective,
    algorithm: Algorithm,
    rng: np.random.Generator,
    start: list[int],
    options: Mapping[str, Any],
    tally: Tally,
    matroid: Constraint,
) -> Result:
    """Run the algorithm once, on arguments that have been checked."""
    # A user's algorithm has each move checked, and the values of its answer computed afresh.
    is_trusted = is_built_in(algorithm)
    solution_class = Solution if is_trusted else CheckedSolution
    S = solution_class(objective, matroid, tally=tally)
    required = _add_required(S, start)

    started = time.process_time()
    returned = algorithm(S, rng, **options)
    tally.cpu_seconds = time.process_time() - started
    # What is read from the answer below is not the algorithm's cost.
    value_queries = tally.values
    progress = list(tally.progress.improvements)

    answer = returned
    upper_bound = math.inf
    if not is_trusted:
        answer = rescore(returned, objective, matroid, required, algorithm.name)
    if algorithm.proves:
        upper_bound = check_bound(returned.bound, answer.value, algorithm.name)
    return Result(
        selected=answer.elements,
        values=answer.values,
        value=answer.value,
        value_queries=value_queries,
        independence_queries=tally.independence,
        bound=upper_bound,
        progress=progress,
    )


def bound(objective: Objective, matroid: Constraint, start: Iterable[int] = ()) -> float:
    """Return a proven upper bound on the objective's value over all bases of the matroid.

    The objective supplies the bound, with no search. The algorithm "branch_and_bound" tightens it.

    Parameters
    ----------
    objective : Objective
        The set function to bound.
    matroid : Constraint
        The sets that may be chosen.
    start : iterable of int, default ()
        Only the bases that contain these elements count. They must be independent in the matroid.

    Returns
    -------
    float
        A number that is at least the optimum. It is infinite if the objective knows no bound.

    Raises
    ------
    ValueError
        If the objective and the matroid do not match, `start` is not independent, or the
        objective's bound is not a number. Also if a spot check finds that a user's matroid breaks
        the matroid axioms.

    Examples
    --------
    >>> import numpy as np
    >>> from weaksub import bound
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import FacilityLocation, SetFunction
    >>> round(bound(FacilityLocation(np.diag([1.0, 2.0, 3.0])), Uniform(3, 2)), 6)
    5.0
    >>> bound(SetFunction(3, sum), Uniform(3, 2))
    inf
    """
    matroid, _ = unwrap(matroid)  # Inside an algorithm, this may be a counting proxy.
    check_problem(objective, matroid)
    S = Solution(objective, matroid)
    _add_required(S, start)
    return bound_completions(S)


def _add_required(S: Solution, start: Iterable[int]) -> list[int]:
    """Check that the elements of `start` are independent, add them to S, and return them."""
    required = as_elements(start, S.matroid.n)
    if required:
        S.tally.independence += 1
        if not S.matroid.is_independent(frozenset(required)):
            message = f"the required elements {required} are not independent in the matroid"
            conflict = S.matroid._conflict(required)
            if conflict is not None:
                message += f": {conflict}"
            raise ValueError(message)
    S._start_with(required)
    return required
