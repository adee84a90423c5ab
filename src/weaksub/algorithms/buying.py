"""Greedy's steps under a constraint that is no matroid, which several algorithms share.

Such a constraint may leave room for more elements, and yet nothing is bought that gains nothing.
"""

from collections.abc import Callable

import numpy as np

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats
from weaksub.ranking import TIE_TOLERANCE, beats, best

# A free element counts as this share of the budget. So it goes first, and free ones go by gain.
LEAST_COST = 1e-30


def price_lists(S: Solution) -> list[Floats]:
    """Return what to divide gains by: first the costs, if there are any, and then 1."""
    costs = S.costs
    ones = np.ones(S.matroid.n)
    return [ones] if costs is None else [np.maximum(costs, LEAST_COST), ones]


def least_gain(S: Solution) -> float:
    """Return the gain that an element must exceed to be worth buying. Less is rounding error."""
    return TIE_TOLERANCE * abs(S.value)


def buy(S: Solution, prices: Floats, barred: int | None = None) -> Solution:
    """Add the candidate with the most gain for its price, other than `barred`, until none gains."""
    while True:
        candidates = S.candidates()
        candidates = candidates[candidates != barred]
        gains = S.estimates(candidates) if S.rough else S.gains(candidates)
        is_useful = gains > least_gain(S)
        if not is_useful.any():
            S.meet_minimums()
            return S
        useful = candidates[is_useful]
        S.add(useful[best(gains[is_useful] / prices[useful])])


def best_purchase(S: Solution, make_pass: Callable[[Solution, Floats], Solution]) -> Solution:
    """Grow S by the better of two passes: by gain for each unit of cost, and by gain alone.

    The first alone can spend a little on a trifle, and then be unable to afford the one element
    that matters.
    """
    passes = [make_pass(S.at(S.elements), prices) for prices in price_lists(S)]
    better = passes[-1] if beats(passes[-1].value, passes[0].value) else passes[0]
    for element in better.elements[len(S.elements) :]:
        S.add(element)
    return S


def without_idle_members(S: Solution, keep: int) -> Solution:
    """Return S without the members, after the first `keep`, that later ones have made useless."""
    while True:
        idle = np.flatnonzero(S.losses() <= least_gain(S))
        dearest_first = idle[np.argsort(-price_lists(S)[0][S.elements][idle], kind="stable")]
        for position in dearest_first[dearest_first >= keep]:
            smaller = S.at(S.elements[:position] + S.elements[position + 1 :], S.rough)
            smaller.meet_minimums()
            if len(smaller.elements) < len(S.elements):
                S = smaller
                break
        else:
            return S
