"""Run a user's function that is not marked with `@algorithm`, as the first release defined them.

Such an *unmarked* function takes ``(objective, matroid, rng, start, **options)`` and returns the
elements that it chose. An `Algorithm` instead takes ``(S, rng, **options)``, where S is a
`Solution` that counts the run's queries in its `Tally`. This module wraps the first kind as the
second. As the unmarked function never sees S, its queries are counted by proxies that stand in for
the objective and the matroid.
"""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any

from numpy.random import Generator

from weaksub.algorithms.base import Algorithm, accepts_positional
from weaksub.algorithms.counting import CountedMatroid
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_elements

FIXED_ARGUMENTS = 4  # An unmarked function starts with objective, matroid, rng and start.


def adapt(function: Callable[..., Any]) -> Algorithm:
    """Return an `Algorithm` that runs an unmarked function, and has its name and its options."""
    name = getattr(function, "__name__", type(function).__name__)
    if not _has_unmarked_signature(function):
        raise ValueError(
            f"{name} must be marked with @algorithm, or take (objective, matroid, rng, start)"
        )

    def run(S: Solution, rng: Generator, /, **options: Any) -> Solution:
        """Call the unmarked function, and return the elements that it chose as a `Solution`."""
        matroid = CountedMatroid(S.matroid, S.tally)
        answer = function(S.objective, matroid, rng, list(S.elements), **options)
        # The function may return the `Result` of a call to `maximize` in place of elements.
        elements = getattr(answer, "selected", answer)
        return S.at(as_elements(elements, S.matroid.n))

    # Options are checked against an algorithm's signature, so `run` must show the function's
    # options in place of its `**options`. `__wrapped__` lets `inspect.unwrap` reach the function.
    S_parameter, rng_parameter, _ = signature(run).parameters.values()
    parameters = [S_parameter, rng_parameter, *_options_of(function)]
    vars(run)["__signature__"] = signature(run).replace(parameters=parameters)
    vars(run)["__wrapped__"] = function
    run.__name__ = name
    return Algorithm(run)


def _has_unmarked_signature(function: Callable[..., Any]) -> bool:
    """Return whether the function can be called with (objective, matroid, rng, start)."""
    if not accepts_positional(function, FIXED_ARGUMENTS):
        return False
    # A function of (S, rng) and two options takes four arguments too. Its author forgot the mark.
    parameter_names = list(signature(function).parameters)
    return parameter_names[0] != "S"


def _options_of(function: Callable[..., Any]) -> list[Parameter]:
    """Return the parameters of an unmarked function that follow its four fixed arguments."""
    options = []
    for position, parameter in enumerate(signature(function).parameters.values()):
        # A keyword parameter can come earlier if `*args` takes the fixed arguments.
        is_keyword = parameter.kind in (Parameter.KEYWORD_ONLY, Parameter.VAR_KEYWORD)
        if position >= FIXED_ARGUMENTS or is_keyword:
            options.append(parameter)
    return options
