"""The climb by single swaps, which local search and branch and bound share."""

import math

from weaksub.algorithms.solution import Solution
from weaksub.ranking import beats, best


class Climber:
    """Improves bases by swaps, and remembers the bases that its earlier climbs passed through.

    The first `required_count` members of a base are never swapped out. `budget` limits the value
    queries of the whole run.
    """

    def __init__(self, required_count: int, budget: float) -> None:
        self.required_count = required_count
        self.budget = budget
        self.visited: set[frozenset[int]] = set()

    def should_stop(self, base: Solution) -> bool:
        """Return whether the budget is spent, or `base` has the highest value that any set can."""
        if base.tally.values >= self.budget or base.objective._allowance.forbids():
            return True
        highest_possible = base.objective.most
        return not beats(highest_possible, base.value)

    def climb(self, base: Solution) -> Solution:
        """Make the best swap until none raises the value, and return the base that results.

        The climb also ends at a base that was visited before, as it would only repeat that path.
        """
        while True:
            members = frozenset(base.elements)
            if members in self.visited or self.should_stop(base):
                return base
            self.visited.add(members)
            improved = self._improve(base)
            if improved is None:
                return base
            base = improved

    def _improve(self, base: Solution) -> Solution | None:
        """Return a new solution with the best swap made, or None if that is no improvement."""
        queries_left = self.budget - base.tally.values
        values = base.swap_values(self.required_count, queries_left)
        if not beats(values.max(initial=-math.inf), base.value):
            return None

        # Entry (i, u) of `values` is for the swap of member number i for the element u.
        position, newcomer = divmod(best(values.ravel()), values.shape[1])
        other_members = base.elements[:position] + base.elements[position + 1 :]
        swapped = base.at([*other_members, newcomer], rough=True)
        if not beats(swapped.value, base.value):  # The predicted rise was only a rounding error.
            return None
        return swapped


def better_of(incumbent: Solution, challenger: Solution) -> Solution:
    """Return the solution with the higher value, or the incumbent if they tie."""
    if beats(challenger.value, incumbent.value):
        return challenger
    return incumbent
