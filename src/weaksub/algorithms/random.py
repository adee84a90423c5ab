"""The paper's Random baseline, which never looks at f."""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Random")
def random(S: Solution, rng: Generator) -> Solution:
    for _ in range(S.room):
        S.add(rng.choice(S.candidates()))
    return S
