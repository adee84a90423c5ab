"""One pass with swaps (Dütting et al., 2023; Balkanski et al., 2024). Not from the paper.

For a monotone submodular f under a matroid, it reaches 1/4 of the optimum with one query for each
element.
"""

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="QuickSwap", randomized=False)
def quick_swap(S: Solution, rng: Generator) -> Solution:
    """Take each element that fits, or that weighs twice as much as a member it can replace.

    An element's weight is its gain over all that were ever accepted, be that set allowed or not.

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
    ever_accepted = S.objective.at(S.elements)
    weight_of: dict[int, float] = {}  # The present members, other than the required ones.
    for u in S.candidates().tolist():
        [weight] = ever_accepted.gains(np.array([u]))
        members = [*S.elements, *weight_of]
        if not S.allows([*members, u]):
            light = [a for a in weight_of if weight >= 2 * weight_of[a] and weight > 0]
            replaceable = (
                a
                for a in sorted(light, key=weight_of.__getitem__)
                if S.allows([u, *(member for member in members if member != a)])
            )
            lightest = next(replaceable, None)
            if lightest is None:
                continue
            del weight_of[lightest]
        weight_of[u] = weight
        ever_accepted.add(u)

    for u in weight_of:
        S.add(u)
    return S
