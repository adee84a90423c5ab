"""Any k of n elements."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import islice, tee

import numpy as np

from weaksub.arrays import Indices, Mask, as_count
from weaksub.matroids.base import Contraction, LazyBase, Matroid, Rank, Report
from weaksub.matroids.count import Count


class Uniform(Matroid):
    """A set is independent if it has at most `k` of the `n` elements."""

    def __init__(self, n: int, k: int) -> None:
        self.n = as_count(n, "n")
        self.rank = min(as_count(k, "k"), self.n)

    def contraction(self) -> Contraction:
        return _Remainder(self)

    def swaps(self, independent: list[int]) -> Mask:
        allowed = np.ones((len(independent), self.n), dtype=bool)
        allowed[:, independent] = False
        return allowed


class _Remainder(Contraction):
    def __init__(self, matroid: Uniform) -> None:
        self.room, self.outside = matroid.rank, np.ones(matroid.n, dtype=bool)

    def add(self, element: int) -> None:
        self.room -= 1
        self.outside[element] = False

    def candidates(self) -> Indices:
        return self.outside.nonzero()[0] if self.room else np.arange(0)

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        return islice(order, self.room)

    def best_base(
        self, rank: int, candidates: Callable[[], Indices], ranked: Rank, tested: Report
    ) -> LazyBase:
        [order] = tee(ranked(candidates()), 1)
        return LazyBase(rank, lambda position: next(islice(copy(order), position, None)))

    def count_independent(self, size: int) -> Count:
        return Count.of_subsets(int(self.outside.sum()), size)
