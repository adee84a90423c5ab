"""The list of the built-in algorithms, and the look-up of an algorithm by name or by function."""

from pkgutil import resolve_name

from weaksub.algorithms.adapter import adapt
from weaksub.algorithms.base import Algorithm

PACKAGE = "weaksub.algorithms"

# Each name is a module of this package, and also the algorithm's function in that module.
ALGORITHMS = (
    "rrg",
    "greedy",
    "random",
    "stochastic_greedy",
    "local_search",
    "branch_and_bound",
    "exact",
    "lazy_greedy",
    "threshold_greedy",
    "quick_swap",
    "repeated_rrg",
    "distorted_local_search",
    "continuous_greedy",
    "pareto",
)


def find(algorithm: object) -> Algorithm:
    """Return the `Algorithm` that a name or a function stands for.

    Parameters
    ----------
    algorithm : str or callable
        The name of a built-in algorithm, a function marked with `@algorithm`, or an unmarked
        function of ``(objective, matroid, rng, start)`` that returns elements.

    Returns
    -------
    Algorithm
        The algorithm, to be called with a `Solution` and a random generator.

    Raises
    ------
    ValueError
        If the name is unknown, or an unmarked function does not take those four arguments.

    Examples
    --------
    >>> from weaksub.algorithms import find
    >>> find("rrg").label
    'Residual Random Greedy'
    """
    if isinstance(algorithm, str) and algorithm in ALGORITHMS:
        # The module is imported only now. So a job loads just the algorithm that it runs, and
        # the pipeline, which follows import statements, does not rerun it when another is edited.
        return resolve_name(f"{PACKAGE}.{algorithm}:{algorithm}")
    if not callable(algorithm):
        raise ValueError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")
    if isinstance(algorithm, Algorithm):
        return algorithm
    return adapt(algorithm)


def is_built_in(algorithm: Algorithm) -> bool:
    """Return whether the algorithm is one of `ALGORITHMS` itself, and not just named like one."""
    return algorithm.name in ALGORITHMS and find(algorithm.name) is algorithm


def needs_matroid(name: str) -> str:
    """Return the refusal of an algorithm that was given a constraint which is no matroid."""
    suitable = [each for each in ALGORITHMS if find(each).any_constraint]
    return (
        f"{name} needs a matroid, which a budget or quotas that cross are not; choose from "
        f"{', '.join(suitable)}, or mark your own with @algorithm(any_constraint=True)"
    )
