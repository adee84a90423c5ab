"""What the algorithms know of a matroid M: its contractions M/S."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from copy import copy, deepcopy
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, tee
from operator import indexOf

import numpy as np

from weaksub.arrays import Indices, Mask, as_count, as_elements
from weaksub.matroids.count import Count

Rank = Callable[[Indices], Iterator[int]]  # from the heaviest to the lightest
Report = Callable[[int], None]  # is told how many independence tests were made

NOT_A_MATROID = "not a matroid: its maximal independent sets differ in size"


@dataclass(frozen=True)
class LazyBase:
    """A base whose members are worked out on request, since RRG looks at only one."""

    size: int
    member: Callable[[int], int]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, position: int) -> int:
        if not 0 <= position < self.size:
            raise IndexError(position)
        return self.member(position)


class Contraction(ABC):
    """M/S for an independent set S that grows in place. Only `candidates` and `add` are needed."""

    @abstractmethod
    def candidates(self) -> Indices:
        """The elements u outside S for which S + u is independent, ascending."""

    @abstractmethod
    def add(self, element: int) -> None:
        """Put one of the candidates into S."""

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Scan elements outside S, and yield each that fits with S and the earlier yields."""
        grown, fitting = deepcopy(self), set(self.candidates())
        for element in order:
            if element in fitting:
                yield element
                grown.add(element)
                fitting = set(grown.candidates())

    def best_base(
        self, rank: int, candidates: Callable[[], Indices], ranked: Rank, tested: Report
    ) -> LazyBase:
        """A base of the largest total weight. In a matroid, the greedy scan finds one."""
        [order] = tee(ranked(candidates()), 1)

        def member(position: int) -> int:
            for element in islice(self.extend(copy(order)), position, None):
                tested(indexOf(copy(order), element) + 1)
                return element
            raise ValueError(NOT_A_MATROID)

        return LazyBase(rank, member)

    def count_independent(self, size: int) -> Count:
        """How many independent sets have this size."""
        return Count.of_subsets(len(self.candidates()), size, exact=False)


class Matroid:
    """A matroid on the elements 0..n-1.

    A subclass has `n`, and `is_independent` or the faster `contraction`. Each gives the other.
    """

    n: int

    def is_independent(self, elements: Iterable[int]) -> bool:
        elements = as_elements(elements, self.n)
        return list(self.contraction().extend(elements)) == elements

    def contraction(self) -> Contraction:
        """A new one, with S empty."""
        if type(self).is_independent is Matroid.is_independent:
            raise ValueError(f"{type(self).__name__} needs `is_independent` or `contraction`")
        return _Asked(self)

    @cached_property
    def rank(self) -> int:
        return len(list(self.contraction().extend(range(self.n))))

    def contract(self, independent: Iterable[int]) -> Contraction:
        contraction = self.contraction()
        for element in independent:
            contraction.add(element)
        return contraction

    def swaps(self, independent: list[int]) -> Mask:
        """Entry (i, u): may u, from outside the set, replace member i?"""
        allowed = np.zeros((len(independent), self.n), dtype=bool)
        for i in range(len(independent)):
            allowed[i, self.contract(independent[:i] + independent[i + 1 :]).candidates()] = True
        allowed[:, independent] = False
        return allowed

    def truncate(self, k: int) -> "Matroid":
        """The matroid of the independent sets that have at most k elements."""
        k = as_count(k, "k")
        return self if k >= self.rank else Truncation(self, k)


class _Asked(Contraction):
    def __init__(self, matroid: Matroid) -> None:
        self.matroid = matroid
        self.chosen: frozenset[int] = frozenset()

    def add(self, element: int) -> None:
        self.chosen |= {element}

    def candidates(self) -> Indices:
        outside = (u for u in range(self.matroid.n) if u not in self.chosen)
        fitting = [u for u in outside if self.matroid.is_independent(self.chosen | {u})]
        return np.array(fitting, dtype=np.intp)

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        chosen = self.chosen
        for element in order:
            if self.matroid.is_independent(chosen | {element}):
                chosen |= {element}
                yield element


class Truncation(Matroid):
    def __init__(self, whole: Matroid, k: int) -> None:
        self.n, self.rank, self._whole = whole.n, k, whole

    def contraction(self) -> Contraction:
        return _Capped(self._whole.contraction(), self.rank)

    def swaps(self, independent: list[int]) -> Mask:
        return self._whole.swaps(independent)


class _Capped(Contraction):
    def __init__(self, whole: Contraction, room: int) -> None:
        self.whole, self.room = whole, room

    def add(self, element: int) -> None:
        self.whole.add(element)
        self.room -= 1

    def candidates(self) -> Indices:
        return self.whole.candidates() if self.room else np.arange(0)

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        return islice(self.whole.extend(order), self.room)

    def count_independent(self, size: int) -> Count:
        return self.whole.count_independent(size)
