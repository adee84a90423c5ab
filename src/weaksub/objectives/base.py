"""What the algorithms know of a set function f: its gains at a set S."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_elements
from weaksub.objectives.region import Region


class State(ABC):
    """f at a set S that grows in place. Only `value`, `gains` and `add` are needed."""

    if TYPE_CHECKING:  # undeclared at run time, so that a plain attribute serves too

        @property
        def value(self) -> float:
            """f(S)."""

    @abstractmethod
    def gains(self, candidates: Indices) -> Floats:
        """f(u | S) for each candidate u outside S."""

    @abstractmethod
    def add(self, element: int) -> None:
        """Put an element into S."""

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Entry (i, u) is f(S - chosen[i] + u), wherever it is allowed. `chosen` is S as added.

        None means that there is no shortcut: S is then rebuilt without each member.
        """
        return None

    def at(self, elements: Sequence[int]) -> "State | None":
        """A state at another set, if this one helps to make it."""
        return None

    # Where a gain is dear, these three tell which are worth asking for.

    def ceilings(self, candidates: Indices) -> Floats | None:
        """Finite numbers that are at least the gains. Greedy and RRG stay exact."""
        return None

    def estimates(self, candidates: Indices) -> Floats:
        """Of the gains, for local search."""
        return self.gains(candidates)

    def swap_estimates(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Of the swaps' values. Local search then asks for the best few only."""
        return None


class Objective(ABC):
    """A function of the subsets of 0..n-1. Only `n` and `state` are needed."""

    n: int
    most: float = math.inf
    """No set is worth more."""

    @abstractmethod
    def state(self) -> State:
        """A new one, at the empty set."""

    def at(self, elements: Sequence[int] = ()) -> State:
        state = self.state()
        if not isinstance(state, State):
            raise ValueError(f"{type(self).__name__}.state() returned {state!r}, not a State")
        for element in elements:
            state.add(element)
        return state

    def bound(self, region: Region) -> float:
        """No set of the region is worth more."""
        return self.most

    def __call__(self, elements: Iterable[int]) -> float:
        """f(elements), computed afresh."""
        return self.at(sorted(as_elements(elements, self.n))).value


class Rows:
    """A matrix that grows by rows, so that memory follows the set's size."""

    def __init__(self, width: int) -> None:
        self._buffer = np.empty((32, width))
        self.matrix = self._buffer[:0]

    def extend(self, rows: Floats) -> None:
        old, new = len(self.matrix), len(self.matrix) + len(rows)
        if new > len(self._buffer):
            self._buffer = np.empty((2 * new, rows.shape[1]))
            self._buffer[:old] = self.matrix
        self._buffer[old:new] = rows
        self.matrix = self._buffer[:new]
