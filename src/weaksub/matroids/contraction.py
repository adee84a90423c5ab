"""The contraction M/S, through which algorithms ask a matroid M how a set S may grow.

S is an independent set of M, that is, a set that may be chosen. A set T of other elements is
independent in M/S if S and T together are independent in M. So a *base* of M/S, which is a largest
such T, completes S to a base of M. A *candidate* is an element u outside S for which S + u is
independent.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from copy import copy, deepcopy
from dataclasses import dataclass
from itertools import islice, tee
from operator import indexOf

from weaksub.arrays import Indices
from weaksub.matroids.count import Count

# A function that yields the given elements from the largest gain to the smallest.
RankByGain = Callable[[Indices], Iterator[int]]
# A function that is told how many independence tests have just been made.
CountTests = Callable[[int], None]

NOT_A_MATROID = (
    "not a matroid: its maximal independent sets differ in size. "
    "Use a Budget, or a subclass of Constraint, from weaksub.constraints"
)


@dataclass(frozen=True)
class LazyBase:
    """A base of M/S that acts as a read-only sequence, and finds each member only on request.

    Residual Random Greedy reads just one member of each base, so finding them all would be wasted
    work. Read the members before S grows, since they are found from the current S.
    """

    size: int
    """The number of members."""
    find_member: Callable[[int], int]
    """A function from a position, 0 to size - 1, to the member at that position."""

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, position: int) -> int:
        if not 0 <= position < self.size:
            raise IndexError(position)
        return self.find_member(position)

    def __iter__(self) -> Iterator[int]:
        return map(self.find_member, range(self.size))


class Contraction(ABC):
    """The contraction M/S of a matroid M by an independent set S that grows in place.

    `Matroid.contraction` returns one with S empty. A subclass must define `candidates` and `add`.
    The other methods are derived from those two, and may be overridden for speed.

    Examples
    --------
    A contraction for the rule "choose at most one element":

    >>> import numpy as np
    >>> from weaksub.matroids import Contraction
    >>> class AtMostOne(Contraction):
    ...     def __init__(self, n):
    ...         self.available = np.arange(n)
    ...     def candidates(self):
    ...         return self.available
    ...     def add(self, element):
    ...         self.available = np.arange(0)
    >>> list(AtMostOne(3).extend([2, 0, 1]))
    [2]
    """

    @abstractmethod
    def candidates(self) -> Indices:
        """Return the elements u outside S for which S + u is independent.

        Returns
        -------
        ndarray of int
            The candidates, in ascending order.
        """

    @abstractmethod
    def add(self, element: int) -> None:
        """Put an element into S.

        Parameters
        ----------
        element : int
            One of the candidates.
        """

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Scan elements in order, and yield each that keeps the set independent. S is unchanged.

        This is the greedy scan. If `order` holds every candidate, it yields a base of M/S.

        Parameters
        ----------
        order : iterable of int
            Distinct elements outside S.

        Yields
        ------
        int
            Each element that is independent together with S and the elements yielded before it.
        """
        grown = deepcopy(self)
        candidates = set(self.candidates())
        for element in order:
            if element in candidates:
                yield element
                grown.add(element)
                candidates = set(grown.candidates())

    def best_base(
        self, rank: int, candidates: Callable[[], Indices], ranked: RankByGain, tested: CountTests
    ) -> LazyBase:
        """Return a base of M/S whose members have the largest sum of gains.

        In a matroid, the greedy scan from the largest gain down finds such a base. The candidates
        and their gains come as functions, so that a subclass can ask for only those it needs.

        Parameters
        ----------
        rank : int
            The size of a base of M/S.
        candidates : callable
            Returns the candidates, and counts the independence tests that this takes.
        ranked : callable
            Takes an array of candidates, and yields them from the largest gain to the smallest.
        tested : callable
            Is called with the number of any further independence tests that are made.

        Returns
        -------
        LazyBase
            A sequence of the base's members, each of which is found when it is read.
        """
        # The ranking may be computed lazily. Each copy of a `tee` replays it from the start,
        # without computing any part of it twice.
        [ranking] = tee(ranked(candidates()), 1)

        def find_member(position: int) -> int:
            """Run the greedy scan until it yields the member at this position."""
            scan = self.extend(copy(ranking))
            member = next(islice(scan, position, None), None)
            if member is None:
                raise ValueError(NOT_A_MATROID)
            # The scan has tested each element of the ranking, up to and including this member.
            tested(indexOf(copy(ranking), member) + 1)
            return member

        return LazyBase(rank, find_member)

    def count_independent(self, size: int) -> Count:
        """Return the number of independent sets of M/S that have this size, or an upper bound.

        By default this is an upper bound: the number of all such subsets of the candidates.

        Parameters
        ----------
        size : int
            The number of elements in each set, at most the rank of M/S.

        Returns
        -------
        Count
            The number's logarithm `log10`, and whether the number is `exact` or an upper bound.
        """
        return Count.of_subsets(len(self.candidates()), size, exact=False)
