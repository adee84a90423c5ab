"""Continuous greedy (Călinescu et al., 2011) with swap rounding (Chekuri et al., 2010).

It is not from the paper. For a monotone submodular f under a matroid, it reaches 1 - 1/e - ε of the
optimum in expectation, given enough steps and samples. The proof needs far more than the defaults.
Unlike the source, this rounds several times, and keeps the best set.
"""

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.query_budget import query_budget
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count
from weaksub.matroids.contraction import NOT_A_MATROID

ROUNDINGS = 10


@algorithm(label="Continuous greedy")
def continuous_greedy(
    S: Solution, rng: Generator, steps: int = 20, max_queries: int | None = None
) -> Solution:
    """Grow a fractional set x by a share of the best base in each step, and then round it.

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        The source of the random choices.
    steps : int, default 20
        The number of steps T. There are fewer if the budget has no sample for each.
    max_queries : int, optional
        The most value queries to make. By default, ten for each pair of an element and a place in
        the set. They are spread over the steps, as samples of all gains. One is always taken.

    Returns
    -------
    Solution
        S, grown.
    """
    if as_count(steps, "steps") < 1:
        raise ValueError("steps must be at least 1")
    budget = query_budget(S, max_queries)
    if S.room == 0:
        return S
    candidates = S.candidates()
    all_samples = max((budget - ROUNDINGS) // len(candidates), 1)
    steps = min(steps, all_samples)

    x = np.zeros(len(candidates))
    bases: list[set[int]] = []
    for _ in range(steps):
        weights = np.zeros(len(candidates))
        for _ in range(all_samples // steps if bases else 1):  # At x = 0, all samples are alike.
            is_drawn = rng.random(len(x)) < x
            R = S.objective.at(S.elements + candidates[is_drawn].tolist())
            weights[~is_drawn] += R.gains(candidates[~is_drawn])
        base = S.first_base(candidates[np.argsort(-weights, kind="stable")].tolist())
        x[candidates.searchsorted(base)] += 1 / steps
        bases.append(set(base))

    roundings = [S.at(S.elements + _swap_round(S, bases, rng)) for _ in range(ROUNDINGS)]
    for u in max(roundings, key=lambda rounded: rounded.value).elements[len(S.elements) :]:
        S.add(u)
    return S


def _swap_round(S: Solution, bases: list[set[int]], rng: Generator) -> list[int]:
    """Merge bases of equal weight into one, which holds each element with the probability x."""
    merged = set(bases[0])
    for merged_count, base in enumerate(bases[1:], start=1):
        other = set(base)
        while merged != other:
            # In a matroid, some b can trade places with a, so that both sets stay bases.
            a = min(merged - other)
            exchangeable = (
                b
                for b in sorted(other - merged)
                if S.allows([*S.elements, *merged - {a}, b])
                and S.allows([*S.elements, *other - {b}, a])
            )
            b = next(exchangeable, None)
            if b is None:
                raise ValueError(NOT_A_MATROID)
            if rng.random() < merged_count / (merged_count + 1):
                other = other - {b} | {a}
            else:
                merged = merged - {a} | {b}
    return sorted(merged)
