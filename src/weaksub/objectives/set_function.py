"""Functions that can only be asked for their values."""

from abc import abstractmethod
from collections.abc import Callable
from numbers import Real

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_count, finite
from weaksub.objectives.base import Objective, State


class BlackBox(Objective):
    @abstractmethod
    def _values(self, sets: list[frozenset[int]]) -> list[float]: ...

    def state(self) -> State:
        return _Asked(self)


class SetFunction(BlackBox):
    """Any function `f` from a frozenset of elements to a finite number.

    `most` is your word that no set is worth more.
    """

    _f: Callable[[frozenset[int]], float]

    def __init__(
        self, n: int, f: Callable[[frozenset[int]], float], *, most: float = np.inf
    ) -> None:
        if not callable(f):
            raise ValueError(f"f must be a function, not {f!r}")
        if not isinstance(most, Real) or np.isnan(most):
            raise ValueError(f"most must be a number, not {most!r}")
        self.n, self._f, self.most = as_count(n, "n"), f, float(most)

    def _values(self, sets: list[frozenset[int]]) -> list[float]:
        return [finite(self._f(elements), elements, self) for elements in sets]


class _Asked(State):
    def __init__(self, f: BlackBox) -> None:
        self.f = f
        self.chosen: frozenset[int] = frozenset()
        self.known: float | None = None
        self.tried: dict[int, float] = {}

    @property
    def value(self) -> float:
        if self.known is None:
            [self.known] = self.f._values([self.chosen])
        return self.known

    def gains(self, candidates: Indices) -> Floats:
        elements = candidates.tolist()
        values = self.f._values([self.chosen | {element} for element in elements])
        self.tried.update(zip(elements, values, strict=True))
        return np.array(values) - self.value

    def add(self, element: int) -> None:
        self.chosen |= {element}
        self.known, self.tried = self.tried.get(element), {}

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        values, swaps = np.zeros(allowed.shape), np.argwhere(allowed).tolist()
        values[allowed] = self.f._values([self.chosen - {chosen[i]} | {u} for i, u in swaps])
        return values
