"""An algorithm of one's own: rank the elements by their value alone, and take those that fit."""

from numpy.random import Generator

from weaksub import Solution, algorithm


@algorithm(label="Top singletons", randomized=False)
def choose(S: Solution, rng: Generator) -> Solution:
    candidates = S.candidates()
    for u in candidates[(-S.gains(candidates)).argsort(kind="stable")]:
        if u in S.candidates():
            S.add(u)
    return S
