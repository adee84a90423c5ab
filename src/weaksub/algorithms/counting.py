"""Count the queries of a run, by whichever way an algorithm asks them.

A *value query* tells the algorithm one number about the objective f: a value, a gain, the value
after a swap, or a bound. An *independence query* tells it whether the matroid allows one set.

A `Solution` counts what is asked of it in the run's `Tally`. An algorithm can also ask the
objective itself, so it is only ever given that behind a `CountingProxy`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weaksub.algorithms.progress import Progress
from weaksub.arrays import Floats, Mask, as_elements
from weaksub.objectives.base import State
from weaksub.objectives.region import Region


@dataclass
class Tally:
    """What one run has cost so far, and what it has reached. All its solutions share one tally."""

    values: int = 0
    """Queries to the objective: one for each value, gain, swap or bound asked for."""
    independence: int = 0
    """Queries to the matroid: one for each element or swap tried."""
    progress: Progress = field(default_factory=Progress, compare=False)
    """The best value that the run's solutions have held, against the value queries."""
    cpu_seconds: float = field(default=0.0, compare=False)
    """The processor time of the algorithm itself. It is set when the run ends."""

    def tested(self, count: int) -> None:
        """Record `count` more independence tests. A subclass may report progress from here."""
        self.independence += count


class CountingProxy:
    """A stand-in for an object, which a subclass uses to count some of the calls to that object."""

    def __init__(self, target: Any, tally: Tally) -> None:
        object.__setattr__(self, "_target", target)
        object.__setattr__(self, "_tally", tally)

    def __getattribute__(self, name: str) -> Any:
        """Look up every attribute that the subclass does not define on the target.

        Unlike `__getattr__`, this also forwards `__class__` and `__reduce_ex__`. So the proxy
        passes `isinstance` checks for the target's class, and is pickled as the target.
        """
        if name in vars(type(self)) or name in ("_target", "_tally"):
            return object.__getattribute__(self, name)
        return getattr(self._target, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._target, name, value)


class CountedObjective(CountingProxy):
    """An objective whose values and bounds are counted, as are the answers of its states."""

    def __call__(self, elements: Iterable[int]) -> float:
        """Return the value of a set."""
        self._tally.values += 1
        return self._target(elements)

    def at(self, elements: Sequence[int] = ()) -> "CountedState":
        """Return a new state at a set."""
        return CountedState(self._target.at(elements), self._tally)

    def state(self) -> "CountedState":
        """Return a new state at the empty set."""
        return self.at()

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region."""
        self._tally.values += 1
        return self._target.bound(region)


class CountedState(CountingProxy):
    """An objective's `State`, which counts one query for each number that it gives out."""

    @property
    def value(self) -> float:
        """The value of the state's set."""
        self._tally.values += 1
        return self._target.value

    def at(self, elements: Sequence[int]) -> "CountedState | None":
        """Return a new state at another set, or None if this one is no help in making it."""
        state: State | None = self._target.at(elements)
        return None if state is None else CountedState(state, self._tally)

    def gains(self, candidates: ArrayLike) -> Floats:
        """Return the gain of each candidate."""
        return self._counted(self._target.gains(np.asarray(candidates, dtype=np.intp)))

    def estimates(self, candidates: ArrayLike) -> Floats:
        """Return a cheap estimate of the gain of each candidate."""
        return self._counted(self._target.estimates(np.asarray(candidates, dtype=np.intp)))

    def ceilings(self, candidates: ArrayLike) -> Floats | None:
        """Return a cheap upper bound on the gain of each candidate, if there is one."""
        ceilings = self._target.ceilings(np.asarray(candidates, dtype=np.intp))
        return None if ceilings is None else self._counted(ceilings)

    def member_losses(self, chosen: list[int]) -> Floats | None:
        """Return what the set loses without each member, if the state has a shortcut for that."""
        losses = self._target.member_losses(chosen)
        return None if losses is None else self._counted(losses)

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return the value after each allowed swap, if the state has a shortcut for them."""
        return self._counted_swaps(self._target.swap_values(chosen, allowed), allowed)

    def swap_estimates(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return a cheap estimate of the value after each allowed swap, if there is one."""
        return self._counted_swaps(self._target.swap_estimates(chosen, allowed), allowed)

    def _counted(self, answers: Floats) -> Floats:
        self._tally.values += len(answers)
        return answers

    def _counted_swaps(self, answers: Floats | None, allowed: Mask) -> Floats | None:
        if answers is not None:
            self._tally.values += int(np.count_nonzero(allowed))
        return answers


class CountedMatroid(CountingProxy):
    """A matroid whose tests of independence are counted."""

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return whether the matroid allows the elements."""
        self._tally.independence += 1
        return self._target.is_independent(frozenset(as_elements(elements, self._target.n)))

    def truncate(self, k: int) -> "CountedMatroid":
        """Return the matroid limited to k elements, with its queries counted too."""
        return CountedMatroid(self._target.truncate(k), self._tally)


def unwrap(objective_or_matroid: Any) -> tuple[Any, Tally | None]:
    """Return the target of a `CountingProxy`, and the tally that its queries are counted in.

    Any other object is returned as it is, with no tally.
    """
    if issubclass(type(objective_or_matroid), CountingProxy):
        return objective_or_matroid._target, objective_or_matroid._tally
    return objective_or_matroid, None
