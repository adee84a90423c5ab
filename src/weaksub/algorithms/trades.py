"""Local search under a constraint that is no matroid, where one element may be worth several.

Beside a swap, there are two moves. A set can *sell* a member and buy others with what that frees.
It can also *force in* an outsider, and give up as many members as that takes.
"""

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.buying import buy, least_gain, price_lists, without_idle_members
from weaksub.algorithms.solution import Solution
from weaksub.algorithms.swaps import Climber, better_of
from weaksub.arrays import Floats, Indices
from weaksub.ranking import beats

MOVES_TRIED = 3  # Of each kind of trade, a step tries so many of the most promising.
MAX_DROPPED = 6  # A round starts by dropping up to so many random members.
PRICE_NOISE = 0.3  # It then buys at prices whose logarithms are blurred by this much.


def search_by_trades(
    S: Solution, rng: Generator, rounds: int, budget: float, start: Solution | None = None
) -> Solution:
    """Return the best set that iterated local search finds from `start`, or else from greedy's."""
    trader = Trader(S, budget)
    if start is None:
        starts = [buy(S.at(S.elements), prices) for prices in price_lists(S)]
    else:
        starts = [S.at(start.elements)]
    champion = starts[0]
    for first in starts:
        first.rough = True
        champion = better_of(champion, trader.climb(first))

    current = champion
    for _ in range(rounds):
        if trader.should_stop(champion):
            break
        challenger = trader.climb(trader.shake(current, rng))
        # Coverage has wide plateaus, which only a walk over equal values can cross.
        if not beats(current.value, challenger.value):
            current = challenger
        champion = better_of(champion, challenger)
    return without_idle_members(champion, len(S.elements))


class Trader(Climber):
    """Improves sets that hold all of `required`, by swaps and by trades of one for several."""

    def __init__(self, required: Solution, budget: float) -> None:
        super().__init__(len(required.elements), budget)
        self.required = required
        self.prices = price_lists(required)[0]
        self.eligible = required.candidates()

    def shake(self, S: Solution, rng: Generator) -> Solution:
        """Return another good set: S less a few members, with a random outsider, and refilled."""
        members = rng.permutation(S.elements[self.required_count :]).astype(int).tolist()
        kept = members[rng.integers(MAX_DROPPED + 1) :]
        shaken = S.at(self.required.elements + kept, rough=True)
        outsiders = np.setdiff1d(self.eligible, S.elements)
        if len(outsiders) > 0:
            # Of many outsiders, most are hopeless, so the better of two random ones is taken.
            drawn = np.unique(rng.choice(outsiders, 2))
            newcomer = drawn[(shaken.estimates(drawn) / self.prices[drawn]).argmax()]
            merits = shaken.losses() / self.prices[shaken.elements]
            shaken = self._force_in(shaken, int(newcomer), merits)
        blur = rng.lognormal(sigma=PRICE_NOISE, size=len(self.prices))
        return buy(shaken, self.prices * blur)

    def _improve(self, base: Solution) -> Solution | None:
        """Return a better set that one move reaches, or None if none of those tried does."""
        swapped = super()._improve(base)
        if swapped is not None:
            return better_of(swapped, buy(swapped.at(swapped.elements, rough=True), self.prices))

        losses = base.losses()
        worth = (losses / self.prices[base.elements])[self.required_count :]
        sold = _leading(-worth)
        if len(worth) > 0:  # The dearest members free the most.
            sold = np.union1d(sold, _leading(self.prices[base.elements[self.required_count :]]))
        for position in sold + self.required_count:
            if self.should_stop(base):
                return None
            rest = base.at(base.elements[:position] + base.elements[position + 1 :], rough=True)
            trial = buy(rest, self.prices, barred=base.elements[position])
            if beats(trial.value, base.value):
                return trial

        outsiders = np.setdiff1d(self.eligible, base.elements)
        gains = base.estimates(outsiders)
        promising = np.union1d(_leading(gains), _leading(gains / self.prices[outsiders]))
        for newcomer in outsiders[promising[gains[promising] > least_gain(base)]]:
            if self.should_stop(base):
                return None
            # Keep first the members that give most for their price, or else those that give most.
            for merits in losses / self.prices[base.elements], losses:
                trial = buy(self._force_in(base, int(newcomer), merits), self.prices)
                if beats(trial.value, base.value):
                    return trial
        return None

    def _force_in(self, S: Solution, newcomer: int, merits: Floats) -> Solution:
        """Return the newcomer with those members that still fit, by falling merit."""
        members = np.array(S.elements[self.required_count :], dtype=np.intp)
        by_merit = members[np.argsort(-merits[self.required_count :], kind="stable")]
        order = [newcomer, *by_merit.tolist()]
        return S.at(self.required.elements + self.required.first_base(order), rough=True)


def _leading(scores: Floats) -> Indices:
    return np.argsort(-scores, kind="stable")[:MOVES_TRIED]
