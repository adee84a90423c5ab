"""Greedy on a sample of the candidates (Mirzasoleiman et al., 2015). Not from the paper.

Its guarantee, 1 - 1/e - ε in expectation, is known only for a monotone submodular f under a
size limit. Under other matroids it is a heuristic.
"""

import math
from numbers import Real

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Stochastic greedy (not from the paper)")
def stochastic_greedy(S: Solution, rng: Generator, epsilon: float = 0.1) -> Solution:
    if not isinstance(epsilon, Real) or not 0 < epsilon < 1:
        raise ValueError(f"epsilon must be between 0 and 1, not {epsilon!r}")
    size = math.ceil(len(S.candidates()) / max(S.room, 1) * -math.log(epsilon))
    for _ in range(S.room):
        candidates = S.candidates()
        sample = np.sort(rng.choice(candidates, min(size, len(candidates)), replace=False))
        S.add(S.leaders(sample)[0])
    return S
