"""The `@algorithm` decorator, which marks both the built-in algorithms and a user's.

An algorithm is a function ``(S, rng, **options)``. S is a `Solution`, the set chosen so far, and
rng is a random generator. The function adds elements to S, and returns S or another `Solution`.
"""

from collections.abc import Callable
from functools import partial, update_wrapper
from inspect import Parameter, signature
from typing import Any, Literal, get_args, overload

from numpy.random import Generator

from weaksub.algorithms.solution import Solution

AlgorithmFunction = Callable[..., Solution]
Order = Literal["own", "greedy", "afterwards"]

FIXED_ARGUMENTS = 2  # Every algorithm starts with S and rng.


class Algorithm:
    """A function that `@algorithm` has marked. It is called just as the function is.

    Attributes
    ----------
    function : callable
        The function itself.
    name : str
        The function's name, which error messages use.
    label : str
        The name that figures show. By default, "best_of_three" is labelled "Best of three".
    randomized, order, proves, any_constraint
        What the algorithm has declared about itself. See `algorithm`.
    """

    def __init__(
        self,
        function: AlgorithmFunction,
        label: str | None = None,
        randomized: bool = True,
        order: Order = "own",
        proves: bool = False,
        any_constraint: bool = False,
    ) -> None:
        if order not in get_args(Order):
            raise ValueError(f"order must be one of {get_args(Order)}, not {order!r}")
        if not accepts_positional(function, FIXED_ARGUMENTS):
            raise ValueError(f"@algorithm marks a function of (S, rng), not {function!r}")
        update_wrapper(self, function)
        self.function = function
        self.randomized = randomized
        self.order = order
        self.proves = proves
        self.any_constraint = any_constraint
        self.name: str = getattr(function, "__name__", type(function).__name__)
        self.label = str(label or _label_from_name(self.name))

    def __call__(self, S: Solution, rng: Generator, /, *more: Any, **options: Any) -> Solution:
        """Run the function on S, with options given by position (`more`) or by name."""
        return self.function(S, rng, *more, **options)

    @property
    def options(self) -> list[Parameter]:
        """The function's parameters after S and rng, with any `**kwargs` but no `*args`."""
        parameters = list(signature(self.function).parameters.values())
        return [
            parameter
            for parameter in parameters[FIXED_ARGUMENTS:]
            if parameter.kind is not Parameter.VAR_POSITIONAL
        ]


@overload
def algorithm(function: AlgorithmFunction, /) -> Algorithm: ...
@overload
def algorithm(
    *,
    label: str | None = None,
    randomized: bool = True,
    order: Order = "own",
    proves: bool = False,
    any_constraint: bool = False,
) -> Callable[[AlgorithmFunction], Algorithm]: ...
def algorithm(
    function: AlgorithmFunction | None = None,
    /,
    *,
    label: str | None = None,
    randomized: bool = True,
    order: Order = "own",
    proves: bool = False,
    any_constraint: bool = False,
) -> Algorithm | Callable[[AlgorithmFunction], Algorithm]:
    """Mark a function as an algorithm, so that `maximize` and the pipeline can run it.

    Write ``@algorithm``, or declare what the algorithm is, as in ``@algorithm(randomized=False)``.

    Parameters
    ----------
    function : callable, optional
        A function of a `Solution` S, which already holds the required elements, and a
        `numpy.random.Generator`. Any further parameters are its options. It returns a `Solution`
        that contains the required elements, which is usually S after it has grown.
    label : str, optional
        The name that figures show. By default it is made from the function's name.
    randomized : bool, default True
        Whether the result depends on the generator. If it does not, the pipeline runs the
        algorithm once, however many seeds there are.
    order : {"own", "greedy", "afterwards"}, default "own"
        What the order of the chosen elements means. With "greedy", each was the best when it was
        added. With "afterwards", the algorithm first finds its set and then lists it in that
        order, as `Solution.add_in_greedy_order` does; figures say so. Among runs of equal value,
        an answer shows one of these two kinds, since their order tells what matters most.
    proves : bool, default False
        Whether the algorithm sets the `bound` of its solution to a proven upper bound on all sets.
        That bound is then reported, and may make a certificate. On a cluster, its runs get the
        time of a long search.
    any_constraint : bool, default False
        Whether it also works under a constraint that is no matroid, such as a budget. It then stops
        when `S.candidates()` is empty or none gains anything, since `S.room` is only an upper
        bound. Otherwise it is refused such a constraint.

    Returns
    -------
    Algorithm or callable
        The marked function, or a decorator that marks one if no function was given.

    Raises
    ------
    ValueError
        If the function cannot be called with two positional arguments, or `order` is unknown.

    Examples
    --------
    >>> from weaksub import algorithm, maximize
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import SetFunction
    >>> @algorithm(label="Best of a sample")
    ... def sampled(S, rng, samples: int = 2):
    ...     for _ in range(S.room):
    ...         sample = rng.permutation(S.candidates())[:samples]
    ...         S.add(sample[S.gains(sample).argmax()])
    ...     return S
    >>> maximize(SetFunction(5, sum), Uniform(5, 2), sampled, seed=0, samples=5).selected
    [4, 3]
    """
    decorator = partial(
        Algorithm,
        label=label,
        randomized=randomized,
        order=order,
        proves=proves,
        any_constraint=any_constraint,
    )
    if function is None:
        return decorator
    return decorator(function)


def accepts_positional(function: object, count: int) -> bool:
    """Return whether `function` is callable and has room for `count` positional arguments."""
    if not callable(function):
        return False
    placeholders = [None] * count
    try:
        signature(function).bind_partial(*placeholders)
    except (TypeError, ValueError):  # The arguments do not fit, or the signature cannot be read.
        return False
    return True


def _label_from_name(name: str) -> str:
    """Return a function's name with spaces for its underscores, and a capital first letter."""
    words = name.replace("_", " ").strip()
    return words[:1].upper() + words[1:]
