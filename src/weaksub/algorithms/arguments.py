"""Check the arguments of a run before it starts: its problem, its options and its seed."""

from collections.abc import Mapping
from inspect import Parameter
from typing import Any

import numpy as np

from weaksub.algorithms.base import Algorithm
from weaksub.algorithms.counting import unwrap
from weaksub.arrays import as_count
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.spot_check import spot_check
from weaksub.objectives.base import Objective


def check_problem(objective: Objective, matroid: Constraint) -> None:
    """Check that an objective and a matroid have the right types and the same number of elements.

    Parameters
    ----------
    objective : Objective
        The function to maximize.
    matroid : Matroid
        The sets that may be chosen.

    Raises
    ------
    ValueError
        If either has the wrong type or lacks a valid `n`, or if the two differ in `n`.

    Examples
    --------
    >>> from weaksub.algorithms import check_problem
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import SetFunction
    >>> check_problem(SetFunction(3, len), Uniform(4, 2))
    Traceback (most recent call last):
        ...
    ValueError: the objective has 3 elements but the matroid 4
    """
    if not isinstance(objective, Objective):
        raise ValueError(f"{objective!r} is not an objective; wrap a function in SetFunction(n, f)")
    if not isinstance(matroid, Constraint):
        raise ValueError(f"{matroid!r} is not a matroid; wrap a test in Oracle(n, is_independent)")
    # A user's subclass may have forgotten to set `n`.
    as_count(getattr(objective, "n", None), f"{type(objective).__name__}.n")
    as_count(getattr(matroid, "n", None), f"{type(matroid).__name__}.n")
    if objective.n != matroid.n:
        raise ValueError(f"the objective has {objective.n} elements but the matroid {matroid.n}")


def check_before_proof(matroid: Constraint) -> None:
    """Raise a ValueError if a spot check finds that a user's matroid breaks the matroid axioms.

    A proof of an optimum or of a bound rests on those axioms. The check counts as no query.
    """
    matroid, _ = unwrap(matroid)  # A proxy would count the check's independence tests.
    if isinstance(matroid, Matroid):
        spot_check(matroid)


def check_options(algorithm: Algorithm, options: Mapping[str, Any]) -> None:
    """Raise a ValueError if `options` has a name that the algorithm lacks, or omits one it needs.

    An algorithm with a ``**`` parameter accepts every name. The values are not checked here.
    """
    parameters = algorithm.options
    named = [parameter for parameter in parameters if parameter.kind is not Parameter.VAR_KEYWORD]
    accepts_any_name = len(named) < len(parameters)

    unknown = set(options) - {parameter.name for parameter in named}
    if unknown and not accepts_any_name:
        raise ValueError(f"{algorithm.name} has no option {min(unknown)!r}")
    for parameter in named:
        is_required = parameter.default is Parameter.empty
        if is_required and parameter.name not in options:
            raise ValueError(f"{algorithm.name} needs the option {parameter.name!r}")


def as_generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    """Return a random generator for `seed`, or raise a ValueError if NumPy refuses that seed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"seed must be a whole number of at least 0, not {seed!r}") from None
