"""Upper bounds on the best value of the objective f, and a branch-and-bound search for that value.

S is a set that must be chosen. A *completion* of S is a base that contains S, where a base is a
largest set that the matroid allows. A `Region` is a family of completions: those that contain the
elements `chosen`, and take `room` further elements from those that are `free`. The objective can
give an upper bound on f over a region. The search splits regions until each is either solved, or
has a bound that shows it to hold nothing better than the best base known.

Under a constraint that is no matroid, every allowed set that contains S counts as a completion.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from numbers import Real

import numpy as np

from weaksub.algorithms.arguments import check_before_proof
from weaksub.algorithms.buying import buy, price_lists, without_idle_members
from weaksub.algorithms.solution import Solution
from weaksub.algorithms.swaps import Climber
from weaksub.algorithms.trades import Trader
from weaksub.arrays import Indices
from weaksub.matroids.contraction import Contraction
from weaksub.objectives.base import Objective
from weaksub.objectives.region import Region
from weaksub.ranking import beats

Scan = Callable[[Iterable[int]], Iterator[int]]

# A base is proven best once no other can be better by more than this fraction of its value.
PROOF_TOLERANCE = 1e-10
# A bound is raised by this fraction, since the values of f that it is compared with are rounded.
ROUNDING_MARGIN = 1e-12

# The search measures its work in arithmetic operations, not seconds, so that its results repeat.
# These are the estimated costs, apart from the objective's bound, of visiting a node, and of
# solving a node that lacks just one element.
NODE_WORK = 3e5
LAST_ELEMENT_WORK = 3 * NODE_WORK
SWAP_WORK = 300  # This is for each swap that a climb from a suggested set has valued.


def bound_completions(S: Solution) -> float:
    """Return the objective's upper bound on the value of every completion of S, with no search."""
    check_before_proof(S.matroid)
    if S.room == 0:
        return S.value
    contraction = S.matroid.contract(S.elements)
    region = region_of(S, list(S.elements), S.candidates(), contraction)
    upper_bound = _bound_all_sizes(S, region)
    return upper_bound + ROUNDING_MARGIN * abs(upper_bound)


def region_of(S: Solution, chosen: list[int], free: Indices, contraction: Contraction) -> Region:
    """Return the region of the sets that hold `chosen`, and take the rest from `free`.

    Objectives know how to bound the bases of a matroid. So any other constraint is relaxed to one,
    whose room is the most elements that the constraint could still allow.
    """
    constraint = S.matroid
    if S.has_matroid:
        return Region(chosen, free, constraint.rank - len(chosen), contraction.extend)

    matroid = constraint._matroid_part()
    loose_scan = iter if matroid is None else matroid.contract(chosen).extend
    room = min(len(list(loose_scan(free.tolist()))), constraint.rank - len(chosen))
    budgets = []
    for costs, limit in constraint._budget_parts():
        left = max(limit * (1 + ROUNDING_MARGIN) - math.fsum(costs[chosen]), 0)
        budgets.append((costs[free], left))
        room = min(room, int(np.count_nonzero(np.sort(costs[free]).cumsum() <= left)))
    scan = partial(_first_of, loose_scan, room)
    return Region(chosen, free, room, scan, budgets=budgets, allowed_scan=contraction.extend)


def _first_of(scan: Scan, count: int, order: Iterable[int]) -> Iterator[int]:
    return islice(scan(order), count)


def _bound_all_sizes(S: Solution, region: Region) -> float:
    """Return an upper bound on the region, with any smaller sets that the constraint allows."""
    if S.has_matroid:
        return _bound_region(S.objective, region)
    if region.room == 0:
        return S.value_of(region.chosen)
    bounds = [_bound_region(S.objective, region)]
    if not S.objective._is_monotone:
        bounds.append(S.value_of(region.chosen))
        for room in range(1, region.room):
            smaller = replace(region, room=room, scan=partial(_first_of, region.scan, room))
            smaller.allowed_scan = None
            bounds.append(_bound_region(S.objective, smaller))
    return max(bounds)


def _bound_region(objective: Objective, region: Region) -> float:
    """Return the objective's upper bound on the region, checked to be a number."""
    upper_bound = objective.bound(region)
    if not isinstance(upper_bound, Real) or math.isnan(upper_bound):
        name = objective.__class__.__name__  # Unlike `type`, this sees through a counting proxy.
        raise ValueError(f"{name}.bound returned {upper_bound!r}, not a number")
    return float(upper_bound)


@dataclass(frozen=True)
class _Node:
    """A region that the search has bounded, and has yet to split."""

    region: Region
    contraction: Contraction
    """Tells which elements the matroid lets join `region.chosen`."""
    upper_bound: float


class Search:
    """A depth-first branch-and-bound search through the completions of S.

    Attributes
    ----------
    S : Solution
        The set to complete. The search does not grow it.
    best : Solution
        The best completion known so far. The caller supplies the first one.
    nodes : int
        How many regions have been visited.
    work : float
        About how many arithmetic operations the search has taken.
    """

    def __init__(self, S: Solution, best: Solution) -> None:
        check_before_proof(S.matroid)
        self.S = S
        self.best = best
        self.nodes = 0
        self.work = 0.0
        self._stack: list[_Node] = []
        self._climber = Climber(len(S.elements), math.inf) if S.has_matroid else Trader(S, math.inf)

    def run(self, max_nodes: float = math.inf, max_work: float = math.inf) -> float:
        """Search until done or out of budget, and return an upper bound on all completions of S.

        The bound equals `self.best.value` if the search has proven that base to be the best.
        """
        S = self.S
        allowance = S.objective._allowance
        cuts_before = allowance.cuts
        if S.room:
            chosen = list(S.elements)
            self._visit(chosen, S.candidates(), S.matroid.contract(S.elements), parent=None)
        if allowance.cuts > cuts_before:
            return max(bound_completions(S), self.best.value)

        # A split visits two nodes, and both must fit into the budget.
        while self._stack and self.nodes + 2 <= max_nodes and self.work < max_work:
            node = self._stack.pop()
            if node.upper_bound > self._cutoff:  # The cutoff may have risen since the visit.
                self._split(node)
            if allowance.forbids() or allowance.cuts > cuts_before:
                self._stack.append(node)  # What was found within it may rest on estimates.
                break

        open_bounds = [node.upper_bound for node in self._stack if node.upper_bound > self._cutoff]
        if not S.has_matroid:
            self.best = without_idle_members(self.best, len(S.elements))
        return max(open_bounds, default=self.best.value)

    @property
    def _cutoff(self) -> float:
        """The value that a region's upper bound must exceed for the region to be searched."""
        return self.best.value + PROOF_TOLERANCE * abs(self.best.value)

    def _split(self, node: _Node) -> None:
        """Split a region on one free element, and visit the halves without and with the element."""
        region = node.region
        element = self._element_to_split_on(region)
        other_free = region.free[region.free != element]
        self._visit(list(region.chosen), other_free, node.contraction, parent=node)

        # Once the element is chosen, only the free elements that the matroid still allows remain.
        matroid = self.S.matroid
        chosen = [*region.chosen, element]
        contraction = matroid.contract(chosen)
        is_candidate = np.zeros(matroid.n, dtype=bool)
        is_candidate[np.asarray(contraction.candidates(), dtype=np.intp)] = True
        self.S.tally.tested(matroid.n - len(chosen))
        self._visit(chosen, other_free[is_candidate[other_free]], contraction, parent=node)

    def _element_to_split_on(self, region: Region) -> int:
        """Return the free element that the objective rates highest, by urgency or else by gain.

        The objective may have set `region.urgency` when it bounded the region.
        """
        scores = region.urgency
        if scores is None:
            scores = self.best.at(region.chosen, rough=True).estimates(region.free)
        return int(region.free[scores.argmax()])

    def _visit(
        self, chosen: list[int], free: Indices, contraction: Contraction, parent: _Node | None
    ) -> None:
        """Discard a region, solve it outright, or put it on the stack to be split.

        The region has the bases that contain `chosen` and take their other elements from `free`.
        `contraction` is the matroid's contraction by `chosen`.
        """
        self.nodes += 1
        self.work += NODE_WORK
        if self._is_settled(chosen, free, contraction):
            return

        # A region lies inside its parent's, so the parent's bound holds for it too, and the
        # objective may reuse what it stored while computing that bound.
        region = region_of(self.S, chosen, free, contraction)
        region.enough = self._cutoff
        parent_bound = math.inf
        if parent is not None:
            region.memory = parent.region.memory
            parent_bound = parent.upper_bound
        upper_bound = min(_bound_all_sizes(self.S, region), parent_bound)
        self.work += region.work
        if upper_bound > self._cutoff:
            self._try_suggestions(region)

        if upper_bound <= self._cutoff:
            return
        if region.room > 1 or not self.S.has_matroid:
            self._stack.append(_Node(region, contraction, upper_bound))
            return

        # Just one element is lacking, so the largest gain gives the region's best base.
        base = self.best.at(chosen)
        base.add(base.leaders(free)[0])
        self.work += LAST_ELEMENT_WORK + region.work
        self._keep_if_better(base)

    def _is_settled(self, chosen: list[int], free: Indices, contraction: Contraction) -> bool:
        """Return whether the region needs no bound. If it has a plain best set, consider that."""
        extension = list(contraction.extend(free.tolist()))
        if self.S.has_matroid:
            room = self.S.matroid.rank - len(chosen)
            if len(extension) == len(free) == room:  # The region holds exactly one base.
                self._keep_if_better(self.best.at(chosen + extension))
                return True
            return len(extension) < room

        is_monotone = self.S.objective._is_monotone
        all_fit = len(extension) == len(free)
        if all_fit or not is_monotone:
            candidate = self.best.at(chosen + extension if is_monotone else chosen)
            candidate.meet_minimums()
            self._keep_if_better(candidate)
        return len(free) == 0 or (all_fit and is_monotone)

    def _try_suggestions(self, region: Region) -> None:
        """Start swaps from the sets that the objective met while it bounded the region."""
        for suggestion in region.suggestions:
            start = self.best.at(region.chosen + suggestion, rough=True)
            if not self.S.has_matroid:
                start = buy(start, price_lists(self.S)[0])
            queries_before = self.S.tally.values
            self._keep_if_better(self._climber.climb(start))
            self.work += SWAP_WORK * (self.S.tally.values - queries_before)
        region.suggestions = []

    def _keep_if_better(self, base: Solution) -> None:
        """Make `base` the best one known, if its value is higher by more than rounding."""
        if beats(base.value, self.best.value):
            self.best = base
