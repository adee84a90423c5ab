"""Improve a set by swaps, and bound the best set, within a budget of work.

The budget counts arithmetic operations and not seconds, so that every machine gives the same
answer. A *sweep* values all the swaps of one member for an outside element. This search differs
from the algorithm `local_search` in two ways, which matter when the elements are the many rows of a
table. It starts from a given set, and since a sweep can take seconds, it makes many swaps after
each one.
"""

import numpy as np

from weaksub.algorithms.bounds import Search
from weaksub.algorithms.local_search import DROP_COUNTS
from weaksub.algorithms.rrg import rrg
from weaksub.algorithms.solution import Solution
from weaksub.algorithms.trades import search_by_trades
from weaksub.ranking import beats, best, best_first

# The budgets for the swaps and for the proof. Each takes a few seconds at most.
SWAP_WORK = 6e9
PROOF_WORK = 1e9
# The work that Python itself spends on a sweep, for each member of the set.
OVERHEAD_PER_MEMBER = 1.5e5

# The swaps of one sweep are tried until so many of them have failed to raise the value.
MAX_FAILED_SWAPS = 3
# The search ends once so many restarts in a row have found no better set.
PATIENCE = 100
# Branch and bound is not started if the number of allowed sets has more digits than this.
MAX_DIGITS_TO_PROVE = 12


class SwapSearch:
    """Improves sets by swaps, without ever giving up a required element.

    `required` holds only the elements that every set must contain. Each set that is passed to a
    method must list those elements first.

    `sweep_work` is roughly how many operations a sweep takes. One sweep is always allowed. If
    `rough` is true, a sweep values only the few swaps that the objective's cheap estimates favour.
    """

    def __init__(self, required: Solution, sweep_work: float, rough: bool = False) -> None:
        self._required = required
        self._rough = rough
        self._sweep_work = sweep_work + OVERHEAD_PER_MEMBER * required.matroid.rank
        self._sweeps_left = max(int(SWAP_WORK / self._sweep_work), 1)
        self._visited: set[frozenset[int]] = set()

    def improve(self, chosen: Solution, rng: np.random.Generator) -> Solution:
        """Climb from the set, then restart many times, and return the best set that was found.

        A restart drops a few random members of the best set so far, refills it by Residual Random
        Greedy (RRG), and climbs from there. Under a budget, the search is by trades.
        """
        if not chosen.has_matroid:
            # Asking twice for every element's gain takes about as long as a sweep.
            max_queries = chosen.tally.values + self._sweeps_left * 2 * chosen.matroid.n
            traded = search_by_trades(self._required, rng, PATIENCE, max_queries, chosen)
            return chosen.at(traded.elements)
        champion = self.climb(chosen)
        fixed = self._required.elements
        restarts_in_vain = 0
        while self._can_improve(champion) and restarts_in_vain < PATIENCE:
            members = rng.permutation(champion.elements[len(fixed) :]).tolist()
            drop_count = rng.choice(DROP_COUNTS)
            kept = members[drop_count:]
            self._sweeps_left -= 1  # Refilling the set costs about as much as a sweep.
            challenger = self.climb(rrg(champion.at(fixed + kept), rng))
            restarts_in_vain += 1
            if beats(challenger.value, champion.value):
                champion = challenger
                restarts_in_vain = 0
        return champion

    def climb(self, chosen: Solution) -> Solution:
        """Sweep again and again, until the budget is spent or the set has been swept before.

        A sweep that finds no better set returns its own, which ends the climb. So does meeting the
        path of an earlier climb, which would only be repeated.
        """
        while self._can_improve(chosen) and frozenset(chosen.elements) not in self._visited:
            self._visited.add(frozenset(chosen.elements))
            self._sweeps_left -= 1
            chosen = self._sweep(chosen)
        return chosen

    def prove(self, chosen: Solution) -> tuple[Solution, float]:
        """Return the best set that branch and bound meets, and its upper bound on all sets.

        The bound is infinite if the search is not worth starting: the sets are too many, the budget
        is too small, or the sweeps are rough, which means that exact gains are slow.
        """
        if self._rough or self._required.count_bases().log10 > MAX_DIGITS_TO_PROVE:
            return chosen, np.inf
        # A node of the search is taken to cost about as much as a sweep.
        max_nodes = int(PROOF_WORK / self._sweep_work)
        if max_nodes < self._required.room:  # It would not reach a single set.
            return chosen, np.inf
        search = Search(self._required, chosen)
        upper_bound = search.run(max_nodes, PROOF_WORK)
        return search.best, upper_bound

    def _can_improve(self, chosen: Solution) -> bool:
        """Return whether there is budget left, a member to swap, and a value to gain."""
        has_free_members = self._required.room > 0
        highest_possible_value = chosen.objective.most
        is_perfect = not beats(highest_possible_value, chosen.value)
        return self._sweeps_left > 0 and has_free_members and not is_perfect

    def _sweep(self, chosen: Solution) -> Solution:
        """Value all swaps, and try each member's best one, from the most promising down."""
        # Row i has the values of the sets in which an outside element replaces the i-th member.
        # Only these values may be rough. Every later use of the set needs exact ones.
        chosen.rough = self._rough
        values = chosen.swap_values(keep=len(self._required.elements))
        chosen.rough = False
        best_values = values.max(axis=1)
        promising = np.flatnonzero([beats(value, chosen.value) for value in best_values])
        order = best_first(best_values[promising])

        # After the first swap the values are out of date, so each swap is checked first.
        failures = 0
        for position in promising[order]:
            newcomer = best(values[position])
            elements = list(chosen.elements)
            elements[position] = newcomer
            if newcomer in chosen.elements or not chosen.matroid.is_independent(elements):
                continue
            swapped = chosen.at(elements)
            if beats(swapped.value, chosen.value):
                chosen = swapped
                continue
            failures += 1
            if failures == MAX_FAILED_SWAPS:
                break
        return chosen
