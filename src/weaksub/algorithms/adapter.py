"""Version 1's signature: (objective, matroid, rng, start, **options), which returns elements."""

from collections.abc import Callable, Iterable
from inspect import signature
from typing import Any

from numpy.random import Generator

from weaksub.algorithms.base import Algorithm, takes
from weaksub.algorithms.solution import Solution, Tally
from weaksub.arrays import as_elements


def adapt(function: Callable[..., Any]) -> Algorithm:
    name = getattr(function, "__name__", type(function).__name__)
    if not takes(function, 4) or next(iter(signature(function).parameters)) == "S":
        raise ValueError(
            f"{name} must be marked with @algorithm, or take (objective, matroid, rng, start)"
        )

    def run(S: Solution, rng: Generator, /, **options: Any) -> Solution:
        problem = Counted(S.objective, S.tally), Counted(S.matroid, S.tally)
        answer = function(*problem, rng, list(S.elements), **options)
        return S.at(as_elements(getattr(answer, "selected", answer), S.matroid.n))

    given = list(signature(function).parameters.values())
    fixed = list(signature(run).parameters.values())[:2]
    options = [p for i, p in enumerate(given) if i > 3 or p.kind >= p.KEYWORD_ONLY]
    vars(run).update(
        __wrapped__=function, __signature__=signature(run).replace(parameters=fixed + options)
    )
    run.__name__ = name
    return Algorithm(run, label=None, randomized=True)


class Counted:
    """Passes for an objective or a matroid, and counts what it is asked."""

    def __init__(self, inner: Any, tally: Tally) -> None:
        self._inner, self._tally = inner, tally

    def __getattribute__(self, name: str) -> Any:
        own = name in vars(Counted) or name in ("_inner", "_tally")
        return object.__getattribute__(self, name) if own else getattr(self._inner, name)

    def __call__(self, elements: Iterable[int]) -> float:
        self._tally.values += 1
        return self._inner(elements)

    def is_independent(self, elements: Iterable[int]) -> bool:
        self._tally.independence += 1
        return self._inner.is_independent(frozenset(as_elements(elements, self._inner.n)))

    def truncate(self, k: int) -> "Counted":
        return Counted(self._inner.truncate(k), self._tally)


def unwrap(given: Any) -> tuple[Any, Tally]:
    """For a call of `maximize` inside such a function: what it was given, and whom to charge."""
    return (given._inner, given._tally) if type(given) is Counted else (given, Tally())
