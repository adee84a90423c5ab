"""Standard Greedy, which always adds the element that raises the objective's value the most.

That rise is the element's *gain*. Every gain is asked for anew at each step. The usual lazy variant
reuses old gains as upper bounds, which is wrong here: without submodularity, a gain can grow.
"""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.buying import best_purchase, buy
from weaksub.algorithms.solution import Solution


@algorithm(label="Standard Greedy", randomized=False, order="greedy", any_constraint=True)
def greedy(S: Solution, rng: Generator) -> Solution:
    """Add the allowed element with the largest gain to S, until the matroid allows no more.

    Under a budget it goes by gain for each unit of cost, and also by gain alone, and keeps the
    better set. It then stops when nothing gains.

    A tie goes to the lowest index. This algorithm has no options.

    Parameters
    ----------
    S : Solution
        The required elements.
    rng : numpy.random.Generator
        Unused.

    Returns
    -------
    Solution
        S, grown to a base of the matroid.
    """
    if not S.has_matroid:
        return best_purchase(S, buy)
    for _ in range(S.room):
        tied_for_best = S.leaders(S.candidates())
        S.add(tied_for_best[0])
    return S
