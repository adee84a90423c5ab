"""A matroid that is given by a user's function, which says whether a set may be chosen.

The elements are the integers 0, ..., n - 1. A set that may be chosen is called *independent*.
"""

from collections.abc import Callable, Iterable

import numpy as np

from weaksub.arrays import as_count, as_elements
from weaksub.matroids.base import Matroid

# The search for evidence that the rule is no matroid makes about so many tests, or three scans.
EVIDENCE_TESTS = 2000


class Oracle(Matroid):
    """The matroid in which a set is independent if your function says so.

    Parameters
    ----------
    n : int
        The number of elements. They are the integers 0, ..., n - 1.
    is_independent : callable
        Takes a frozenset of elements, and returns True or False, or else 1 or 0. The sets that it
        accepts must satisfy the matroid axioms, which a budget on unequal costs does not. This
        class does not check the axioms: `weaksub.testing.check_matroid` does.

    Attributes
    ----------
    n : int
        The number of elements.
    rank : int
        The size of the largest independent sets.

    Raises
    ------
    ValueError
        If n is not a whole number of at least 0, or if `is_independent` is not callable, rejects
        the empty set, or gives an answer that equals neither True nor False.

    Examples
    --------
    Sets of linearly independent vectors:

    >>> import numpy as np
    >>> from weaksub.matroids import Oracle
    >>> vectors = np.array([[1, 0], [2, 0], [0, 1]])
    >>> def linearly_independent(S):
    ...     return not S or np.linalg.matrix_rank(vectors[list(S)]) == len(S)
    >>> matroid = Oracle(3, linearly_independent)
    >>> matroid.rank
    2
    >>> matroid.is_independent([0, 1])
    False
    """

    _has_uneven_bases = False  # A subclass may not call the constructor.

    def __init__(self, n: int, is_independent: Callable[[frozenset[int]], bool]) -> None:
        if not callable(is_independent):
            raise ValueError(f"is_independent must be a function, not {is_independent!r}")
        self.n = as_count(n, "n")
        self._independence_test = is_independent
        if not self._ask(frozenset()):
            raise ValueError("not a matroid: is_independent rejects the empty set")
        # Go through the elements, and take each that keeps the set independent. In a matroid, that
        # gives a largest independent set.
        largest_set = list(self.contraction().extend(range(self.n)))
        self.rank = len(largest_set)

        # In a matroid, any other order gives as many. A run warns if one does not.
        # Each order puts another element first, since one cheap element may be all that shows it.
        shuffled = np.random.default_rng(0).permutation(self.n).tolist()
        fronts = range(min(self.n, max(EVIDENCE_TESTS // max(self.n, 1), 2)))
        orders = [range(self.n)[::-1], *(shuffled[front:] + shuffled[:front] for front in fronts)]
        sizes = (len(list(self.contraction().extend(order))) for order in orders)
        self._has_uneven_bases = any(size != self.rank for size in sizes)

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return your function's answer for a set of elements.

        Parameters
        ----------
        elements : iterable of int
            Distinct integers from 0 to n - 1.

        Returns
        -------
        bool
            Whether the set is independent.

        Raises
        ------
        ValueError
            If an element is repeated or out of range, or the answer equals neither True nor False.
        """
        return self._ask(frozenset(as_elements(elements, self.n)))

    def _ask(self, elements: frozenset[int]) -> bool:
        """Call the user's function on a set, and return its answer as a bool."""
        answer = self._independence_test(elements)
        # An array is ruled out first, since it would be compared entry by entry. The comparison
        # then lets 1, 0 and NumPy's booleans pass too, as they equal True or False.
        is_scalar = np.ndim(answer) == 0
        if not is_scalar or answer not in (True, False):
            raise ValueError(f"is_independent({set(elements)}) is {answer!r}, not True or False")
        return bool(answer)
