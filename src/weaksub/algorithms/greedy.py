"""Standard Greedy. Every gain is asked anew at each step: without submodularity, gains can rise."""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Standard Greedy", randomized=False)
def greedy(S: Solution, rng: Generator) -> Solution:
    for _ in range(S.room):
        S.add(S.leaders(S.candidates())[0])
    return S
