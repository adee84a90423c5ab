"""Greedy by a falling threshold (Badanidiyuru and Vondrák, 2014). Not from the paper.

For a monotone submodular f under a matroid, it reaches 1/2 - O(ε) of the optimum with
O(n/ε · log(k/ε)) queries, where n counts the elements and k is the rank.
"""

from numbers import Real

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Threshold greedy", randomized=False)
def threshold_greedy(
    S: Solution, rng: Generator, epsilon: float = 0.1, lazy: bool = True
) -> Solution:
    """Lower a threshold step by step, and add each candidate that gains at least that much.

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        It is not used.
    epsilon : float, default 0.1
        The threshold falls by this share in each step, from the largest gain d to εd/k.
    lazy : bool, default True
        Whether to skip an element whose last gain was under the threshold. That saves most of the
        queries, and changes nothing if f is submodular.

    Returns
    -------
    Solution
        S, grown.
    """
    if not isinstance(epsilon, Real) or not 0 < epsilon < 1:
        raise ValueError(f"epsilon must be between 0 and 1, not {epsilon!r}")
    if S.room == 0:
        return S

    candidates = S.candidates()
    gains = np.zeros(S.matroid.n)
    gains[candidates] = S.gains(candidates)
    known_at_size = np.full(S.matroid.n, len(S.elements))
    threshold = gains[candidates].max()
    lowest = epsilon * threshold / S.room

    while S.room > 0 and threshold >= lowest > 0:
        candidates = S.candidates()
        if lazy:
            candidates = candidates[gains[candidates] >= threshold]
        for u in candidates.tolist():
            if not S.can_add(u):
                continue
            if known_at_size[u] < len(S.elements):
                [gains[u]] = S.gains([u])
                known_at_size[u] = len(S.elements)
            if gains[u] >= threshold:
                S.add(u)
        threshold *= 1 - epsilon

    # The source stops here. Filling any room by the last gains costs no query.
    candidates = S.candidates()
    for u in S.first_base(candidates[np.argsort(-gains[candidates], kind="stable")].tolist()):
        S.add(u)
    return S
