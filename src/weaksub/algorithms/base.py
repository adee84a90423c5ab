"""The door that every algorithm comes through, ours too."""

from collections.abc import Callable
from functools import partial, update_wrapper
from inspect import Parameter, signature
from typing import Any, overload

from numpy.random import Generator

from weaksub.algorithms.solution import Solution

Function = Callable[..., Solution]


class Algorithm:
    """A function (S, rng, **options) that grows the `Solution` S, and returns it or another."""

    def __init__(self, function: Function, label: str | None, randomized: bool) -> None:
        if not takes(function, 2):
            raise ValueError(f"@algorithm marks a function of (S, rng), not {function!r}")
        update_wrapper(self, function)
        self.function, self.randomized = function, randomized
        self.name: str = getattr(function, "__name__", type(function).__name__)
        words = self.name.replace("_", " ").strip()
        self.label = str(label or words[:1].upper() + words[1:])

    def __call__(self, S: Solution, rng: Generator, /, *more: Any, **options: Any) -> Solution:
        return self.function(S, rng, *more, **options)

    @property
    def options(self) -> list[Parameter]:
        rest = list(signature(self.function).parameters.values())[2:]
        return [option for option in rest if option.kind is not option.VAR_POSITIONAL]


@overload
def algorithm(function: Function, /) -> Algorithm: ...
@overload
def algorithm(
    *, label: str | None = None, randomized: bool = True
) -> Callable[[Function], Algorithm]: ...
def algorithm(
    function: Function | None = None, /, *, label: str | None = None, randomized: bool = True
) -> Algorithm | Callable[[Function], Algorithm]:
    """Mark a function of a `Solution` and a random generator. Further arguments are its options.

    Figures show the `label`. One that is not `randomized` runs once, whatever the seeds.
    """
    mark = partial(Algorithm, label=label, randomized=randomized)
    return mark if function is None else mark(function)


def takes(function: object, count: int) -> bool:
    """Whether it can be called with so many positional arguments."""
    try:
        return callable(function) and bool(signature(function).bind_partial(*range(count)))
    except (TypeError, ValueError):
        return False
