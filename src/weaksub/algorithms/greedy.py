"""Standard Greedy, which always adds the element that raises the objective's value the most.

That rise is the element's *gain*. Every gain is asked for anew at each step. The usual lazy variant
reuses old gains as upper bounds, which is wrong here: without submodularity, a gain can grow.
"""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Standard Greedy", randomized=False, order="greedy")
def greedy(S: Solution, rng: Generator) -> Solution:
    """Add the allowed element with the largest gain to S, until the matroid allows no more.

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
    for _ in range(S.room):
        tied_for_best = S.leaders(S.candidates())
        S.add(tied_for_best[0])
    return S
