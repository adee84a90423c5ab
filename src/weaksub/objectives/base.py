"""The interface between the algorithms and a set function f.

The elements are the integers 0, ..., n - 1. An `Objective` is the function f itself. A `State`
is f at one set S that grows, and holds whatever makes the next gains cheap to compute. The gain
of an element u is f(u | S) = f(S + u) - f(S).

`GrowingMatrix` is storage for the states that keep a matrix row for each chosen element.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_elements
from weaksub.objectives.allowance import Allowance
from weaksub.objectives.region import Region

INITIAL_ROWS = 32  # A GrowingMatrix starts with this much room, which is enough for most sets.


class State(ABC):
    """An objective f at a set S that grows in place.

    A subclass must provide `value`, `gains` and `add`. The other methods are optional shortcuts.
    Where a gain is expensive, `ceilings`, `estimates` and `swap_estimates` tell the algorithms
    which gains are worth computing.

    Attributes
    ----------
    value : float
        f(S). It may be a plain attribute or a property.

    Examples
    --------
    >>> import numpy as np
    >>> from weaksub.objectives import State
    >>> class Total(State):
    ...     def __init__(self, prices):
    ...         self.prices = np.array(prices)
    ...         self.value = 0.0
    ...     def gains(self, candidates):
    ...         return self.prices[candidates]
    ...     def add(self, element):
    ...         self.value += float(self.prices[element])
    >>> state = Total([1.0, 5.0, 2.0])
    >>> state.add(1)
    >>> state.value, state.gains(np.array([0, 2])).tolist()
    (5.0, [1.0, 2.0])
    """

    # Only the type checker sees this property. At run time it would stop a subclass from
    # assigning to `self.value`.
    if TYPE_CHECKING:

        @property
        def value(self) -> float:
            """The value f(S)."""

    @abstractmethod
    def gains(self, candidates: Indices) -> Floats:
        """Return the gain f(u | S) of each candidate u.

        Parameters
        ----------
        candidates : ndarray of int
            Elements outside S.

        Returns
        -------
        ndarray of float
            One gain for each candidate.
        """

    @abstractmethod
    def add(self, element: int) -> None:
        """Put an element into S.

        Parameters
        ----------
        element : int
            An element outside S.
        """

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return the value of f after each swap of a member of S for another element.

        Parameters
        ----------
        chosen : list of int
            The members of S, in the order in which they were added.
        allowed : ndarray of bool, of shape (len(chosen), n)
            Entry (i, u) is true if the swap of `chosen[i]` for u is to be valued.

        Returns
        -------
        ndarray of float, or None
            Entry (i, u) is f(S - chosen[i] + u) where the swap is allowed, and arbitrary
            elsewhere. None, the default, means that the state has no shortcut. The caller then
            rebuilds the state once without each member.
        """
        return None

    def member_losses(self, chosen: list[int]) -> Floats | None:
        """Return f(S) - f(S - u) for each member u, if the state has a shortcut for that.

        Parameters
        ----------
        chosen : list of int
            The members of S.

        Returns
        -------
        ndarray of float or None
            None, the default, makes the caller compute each smaller set afresh.
        """
        return None

    def at(self, elements: Sequence[int]) -> "State | None":
        """Return a new state at another set, reusing the work that this state has done.

        Parameters
        ----------
        elements : sequence of int
            The members of the other set.

        Returns
        -------
        State or None
            None, the default, means that nothing can be reused. The caller then builds the state
            with `Objective.at`.
        """
        return None

    def ceilings(self, candidates: Indices) -> Floats | None:
        """Return a cheap upper bound on the gain of each candidate.

        Greedy and residual random greedy then skip the gains of candidates that cannot win, and
        still make exactly the same choices.

        Parameters
        ----------
        candidates : ndarray of int
            Elements outside S.

        Returns
        -------
        ndarray of float, or None
            One finite upper bound for each candidate. None, the default, means that the caller
            should compute all the gains.
        """
        return None

    def estimates(self, candidates: Indices) -> Floats:
        """Return a cheap estimate of the gain of each candidate, for local search to rank by.

        Parameters
        ----------
        candidates : ndarray of int
            Elements outside S.

        Returns
        -------
        ndarray of float
            One estimate for each candidate. By default these are the exact gains.
        """
        return self.gains(candidates)

    def swap_estimates(self, chosen: list[int], allowed: Mask) -> Floats | None:
        """Return a cheap estimate of `swap_values`.

        Local search then asks for the exact values of the few most promising swaps only.

        Parameters
        ----------
        chosen : list of int
            The members of S, in the order in which they were added.
        allowed : ndarray of bool, of shape (len(chosen), n)
            Entry (i, u) is true if the swap of `chosen[i]` for u is to be estimated.

        Returns
        -------
        ndarray of float, or None
            Entry (i, u) estimates f(S - chosen[i] + u) where the swap is allowed. None, the
            default, means that the caller should value all the allowed swaps exactly.
        """
        return None


class Objective(ABC):
    """A function f of the subsets of the elements 0, ..., n - 1, which is to be maximized.

    A subclass must provide `n` and `state`. To get proofs of optimality, it may also set `most`
    or override `bound`. Calling an objective with some elements returns their value.

    Attributes
    ----------
    n : int
        The number of elements.
    most : float
        An upper bound on the value of every set. The default is infinity.

    Examples
    --------
    >>> import numpy as np
    >>> from weaksub.objectives import Objective, State
    >>> class Size(Objective):
    ...     n = 5
    ...     def state(self):
    ...         return Counter()
    >>> class Counter(State):
    ...     value = 0.0
    ...     def gains(self, candidates):
    ...         return np.ones(len(candidates))
    ...     def add(self, element):
    ...         self.value += 1
    >>> Size()([0, 3])
    2.0
    """

    n: int
    most: float = math.inf
    _is_monotone = False  # Whether it is known that adding an element never lowers f.
    _allowance = Allowance()  # An objective that counts its work has one of its own.

    @abstractmethod
    def state(self) -> State:
        """Return a new state at the empty set.

        Returns
        -------
        State
            A state that the caller may grow without affecting any other.
        """

    def at(self, elements: Sequence[int] = ()) -> State:
        """Return a new state at the set of the given elements.

        Parameters
        ----------
        elements : sequence of int, default ()
            Distinct elements, which are added in this order.

        Returns
        -------
        State
            The state at that set.

        Raises
        ------
        ValueError
            If the subclass's `state` does not return a `State`.
        """
        state = self.state()
        if not isinstance(state, State):
            raise ValueError(f"{type(self).__name__}.state() returned {state!r}, not a State")
        for element in elements:
            state.add(element)
        return state

    def bound(self, region: Region) -> float:
        """Return an upper bound on the value of every set in a region.

        Parameters
        ----------
        region : Region
            The sets to bound.

        Returns
        -------
        float
            The upper bound. By default it is `most`.
        """
        return self.most

    def __call__(self, elements: Iterable[int]) -> float:
        """Return the value of a set, computed from scratch.

        Parameters
        ----------
        elements : iterable of int
            The members of the set, in any order.

        Returns
        -------
        float
            The value of f.

        Raises
        ------
        ValueError
            If an element is repeated, or is not one of 0, ..., n - 1.
        """
        return self.at(sorted(as_elements(elements, self.n))).value


class GrowingMatrix:
    """A matrix to which rows can be appended cheaply, as items can to a list.

    `matrix` holds the rows so far. It is a view of a larger buffer, which is replaced when full.
    """

    def __init__(self, width: int) -> None:
        self._buffer = np.empty((INITIAL_ROWS, width))
        self.matrix = self._buffer[:0]

    def extend(self, rows: Floats) -> None:
        """Append the rows of a two-dimensional array."""
        self.grow(len(rows))[:] = rows

    def grow(self, count: int) -> Floats:
        """Append `count` rows, and return them for the caller to fill, which can spare a copy."""
        old_height = len(self.matrix)
        new_height = old_height + count
        if new_height > len(self._buffer):
            self._buffer = np.empty((2 * new_height, self._buffer.shape[1]))
            self._buffer[:old_height] = self.matrix
        self.matrix = self._buffer[:new_height]
        return self.matrix[old_height:]
