"""The set S that an algorithm grows, and every question that the algorithm may ask about S.

The objective f gives each set a value. The *gain* of an element u is f(u | S) = f(S + u) - f(S).
The matroid M says which sets are *independent*, that is, may be chosen. A *candidate* is an element
u outside S for which S + u is independent, and a *base* is an independent set that has no
candidates. A base of the contraction M/S is a set of elements that completes S to a base of M.

Under a constraint that is no matroid, such as a budget, bases differ in size. An algorithm then
goes by `candidates`, and `best_base` has no meaning.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Self, cast

import numpy as np
from numpy.typing import ArrayLike

from weaksub.algorithms.counting import CountedObjective, Tally, unwrap
from weaksub.arrays import Floats, Indices, Mask, as_elements, finite
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.contraction import NOT_A_MATROID, LazyBase
from weaksub.matroids.count import Count
from weaksub.objectives.base import Objective, State
from weaksub.ranking import best_first, best_first_lazily, tied

# The length of each of the two lists of promising swaps that `_shortlist_swaps` draws up.
SHORTLIST_LENGTH = 3


class Solution:
    """An independent set S that an algorithm grows, which answers and counts its queries.

    `maximize` makes one and hands it to the algorithm, which makes any others with `at`.

    Parameters
    ----------
    objective : Objective
        The set function f.
    matroid : Constraint
        The matroid M, or another constraint, which says what sets may be chosen.
    elements : sequence of int, default ()
        The elements that S starts with. They must be independent, which is not checked.
    tally : Tally, optional
        The object that counts the queries. By default, a new one.
    state : State, optional
        The objective's state at `elements`, if it is at hand. By default it is computed.
    rough : bool, default False
        Whether `leaders`, `best_base` and `swap_values` go by the objective's cheap estimates.

    Attributes
    ----------
    objective : Objective
        The set function f. Whatever is asked of it, or of a state that it makes, is counted.
    matroid, rough
        As given.
    elements : list of int
        The members of S, in the order in which they were added.
    values : list of float
        f(S) after each call of `add`. Each costs what `value` would have cost then.
    value : float
        f(S). It costs one value query, unless it follows from the queries made so far: it was read
        before, or S has grown from a known value by elements whose gains were asked for.
    room : int
        How many elements S lacks to be a base. Without a matroid, it is an upper bound on that.
    has_matroid : bool
        Whether the constraint is a matroid.
    costs : ndarray of float or None
        The share of the budget that each element takes, summed if there are several, or None.
    bound : float
        An upper bound on the optimum, if the algorithm has proven one. Otherwise it is infinite.
    tally : Tally
        The run's query counts, as `tally.values` and `tally.independence`.

    Examples
    --------
    >>> from weaksub import Solution
    >>> from weaksub.matroids import Partition
    >>> from weaksub.objectives import SetFunction
    >>> S = Solution(SetFunction(4, sum), Partition(["a", "a", "b", "b"]))
    >>> list(S.best_base())
    [1, 3]
    >>> S.add(3)
    >>> S.value, S.room
    (3.0, 1)
    >>> S.candidates().tolist()
    [0, 1]
    >>> S.gains([0, 1]).tolist()
    [0.0, 1.0]
    """

    def __init__(
        self,
        objective: Objective,
        matroid: Constraint,
        elements: Sequence[int] = (),
        tally: Tally | None = None,
        state: State | None = None,
        rough: bool = False,
    ) -> None:
        # An algorithm may make a solution from `S.objective`. That one belongs to the same run.
        self._objective, tally_of_run = unwrap(objective)
        self.tally: Tally = tally or tally_of_run or Tally()
        self.objective = cast(Objective, CountedObjective(self._objective, self.tally))
        self.matroid = matroid
        self.has_matroid = isinstance(matroid, Matroid)
        self.rough = rough
        self.bound = math.inf
        self.elements = list(elements)
        # The objective's state at S and the contraction M/S, which both grow along with S.
        self._f = state or self._objective.at(elements)
        self._contraction = matroid.contract(elements)

        self._values: list[float] = []
        self._asked: list[Indices] = []  # The elements whose gains were asked for at this very set.
        self._unpaid_sizes: set[int] = set()  # The sizes at which no query has told S's value.
        if tally_of_run is not None and self.elements:
            self._unpaid_sizes.add(len(self.elements))
            self._report_progress()

    @property
    def value(self) -> float:
        """The objective's value f(S)."""
        if len(self.elements) in self._unpaid_sizes:
            self._unpaid_sizes.remove(len(self.elements))
            self.tally.values += 1
            self.tally.progress.record_payment(self.elements, self.tally.values)
        return finite(self._f.value, self.elements, self._objective)

    @property
    def values(self) -> list[float]:
        """The value f(S) after each call of `add`."""
        first_size = len(self.elements) - len(self._values) + 1
        to_pay = {size for size in self._unpaid_sizes if size >= first_size}
        self._unpaid_sizes -= to_pay
        self.tally.values += len(to_pay)
        return self._values

    @property
    def room(self) -> int:
        """How many elements S lacks to be a base, which is the rank of M/S."""
        return self.matroid.rank - len(self.elements)

    @property
    def costs(self) -> Floats | None:
        """The share of the budget that each element takes, or None if there is no budget."""
        budgets = [] if self.has_matroid else self.matroid._budget_parts()
        if not budgets:
            return None
        return np.sum([costs / (limit or 1) for costs, limit in budgets], axis=0)

    def meet_minimums(self) -> None:
        """Add the cheapest elements that meet any minimums of the constraint, for no query.

        Under a budget, a search stops when nothing gains, which may be before they are met. Under
        a matroid this does nothing, as its bases meet them.
        """
        if not self.has_matroid:
            for element in self.matroid._still_needed(self.elements):
                self.add(element)

    def add(self, element: int) -> None:
        """Put an element into S, and append the new f(S) to `values`.

        Parameters
        ----------
        element : int
            One of the candidates.
        """
        element = int(element)
        was_asked = any(element in asked for asked in reversed(self._asked))
        if not was_asked or len(self.elements) in self._unpaid_sizes:
            self._unpaid_sizes.add(len(self.elements) + 1)
        self._asked = []

        self.elements.append(element)
        self._f.add(element)
        self._contraction.add(element)
        self._values.append(finite(self._f.value, self.elements, self._objective))
        self._report_progress()

    def add_in_greedy_order(self, elements: Iterable[int]) -> None:
        """Add those of the elements that S lacks, always the one with the largest gain next.

        A search finds its set in no useful order. In this order, the values after each step can be
        compared with those of an algorithm that adds one element at a time.

        Parameters
        ----------
        elements : iterable of int
            Elements that are independent together with S.
        """
        remaining = np.array(sorted(set(elements) - set(self.elements)), dtype=np.intp)
        while len(remaining) > 0:
            # Of the elements that are tied for the largest gain, take the lowest.
            element = self.leaders(remaining)[0]
            self.add(element)
            remaining = remaining[remaining != element]

    def _start_with(self, required: Sequence[int]) -> None:
        """Add the elements that every answer must hold. Their values cost no query."""
        self.tally.progress.required = frozenset(required)
        for element in required:
            self.add(element)
        self._unpaid_sizes.clear()

    def _report_progress(self) -> None:
        """Tell the run's record of progress of the set that this solution now holds."""
        progress = self.tally.progress
        progress.record(self.elements, self._f.value, self.tally.values)
        if progress.first_full_at is not None:
            return
        if self.room == 0 or not (self.has_matroid or len(self._contraction.candidates())):
            progress.record_full(self.elements, self.tally.values)

    def value_of(self, elements: Iterable[int]) -> float:
        """Return f of any set, whether or not the matroid allows it, for one value query.

        Parameters
        ----------
        elements : iterable of int
            The members of the set, in any order.

        Returns
        -------
        float
            The value of the set. S is unchanged.

        Raises
        ------
        ValueError
            If an element is repeated or out of range.
        """
        members = as_elements(elements, self.matroid.n)
        return finite(self.objective(members), members, self._objective)

    def allows(self, elements: Iterable[int]) -> bool:
        """Return whether a set is independent, for one independence query.

        Parameters
        ----------
        elements : iterable of int
            The members of the set, which need not contain S.

        Returns
        -------
        bool
        """
        self.tally.tested(1)
        return bool(self.matroid.is_independent(frozenset(as_elements(elements, self.matroid.n))))

    def can_add(self, element: int) -> bool:
        """Return whether an element is a candidate, for one independence query.

        Parameters
        ----------
        element : int
            An element outside S.

        Returns
        -------
        bool
        """
        self.tally.tested(1)
        return bool(list(self._contraction.extend([int(element)])))

    def at(self, elements: Iterable[int], rough: bool = False) -> Self:
        """Return a new solution of the same problem, whose queries count towards the same run.

        Parameters
        ----------
        elements : iterable of int
            The members of the new solution: any independent set, whether or not it contains S.
        rough : bool, default False
            Whether the new solution goes by the objective's cheap estimates.

        Returns
        -------
        Solution
            The new solution. S itself is unchanged. Making it costs no query, but reading its
            `value` costs one, unless it is a copy of S and the value of S is known.
        """
        elements = list(elements)  # A lazy base would repeat its queries at each reading.
        state = self._f.at(elements)  # None, unless the state at S helps to compute the new one.
        other = type(self)(self._objective, self.matroid, elements, self.tally, state, rough)
        if elements != self.elements or len(elements) in self._unpaid_sizes:
            other._unpaid_sizes.add(len(elements))
        if elements:
            other._report_progress()
        return other

    def candidates(self) -> Indices:
        """Return the elements u outside S for which S + u is independent.

        Each element outside S counts as one independence query.

        Returns
        -------
        ndarray of int
            The candidates, in ascending order.

        Raises
        ------
        ValueError
            If S has room but no candidates, or the reverse. That cannot happen in a true matroid.
        """
        self.tally.tested(self.matroid.n - len(self.elements))
        candidates = np.asarray(self._contraction.candidates(), dtype=np.intp)
        has_candidates = len(candidates) > 0
        has_room = self.room > 0
        if self.has_matroid and has_candidates != has_room:
            raise ValueError(NOT_A_MATROID)
        return candidates

    def gains(self, candidates: ArrayLike) -> Floats:
        """Return the gain f(u | S) of each given element u. Each counts as one value query.

        Parameters
        ----------
        candidates : array-like of int
            Elements outside S.

        Returns
        -------
        ndarray of float
            The gains, in the same order.
        """
        candidates = self._as_outsiders(candidates)
        self._count_gains(candidates)
        return self._as_gains(self._f.gains(candidates), candidates)

    def losses(self) -> Floats:
        """Return f(S) - f(S - u) for each member u, in order. Each counts as one value query.

        Returns
        -------
        ndarray of float
        """
        self.tally.values += len(self.elements)
        losses = self._f.member_losses(self.elements)
        if losses is not None:
            return losses
        values = []
        for position in range(len(self.elements)):
            others = self.elements[:position] + self.elements[position + 1 :]
            values.append((self._f.at(others) or self._objective.at(others)).value)
        return self._f.value - np.array(values)

    def estimates(self, candidates: ArrayLike) -> Floats:
        """Return a cheap estimate of each given element's gain. Each counts as one value query.

        Parameters
        ----------
        candidates : array-like of int
            Elements outside S.

        Returns
        -------
        ndarray of float
            The estimates, in the same order. They are the exact gains if the objective has nothing
            cheaper.
        """
        candidates = self._as_outsiders(candidates)
        self._count_gains(candidates)
        return self._as_gains(self._f.estimates(candidates), candidates)

    def _as_outsiders(self, elements: ArrayLike) -> Indices:
        """Return elements outside S as an array. `CheckedSolution` also checks them here."""
        return np.asarray(elements, dtype=np.intp)

    def _count_gains(self, candidates: Indices) -> None:
        """Count a value query for each candidate, and remember that its gain is known."""
        self.tally.values += len(candidates)
        self._asked.append(candidates)

    def _as_gains(self, answer: ArrayLike, candidates: Indices) -> Floats:
        """Return the objective's answer as floats, if it has a finite number for each candidate."""
        gains = np.asarray(answer, dtype=float)
        if gains.shape != candidates.shape or not np.isfinite(gains).all():
            raise ValueError(
                f"{type(self._objective).__name__} must give a finite gain for each of the "
                f"{len(candidates)} candidates, but at {self.elements} it gives {gains}"
            )
        return gains

    def leaders(self, candidates: ArrayLike) -> Indices:
        """Return the given elements that are tied, to within rounding, for the largest gain.

        Each element counts as one value query. But this can be much faster than `gains`, since it
        skips the gains that the objective can show to be too small.

        Parameters
        ----------
        candidates : array-like of int
            At least one element, all outside S.

        Returns
        -------
        ndarray of int
            The elements with the largest gain, in the order in which they were given.
        """
        candidates = self._as_outsiders(candidates)
        tied_groups = self._rank_lazily(candidates)
        if tied_groups is not None:
            return next(tied_groups)
        gains = self.estimates(candidates) if self.rough else self.gains(candidates)
        return candidates[tied(gains)]

    def _rank_by_gain(self, candidates: Indices) -> Iterator[int]:
        """Return an iterator over the candidates, from the largest gain to the smallest."""
        tied_groups = self._rank_lazily(candidates)
        if tied_groups is not None:
            return (element for group in tied_groups for element in group.tolist())
        gains = self.estimates(candidates) if self.rough else self.gains(candidates)
        return iter(candidates[best_first(gains)].tolist())

    def _rank_lazily(self, candidates: Indices) -> Iterator[Indices] | None:
        """Return an iterator over groups of tied candidates, from the largest gain down.

        It uses the objective's cheap upper bounds on the gains, its `ceilings`, to compute only the
        gains that could come next. Return None if there are no such bounds, or if S is rough.
        """
        if self.rough:
            return None
        ceilings = self._f.ceilings(candidates)
        if ceilings is None:
            return None
        # Each candidate counts as one query, whether or not its exact gain is computed.
        self._count_gains(candidates)
        upper_bounds = self._as_gains(ceilings, candidates)

        def exact_gain(position: int) -> float:
            """Return the gain of the candidate at this position."""
            candidate = candidates[position : position + 1]
            return self._as_gains(self._f.gains(candidate), candidate)[0]

        return (candidates[positions] for positions in best_first_lazily(upper_bounds, exact_gain))

    def best_base(self) -> LazyBase:
        """Return the completion of S to a base whose elements u have the largest sum of f(u | S).

        Returns
        -------
        LazyBase
            A sequence of the `room` new elements, without those of S. Each is found only when it is
            read, so read them before S grows.
        """
        return self._contraction.best_base(
            self.room, self.candidates, self._rank_by_gain, self.tally.tested
        )

    def first_base(self, order: list[int]) -> list[int]:
        """Return the completion of S that results from taking each element in turn, if it fits.

        Parameters
        ----------
        order : list of int
            Candidates, in the order in which to try them.

        Returns
        -------
        list of int
            The elements taken: `room` of them, or fewer if `order` runs out. S is unchanged.
        """
        taken = list(islice(self._contraction.extend(order), self.room))
        if taken:
            self.tally.tested(order.index(taken[-1]) + 1)
        else:
            self.tally.tested(len(order))
        return taken

    def count_bases(self) -> Count:
        """Return the number of bases that contain S, or an upper bound on that number.

        Returns
        -------
        Count
            The number's logarithm `log10`, and whether the number is `exact` or an upper bound.
        """
        return self._contraction.count_independent(self.room)

    def swap_values(self, keep: int = 0, budget: float = math.inf) -> Floats:
        """Return the value of each independent set that swaps one member of S for an outsider.

        If S is rough and the objective can estimate swaps, only the most promising are valued.

        Parameters
        ----------
        keep : int, default 0
            The first `keep` members of S are never swapped out.
        budget : float, default infinity
            At most this many swaps are considered, starting with those of the newest members.

        Returns
        -------
        ndarray of float, of shape (len(elements), n)
            Entry (i, u) is f(S - elements[i] + u), or -inf if that swap is not allowed or valued.
        """
        size = len(self.elements)
        allowed = self.matroid.swaps(self.elements)
        self.tally.tested(size * (self.matroid.n - size))
        allowed[:keep] = False
        if np.count_nonzero(allowed) > budget:
            # Number the allowed swaps row by row, from the last row up, and cut off at the budget.
            swap_numbers = allowed[::-1].cumsum().reshape(allowed.shape)[::-1]
            allowed &= swap_numbers <= budget
        self.tally.values += int(np.count_nonzero(allowed))

        if self.rough:
            estimates = self._f.swap_estimates(self.elements, allowed)
            if estimates is not None:
                allowed &= _shortlist_swaps(np.where(allowed, estimates, -np.inf))

        values = self._f.swap_values(self.elements, allowed)
        if values is None:  # The objective has no shortcut for swaps.
            values = self._swap_values_by_rebuilding(allowed)
        return np.where(allowed, values, -np.inf)

    def _swap_values_by_rebuilding(self, allowed: Mask) -> Floats:
        """Return the values of the allowed swaps, by rebuilding S without each member in turn."""
        values = np.zeros(allowed.shape)
        for i in np.flatnonzero(allowed.any(axis=1)):
            if self._objective._allowance.forbids():
                values[i:] = -np.inf
                break
            # This solution has a separate tally, since the swaps have been counted already.
            other_members = self.elements[:i] + self.elements[i + 1 :]
            reduced = Solution(self._objective, self.matroid, other_members)
            newcomers = allowed[i].nonzero()[0]
            values[i, allowed[i]] = reduced.value + reduced.gains(newcomers)
        return values


def _shortlist_swaps(estimates: Floats) -> Mask:
    """Return a mask of the few swaps that are worth an exact value.

    Entry (i, u) of `estimates` is for swapping member i for the element u. The shortlist has the
    best few swaps overall. These may all drop the same member, whose worth could be misjudged, so
    it also has the best swap of each of the few most promising members.
    """
    shortlist = np.zeros(estimates.shape, dtype=bool)
    promising_members = np.argsort(-estimates.max(axis=1))[:SHORTLIST_LENGTH]
    rows = estimates[promising_members]  # The best few swaps overall are all in these rows.
    shortlist[promising_members, rows.argmax(axis=1)] = True

    best_swaps = np.argsort(-rows, axis=None)[:SHORTLIST_LENGTH]
    row_numbers, newcomers = np.divmod(best_swaps, rows.shape[1])
    shortlist[promising_members[row_numbers], newcomers] = True
    return shortlist
