"""The base classes of all constraints and of matroids, and the truncation of a matroid.

A matroid M on the elements 0, ..., n - 1 calls some sets *independent*: these may be chosen. A
*base* is an independent set that no element can join. All bases have the same size, the *rank*.

Algorithms use a matroid through a `Contraction`, written M/S. That object holds an independent set
S as it grows, and tells which elements are *candidates* to join S next.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_count, as_elements
from weaksub.matroids.contraction import Contraction
from weaksub.matroids.count import Count


class Constraint:
    """The base class of all rules for which sets of the elements 0, ..., n - 1 may be chosen.

    A subclass sets `n`, and defines `is_independent`. The one condition is that every subset of an
    allowed set is allowed too. Unlike in a `weaksub.matroids.Matroid`, the sets that nothing can
    join may differ in size.

    Attributes
    ----------
    n : int
        The number of elements.

    Examples
    --------
    No two neighbours may be chosen:

    >>> from weaksub import maximize
    >>> from weaksub.constraints import Constraint
    >>> from weaksub.objectives import SetFunction
    >>> class Apart(Constraint):
    ...     n = 3
    ...     def is_independent(self, elements):
    ...         return not any(element + 1 in elements for element in elements)
    >>> worth = SetFunction(3, lambda chosen: sum([2, 3, 2][element] for element in chosen))
    >>> maximize(worth, Apart(), "local_search", seed=0).selected
    [0, 2]
    """

    n: int

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return whether a set of elements may be chosen.

        Parameters
        ----------
        elements : iterable of int
            Distinct elements. The algorithms always pass a frozenset.

        Returns
        -------
        bool
            Whether the set is independent.

        Raises
        ------
        ValueError
            If an element is repeated or out of range.
        """
        elements = as_elements(elements, self.n)
        accepted = list(self.contraction().extend(elements))
        return accepted == elements

    def contraction(self) -> Contraction:
        """Return a new contraction M/S, with S empty.

        Returns
        -------
        Contraction
            An object that tells which elements may join S, as elements are added to it.

        Raises
        ------
        ValueError
            If the subclass defines neither this method nor `is_independent`.
        """
        if type(self).is_independent is Constraint.is_independent:
            raise ValueError(f"{type(self).__name__} needs `is_independent` or `contraction`")
        return _GenericContraction(self)

    @cached_property
    def rank(self) -> int:
        """An upper bound on the size of an allowed set."""
        return len(self.contraction().candidates())

    def contract(self, independent: Iterable[int]) -> Contraction:
        """Return a new contraction M/S by the given set S.

        Parameters
        ----------
        independent : iterable of int
            The set S. It must be independent, which is not checked.

        Returns
        -------
        Contraction
            An object that tells which elements may join S.
        """
        contraction = self.contraction()
        for element in independent:
            contraction.add(element)
        return contraction

    def swaps(self, independent: list[int]) -> Mask:
        """Return which swaps of a member for an outside element keep a set independent.

        Parameters
        ----------
        independent : list of int
            An independent set.

        Returns
        -------
        ndarray of bool, of shape (len(independent), n)
            Entry (i, u) is true if u is outside the set and may replace ``independent[i]``.
        """
        allowed = np.zeros((len(independent), self.n), dtype=bool)
        for i in range(len(independent)):
            other_members = independent[:i] + independent[i + 1 :]
            allowed[i, self.contract(other_members).candidates()] = True
        allowed[:, independent] = False
        return allowed

    def _conflict(self, elements: Iterable[int]) -> str | None:
        """Return why a set is not independent, to end an error message, or None if unknown."""
        return None

    # The next three are asked only of a constraint that is no matroid.

    def _budget_parts(self) -> list[tuple[Floats, float]]:
        """Return the costs and the limit of each budget that every allowed set keeps to."""
        return []

    def _matroid_part(self) -> "Matroid | None":
        """Return a matroid in which every allowed set is independent, if one is known."""
        return None

    def _still_needed(self, elements: list[int]) -> list[int]:
        """Return the cheapest elements that an allowed set must still take to meet its minimums."""
        return []


class Matroid(Constraint):
    """The base class of matroids, which say what sets of the elements 0, ..., n - 1 may be chosen.

    A subclass sets `n`, and defines either `is_independent` or the faster `contraction`. Each of
    those two is derived from the other by default. The independent sets must satisfy the matroid
    axioms, which `weaksub.testing.check_matroid` checks:

    - The empty set is independent, and so is every subset of an independent set.
    - If A and B are independent and B is larger, then some element of B can be added to A.

    Attributes
    ----------
    n : int
        The number of elements.
    rank : int
        The size of the largest independent sets, which are called bases.

    Examples
    --------
    Jobs take a day each, and a set of jobs is independent if all can be done by their deadlines:

    >>> from weaksub.matroids import Matroid
    >>> class Deadlines(Matroid):
    ...     def __init__(self, due):
    ...         self.n = len(due)
    ...         self.due = due
    ...     def is_independent(self, elements):
    ...         days = sorted(self.due[job] for job in elements)
    ...         return all(day > earlier_jobs for earlier_jobs, day in enumerate(days))
    >>> jobs = Deadlines([1, 1, 2])
    >>> jobs.rank
    2
    >>> jobs.contract([0]).candidates().tolist()
    [2]
    """

    @cached_property
    def rank(self) -> int:
        """The size of every base."""
        base = list(self.contraction().extend(range(self.n)))
        return len(base)

    def truncate(self, k: int) -> "Matroid":
        """Return the matroid of those independent sets that have at most k elements.

        Parameters
        ----------
        k : int
            The size limit, at least 0.

        Returns
        -------
        Matroid
            A matroid of rank k, or this matroid itself if its rank is at most k.

        Raises
        ------
        ValueError
            If k is not a whole number of at least 0.
        """
        k = as_count(k, "k")
        if k >= self.rank:
            return self
        return Truncation(self, k)


class _GenericContraction(Contraction):
    """The contraction M/S of any matroid, which calls `is_independent` for each element tried."""

    def __init__(self, matroid: Constraint) -> None:
        self.matroid = matroid
        self.chosen: frozenset[int] = frozenset()  # The set S.

    def add(self, element: int) -> None:
        """Put the element into S."""
        self.chosen |= {element}

    def candidates(self) -> Indices:
        """Return the elements u outside S for which S + u is independent."""
        outside = (u for u in range(self.matroid.n) if u not in self.chosen)
        candidates = [u for u in outside if self.matroid.is_independent(self.chosen | {u})]
        return np.array(candidates, dtype=np.intp)

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Yield each element of `order` that is independent with S and the earlier yields."""
        grown = self.chosen
        for element in order:
            if self.matroid.is_independent(grown | {element}):
                grown |= {element}
                yield element


class Truncation(Matroid):
    """The independent sets of `original` that have at most k elements, for k below its rank."""

    def __init__(self, original: Matroid, k: int) -> None:
        self.n = original.n
        self.rank = k
        self._original = original

    def contraction(self) -> Contraction:
        """Return a new contraction M/S, with S empty."""
        return _TruncatedContraction(self._original.contraction(), self.rank)

    def swaps(self, independent: list[int]) -> Mask:
        """Return the swaps that the original matroid allows, since a swap keeps the set's size."""
        return self._original.swaps(independent)


class _TruncatedContraction(Contraction):
    """The `original` contraction M/S, with the added rule that only `room` elements may join S."""

    def __init__(self, original: Contraction, room: int) -> None:
        self.original = original
        self.room = room

    def add(self, element: int) -> None:
        """Put the element into S."""
        self.original.add(element)
        self.room -= 1

    def candidates(self) -> Indices:
        """Return the original candidates, or none if S has reached the size limit."""
        if self.room == 0:
            return np.arange(0)
        return self.original.candidates()

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Yield what the original contraction's scan yields, up to the size limit."""
        return islice(self.original.extend(order), self.room)

    def count_independent(self, size: int) -> Count:
        """Return the original count of sets of this size, which is within the size limit."""
        return self.original.count_independent(size)
