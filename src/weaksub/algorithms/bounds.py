"""Upper bounds on the best value of the objective f, and a branch-and-bound search for that value.

S is a set that must be chosen. A *completion* of S is a base that contains S, where a base is a
largest set that the matroid allows. A `Region` is a family of completions: those that contain the
elements `chosen`, and take `room` further elements from those that are `free`. The objective can
give an upper bound on f over a region. The search splits regions until each is either solved, or
has a bound that shows it to hold nothing better than the best base known.
"""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from weaksub.algorithms.arguments import check_before_proof
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.matroids.contraction import Contraction
from weaksub.objectives.base import Objective
from weaksub.objectives.region import Region
from weaksub.ranking import beats

# A base is proven best once no other can be better by more than this fraction of its value.
PROOF_TOLERANCE = 1e-10
# A bound is raised by this fraction, since the values of f that it is compared with are rounded.
ROUNDING_MARGIN = 1e-12

# The search measures its work in arithmetic operations, not seconds, so that its results repeat.
# These are the estimated costs, apart from the objective's bound, of visiting a node, and of
# solving a node that lacks just one element.
NODE_WORK = 3e5
LAST_ELEMENT_WORK = 3 * NODE_WORK


def bound_completions(S: Solution) -> float:
    """Return the objective's upper bound on the value of every completion of S, with no search."""
    check_before_proof(S.matroid)
    if S.room == 0:
        return S.value
    contraction = S.matroid.contract(S.elements)
    region = Region(list(S.elements), S.candidates(), S.room, contraction.extend)
    upper_bound = _bound_region(S.objective, region)
    return upper_bound + ROUNDING_MARGIN * abs(upper_bound)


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

    def run(self, max_nodes: float = math.inf, max_work: float = math.inf) -> float:
        """Search until done or out of budget, and return an upper bound on all completions of S.

        The bound equals `self.best.value` if the search has proven that base to be the best.
        """
        S = self.S
        if S.room:
            chosen = list(S.elements)
            self._visit(chosen, S.candidates(), S.matroid.contract(S.elements), parent=None)

        # A split visits two nodes, and both must fit into the budget.
        while self._stack and self.nodes + 2 <= max_nodes and self.work < max_work:
            node = self._stack.pop()
            if node.upper_bound > self._cutoff:  # The cutoff may have risen since the visit.
                self._split(node)

        open_bounds = [node.upper_bound for node in self._stack if node.upper_bound > self._cutoff]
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
        room = self.S.matroid.rank - len(chosen)
        largest_extension = list(contraction.extend(free.tolist()))
        if len(largest_extension) < room:  # The region holds no base.
            return
        if len(free) == room:  # The region holds exactly one base.
            self._keep_if_better(self.best.at(chosen + free.tolist()))
            return

        # A region lies inside its parent's, so the parent's bound holds for it too, and the
        # objective may reuse what it stored while computing that bound.
        region = Region(chosen, free, room, contraction.extend, self._cutoff)
        parent_bound = math.inf
        if parent is not None:
            region.memory = parent.region.memory
            parent_bound = parent.upper_bound
        upper_bound = min(_bound_region(self.S.objective, region), parent_bound)
        self.work += region.work

        if upper_bound <= self._cutoff:
            return
        if room > 1:
            self._stack.append(_Node(region, contraction, upper_bound))
            return

        # Just one element is lacking, so the largest gain gives the region's best base.
        base = self.best.at(chosen)
        base.add(base.leaders(free)[0])
        self.work += LAST_ELEMENT_WORK + region.work
        self._keep_if_better(base)

    def _keep_if_better(self, base: Solution) -> None:
        """Make `base` the best one known, if its value is higher by more than rounding."""
        if beats(base.value, self.best.value):
            self.best = base
