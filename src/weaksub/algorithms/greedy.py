"""Standard Greedy. Every gain is asked anew at each step: without submodularity, gains can rise."""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution
from weaksub.ranking import best


@algorithm(label="Standard Greedy", randomized=False)
def greedy(S: Solution, rng: Generator) -> Solution:
    for _ in range(S.room):
        candidates = S.candidates()
        S.add(candidates[best(S.gains(candidates))])
    return S
