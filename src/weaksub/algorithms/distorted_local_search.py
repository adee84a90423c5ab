"""Distorted local search (Filmus and Ward, 2014; Thiery and Ward, 2022). Not from the paper.

It swaps to raise a potential g in place of f. The gain g(u | A) is the mean of f(u | B), where p is
drawn from [0, 1] with the density φe^(φp) / (e^φ - 1), and B keeps each member of A with the
probability p. So an element counts for more if it would stay useful when others leave.

With exact gains and φ = γ² + β(1 - γ), a local optimum of g has γ²(1 - e^-φ)/φ of the optimum. Here
γ and β are the unrestricted lower and upper submodularity ratios, so φ = 1 if f is submodular.

Unlike the source, this takes φ as an option and tries no others, estimates gains from a few
samples, starts afresh at a local optimum, and returns the best set that it has held by f.
"""

import math
from numbers import Real

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.query_budget import query_budget
from weaksub.algorithms.rrg import rrg
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats, Indices, as_count
from weaksub.ranking import beats


@algorithm(label="Distorted local search", order="afterwards")
def distorted_local_search(
    S: Solution, rng: Generator, phi: float = 1.0, samples: int = 4, max_queries: int | None = None
) -> Solution:
    """Start from RRG's set, and swap a for u whenever g(u | A - a) is above g(a | A - a).

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        The source of the random choices.
    phi : float, default 1.0
        The φ of the potential. The larger it is, the closer g is to f.
    samples : int, default 4
        How many random sets B estimate the gains at one A - a. All those gains share them.
    max_queries : int, optional
        The most value queries to make. By default, ten for each pair of an element and a place in
        the set. The first run of RRG is always made.

    Returns
    -------
    Solution
        S, grown.
    """
    if not isinstance(phi, Real) or not 0 < phi < math.inf:
        raise ValueError(f"phi must be a finite number above 0, not {phi!r}")
    if as_count(samples, "samples") < 1:
        raise ValueError("samples must be at least 1")
    budget = query_budget(S, max_queries)
    if S.room == 0:
        return S
    budget -= S.room * (S.room + 1) // 2  # This is kept for putting the answer in order.

    A = champion = rrg(S.at(S.elements), rng)
    restart_cost = S.matroid.n * S.room
    has_queries = True
    while has_queries:
        has_swapped = False
        for a in rng.permutation(A.elements[len(S.elements) :]).tolist():
            others = [member for member in A.elements if member != a]
            rivals = A.at(others).candidates()  # They include a.
            if len(rivals) == 1:
                continue
            if S.tally.values + samples * len(rivals) + 2 > budget:
                has_queries = False
                break
            gains = _distorted_gains(S, others, rivals, phi, samples, rng)
            if beats(gains.max(), gains[rivals == a][0]):
                A = A.at([*others, int(rivals[gains.argmax()])])
                has_swapped = True
                if beats(A.value, champion.value):
                    champion = A

        if has_queries and not has_swapped:
            has_queries = S.tally.values + restart_cost <= budget
            if has_queries:
                A = rrg(S.at(S.elements), rng)
                if beats(A.value, champion.value):
                    champion = A

    S.add_in_greedy_order(champion.elements)
    return S


def _distorted_gains(
    S: Solution, A: list[int], elements: Indices, phi: float, samples: int, rng: Generator
) -> Floats:
    """Return an estimate of g(u | A) for each of the elements. Every B holds the required set S."""
    optional = np.array(A[len(S.elements) :], dtype=np.intp)
    total = np.zeros(len(elements))
    # Each sample draws p from its own slice of the distribution, which lowers the variance.
    for quantile in (np.arange(samples) + 1 - rng.random(samples)) / samples:
        p = 1 + math.log(quantile + (1 - quantile) * math.exp(-phi)) / phi
        B = S.elements + optional[rng.random(len(optional)) < p].tolist()
        total += S.at(B).gains(elements)
    return total / samples
