"""Residual Random Greedy: Algorithm 1 of the paper."""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Residual Random Greedy")
def rrg(S: Solution, rng: Generator) -> Solution:
    # fmt: off
    for _ in range(S.room):               # for i = 1 to k:
        M = S.best_base()                 #   M_i is a base of M/S that maximizes Σ f(u | S)
        u = M[int(rng.integers(len(M)))]  #   u_i is a uniformly random element of M_i
        S.add(u)                          #   S ← S + u_i
    return S
    # fmt: on
