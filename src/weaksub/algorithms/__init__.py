"""How to choose. An algorithm takes a `Solution` and a random generator, and returns a base."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

import numpy as np

from weaksub.algorithms.adapter import adapt, unwrap
from weaksub.algorithms.base import Algorithm
from weaksub.algorithms.bounds import limit_of
from weaksub.algorithms.solution import Checked, Solution, Tally
from weaksub.arrays import as_count, as_elements
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective

# Each is the function of that name in the module of that name.
ALGORITHMS = (
    "rrg",
    "greedy",
    "random",
    "stochastic_greedy",
    "local_search",
    "branch_and_bound",
    "exact",
)


@dataclass(frozen=True)
class Result:
    selected: list[int]
    """The base, in the order chosen."""
    values: list[float]
    """f after each element."""
    value: float
    """f of the whole base."""
    value_queries: int
    independence_queries: int
    bound: float = math.inf
    """What the algorithm proved no base to exceed. It equals `value` once that is proven best."""


def maximize(
    objective: Objective,
    matroid: Matroid,
    algorithm: str | Callable[..., Any] = "rrg",
    seed: int | np.random.Generator | None = None,
    start: Iterable[int] = (),
    **options: Any,
) -> Result:
    """Look for a base of `matroid` that contains `start` and has a high value of `objective`.

    `algorithm` is a built-in one's name, or a function marked with `@algorithm`.
    `options` are its own.
    """
    (objective, caller), (matroid, _) = unwrap(objective), unwrap(matroid)
    result = solve(objective, matroid, find(algorithm), seed, start, options)
    caller.values += result.value_queries
    caller.independence += result.independence_queries
    return result


def solve(
    objective: Objective,
    matroid: Matroid,
    algorithm: Algorithm,
    seed: int | np.random.Generator | None,
    start: Iterable[int],
    options: Mapping[str, Any],
    tally: Tally | None = None,
) -> Result:
    """As `maximize`, but an option may have any name."""
    check_problem(objective, matroid)
    _check_options(algorithm, options)
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"seed must be a whole number of at least 0, not {seed!r}") from None

    ours = algorithm.__module__ == f"{__name__}.{algorithm.name}"
    S = (Solution if ours else Checked)(objective, matroid, (), tally)
    start = list(_begin(S, start).elements)
    answer = algorithm(S, rng, **options)
    if not ours:
        answer = _rescored(answer, Solution(objective, matroid), start, algorithm.name)
    queries = S.tally.values, S.tally.independence
    return Result(answer.elements, answer.values, answer.value, *queries, answer.bound)


def bound(objective: Objective, matroid: Matroid, start: Iterable[int] = ()) -> float:
    """A number that no base with `start` in it exceeds: infinity, if the objective knows none."""
    (objective, _), (matroid, _) = unwrap(objective), unwrap(matroid)
    check_problem(objective, matroid)
    return limit_of(_begin(Solution(objective, matroid), start))


def _begin(S: Solution, start: Iterable[int]) -> Solution:
    if start := as_elements(start, S.matroid.n):
        S.tally.independence += 1
        if not S.matroid.is_independent(frozenset(start)):
            raise ValueError(f"the required elements {start} are not independent in the matroid")
    for element in start:
        S.add(element)
    return S


def find(algorithm: object) -> Algorithm:
    if isinstance(algorithm, str) and algorithm in ALGORITHMS:
        return resolve_name(f"{__name__}.{algorithm}:{algorithm}")
    if not callable(algorithm):
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    return algorithm if isinstance(algorithm, Algorithm) else adapt(algorithm)


def check_problem(objective: Objective, matroid: Matroid) -> None:
    if not isinstance(objective, Objective):
        raise ValueError(f"{objective!r} is not an objective; wrap a function in SetFunction(n, f)")
    if not isinstance(matroid, Matroid):
        raise ValueError(f"{matroid!r} is not a matroid; wrap a test in Oracle(n, is_independent)")
    for given in objective, matroid:
        as_count(getattr(given, "n", None), f"{type(given).__name__}.n")
    if objective.n != matroid.n:
        raise ValueError(f"the objective has {objective.n} elements but the matroid {matroid.n}")


def _check_options(algorithm: Algorithm, options: Mapping[str, Any]) -> None:
    named = [option for option in algorithm.options if option.kind is not option.VAR_KEYWORD]
    unknown = set(options) - {option.name for option in named}
    if unknown and len(named) == len(algorithm.options):
        raise ValueError(f"{algorithm.name} has no option {min(unknown)!r}")
    for option in named:
        if option.default is option.empty and option.name not in options:
            raise ValueError(f"{algorithm.name} needs the option {option.name!r}")


def _rescored(answer: object, S: Solution, start: list[int], name: str) -> Solution:
    """Of another's answer, only the elements are believed."""
    if not isinstance(answer, Solution):
        raise ValueError(f"{name} returned {answer!r}, and must return a Solution, such as S")
    if not S.matroid.is_independent(frozenset(as_elements(answer.elements, S.matroid.n))):
        raise ValueError(f"{name} returned {answer.elements}, not independent in the matroid")
    if absent := set(start) - set(answer.elements):
        raise ValueError(f"{name} left out the required elements {sorted(absent)}")
    for element in answer.elements:
        S.add(element)
    return S
