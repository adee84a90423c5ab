"""What a run does with an `Oracle` whose rule proves to be no matroid, such as a budget."""

import warnings
from collections.abc import Iterable, Sequence
from typing import TypeGuard

from weaksub.algorithms.base import Algorithm
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.oracle import Oracle
from weaksub.matroids.spot_check import untruncated


def is_oracle(constraint: Constraint) -> TypeGuard[Matroid]:
    """Return whether the constraint is an `Oracle`, perhaps with a size limit."""
    return isinstance(constraint, Matroid) and isinstance(untruncated(constraint), Oracle)


def is_disproved(matroid: Matroid, answer: Sequence[int] = ()) -> bool:
    """Return whether the oracle has bases of two sizes, or an answer of its rank can still grow."""
    oracle = untruncated(matroid)
    if isinstance(oracle, Oracle) and oracle._has_uneven_bases:
        return True
    return 0 < len(answer) == oracle.rank and len(oracle.contract(answer).candidates()) > 0


def warn_of_false_matroid(algorithm: Algorithm) -> None:
    """Tell the user that the rule is no matroid, and what became of the run."""
    outcome = f"{algorithm.name} needs a matroid, so its answer may be poor"
    if algorithm.any_constraint:
        outcome = "It was run as a general constraint, of whose costs nothing is known"
    warnings.warn(
        f"This Oracle is not a matroid: the sets that nothing can join differ in size. {outcome}. "
        "Use a Budget, or a subclass of Constraint, from weaksub.constraints.",
        UserWarning,
        stacklevel=5,
    )


class PlainConstraint(Constraint):
    """An oracle's rule and any size limit on it, without the claim that they are a matroid."""

    def __init__(self, matroid: Matroid) -> None:
        self.n = matroid.n
        self._oracle = untruncated(matroid)
        self._max_size = self.n if matroid is self._oracle else matroid.rank

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return whether the rule allows the set."""
        members = frozenset(elements)
        return len(members) <= self._max_size and self._oracle.is_independent(members)
