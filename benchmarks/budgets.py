"""Budgets: local search beside enumeration, and greedy beside submodlib's greedy with costs."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.preprocessing import scale
from submodlib import FacilityLocationFunction

from benchmarks.facility_location import median_distance
from benchmarks.measure import Row, goal, race
from benchmarks.real_tables import Case
from weaksub import maximize
from weaksub.arrays import Floats
from weaksub.constraints import Budget
from weaksub.objectives import FacilityLocation, LeastSquares

SMALL_PROBLEMS = 100
SMALL_SIZE = 12
# This list was fixed before any score was seen. The budget pays for k rows of the mean cost.
CASES = (Case("breast cancer", 10), Case("quakes", 20), Case("digits", 20))


def rows() -> Iterator[Row]:
    """Yield a row for the small problems, and one for each real table."""
    warnings.simplefilter("ignore")
    found = sum(_finds_the_optimum(seed) for seed in range(SMALL_PROBLEMS))
    yield Row(
        f"local search under a budget, {SMALL_SIZE} elements",
        "enumeration",
        f"{found} of {SMALL_PROBLEMS} optima",
        target=goal("95%", found >= 0.95 * SMALL_PROBLEMS),
    )
    for case in CASES:
        yield _beside_submodlib(case)


def _finds_the_optimum(seed: int) -> bool:
    """Return whether local search solves a seeded problem: a regression, or else a coverage."""
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 10, SMALL_SIZE)
    X = rng.normal(size=(30, SMALL_SIZE)) + rng.normal(size=(30, 1))
    y = X @ rng.normal(size=SMALL_SIZE) + rng.normal(size=30)
    K = rng.uniform(size=(30, SMALL_SIZE)) ** 4

    def value(mask: np.ndarray) -> float:
        if seed % 2:
            return K[:, mask].max(axis=1, initial=0).sum()
        return np.square(X[:, mask] @ np.linalg.lstsq(X[:, mask], y)[0]).sum()

    masks = np.array(list(product([False, True], repeat=SMALL_SIZE)))
    optimum = max(map(value, masks[masks @ costs <= 18]))
    objective = FacilityLocation(K) if seed % 2 else LeastSquares(X, y)
    chosen = maximize(objective, Budget(costs, 18), "local_search", 0).selected
    return value(np.isin(range(SMALL_SIZE), chosen)) >= optimum * (1 - 1e-9)


def _beside_submodlib(case: Case) -> Row:
    X = scale(case.load())
    K = np.exp(cdist(X, X, "sqeuclidean") / (-2 * median_distance(X) ** 2))
    costs = np.random.default_rng(0).integers(1, 10, len(X))
    budget = 5 * case.k

    def ours(algorithm: str) -> list[int]:
        return maximize(FacilityLocation(K), Budget(costs, budget), algorithm, 0).selected

    times = race(lambda: ours("greedy"), lambda: _submodlib(K, costs, budget), turns=3)
    sets = times.ours.answer, times.theirs.answer, ours("local_search")
    greedy, peer, swaps = (K[:, chosen].max(axis=1).mean() for chosen in sets)
    quality = goal(f"{greedy:.5f} against {peer:.5f}, no worse", greedy >= peer * (1 - 1e-6))
    work = f"greedy under a budget of {budget}, {case.label(X)}"
    return times.row(work, "submodlib", 1, f"{quality}; local search {swaps:.5f}")


def _submodlib(K: Floats, costs: np.ndarray, budget: int) -> list[int]:
    function = FacilityLocationFunction(len(K), "dense", separate_rep=False, sijs=K)
    steps = function.maximize(
        budget, "LazyGreedy", show_progress=False, costs=costs.tolist(), costSensitiveGreedy=True
    )
    chosen = [u for u, _ in steps]
    assert costs[chosen].sum() <= budget
    return chosen
