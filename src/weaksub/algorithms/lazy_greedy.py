"""Lazy greedy (Minoux, 1978). Not from the paper.

If f is submodular, a gain can only fall as S grows. An old gain is then an upper bound, and an
element whose fresh gain still tops all the old ones is greedy's choice. For any other f, such as a
regression's, the set may differ from greedy's, and nothing is guaranteed.
"""

import heapq
import math

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.buying import best_purchase, least_gain
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats


@algorithm(label="Lazy greedy", randomized=False, order="greedy", any_constraint=True)
def lazy_greedy(S: Solution, rng: Generator) -> Solution:
    """Grow S as greedy does, but compute afresh only the gain that is highest by its old value.

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        It is not used.

    Returns
    -------
    Solution
        S, grown.
    """
    if not S.has_matroid:
        return best_purchase(S, _lazy_pass)
    return _lazy_pass(S, np.ones(S.matroid.n))


def _lazy_pass(S: Solution, prices: Floats) -> Solution:
    """Add the element with the most gain for its price, until S is full or nothing is worth it."""
    candidates = S.candidates()
    # An entry is (-gain / price, element, gain, the size of S at which that gain was computed).
    gains = S.gains(candidates)
    keys = (-gains / prices[candidates]).tolist()
    sizes = [len(S.elements)] * len(candidates)
    heap = list(zip(keys, candidates.tolist(), gains.tolist(), sizes, strict=True))
    heapq.heapify(heap)

    while heap and S.room > 0:
        _, element, gain, size = heapq.heappop(heap)
        if not S.can_add(element):
            continue  # It will never fit again.
        if size < len(S.elements):
            [gain] = S.gains([element])
            heapq.heappush(heap, (-gain / prices[element], element, gain, len(S.elements)))
        elif gain > (-math.inf if S.has_matroid else least_gain(S)):
            S.add(element)
    S.meet_minimums()
    return S
