"""Plug-ins written against version 1."""

from weaksub import maximize
from weaksub.objectives import LeastSquares


def sampled_greedy(objective, matroid, rng, start, samples=10):
    chosen = list(start)
    while len(chosen) < matroid.rank:
        free = [u for u in range(matroid.n) if u not in chosen]
        fitting = [u for u in free if matroid.is_independent([*chosen, u])]
        chosen.append(
            max(rng.permutation(fitting)[:samples], key=lambda u: objective([*chosen, u]))
        )
    return chosen


def shorter(objective, matroid, rng, start, seed=0, language=None):
    assert isinstance(objective, LeastSquares)
    assert (seed, language) == (7, "no")
    return maximize(objective, matroid.truncate(2), "greedy", start=start)
