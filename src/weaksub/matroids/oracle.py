"""Any matroid, from its independence test."""

from collections.abc import Callable, Iterable

import numpy as np

from weaksub.arrays import as_count, as_elements
from weaksub.matroids.base import Matroid


class Oracle(Matroid):
    """`is_independent` takes a frozenset of elements, and must describe a matroid."""

    def __init__(self, n: int, is_independent: Callable[[frozenset[int]], bool]) -> None:
        if not callable(is_independent):
            raise ValueError(f"is_independent must be a function, not {is_independent!r}")
        self.n, self._test = as_count(n, "n"), is_independent
        if not self.is_independent(()):
            raise ValueError("not a matroid: is_independent rejects the empty set")
        self.rank = super().rank  # now, so that a faulty test shows at once

    def is_independent(self, elements: Iterable[int]) -> bool:
        answer = self._test(elements := frozenset(as_elements(elements, self.n)))
        if np.ndim(answer) or answer not in (True, False):
            raise ValueError(f"is_independent({set(elements)}) is {answer!r}, not True or False")
        return bool(answer)
