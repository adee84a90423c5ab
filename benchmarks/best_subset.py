"""Local search beside abess, on instances that no setting was chosen on."""

from collections.abc import Iterator
from statistics import median

import numpy as np
from abess import LinearRegression, LogisticRegression

from benchmarks.inputs import regression, residual
from benchmarks.measure import Race, Row, duration, goal, race
from weaksub import maximize
from weaksub.matroids import Uniform
from weaksub.objectives import LeastSquares, Logistic

SEEDS = range(70_000, 70_040)


def rows() -> Iterator[Row]:
    for k in 25, 50:
        races = [_one_instance(k, seed) for seed in SEEDS]
        shares = [found.answers[0] / found.answers[1] for found in races]
        wins = sum(share <= 1 + 1e-9 for share in shares)
        ratio = median(found.ratio for found in races)
        yield Row(
            f"local search, 100×200, k={k}",
            "abess",
            duration(median(r.ours for r in races)),
            duration(median(r.theirs for r in races)),
            f"{ratio:.0f}",
            goal("≤ 10", ratio <= 10),
            goal(f"residual no larger on {wins} of {len(races)}, for 90%", wins >= 0.9 * len(races))
            + f"; median {median(shares):.2f} of abess's",
        )
    yield from _logistic()


def _logistic() -> Iterator[Row]:
    X, signal = regression(5000, 200, 10)
    y = 2 * signal / signal.std() + np.random.default_rng(1).logistic(size=5000) > 0
    for name, most, arguments in (
        ("greedy", 5, {"algorithm": "greedy"}),
        ("local search with no rounds", 7, {"algorithm": "local_search", "rounds": 0}),
        ("local search", 25, {"algorithm": "local_search"}),
    ):
        found = race(
            lambda: maximize(Logistic(X, y, True), Uniform(200, 10), seed=0, **arguments).value,  # noqa: B023
            lambda: LogisticRegression(support_size=[10]).fit(X, y).coef_.nonzero()[0],
            turns=5,
        )
        ours, theirs = found.answers[0], Logistic(X, y, True)(found.answers[1])
        quality = goal(f"{ours:.2f} against {theirs:.2f}, no worse", ours >= theirs - 1e-6)
        yield found.row(f"logistic {name}, 5,000×200, k=10", "abess", most, quality)


def _one_instance(k: int, seed: int) -> Race:
    X, y = regression(100, 200, k, seed)
    found = race(
        lambda: maximize(LeastSquares(X, y), Uniform(200, k), "local_search", seed=0).selected,
        lambda: (
            LinearRegression(support_size=[k], fit_intercept=False).fit(X, y).coef_.nonzero()[0]
        ),
        turns=3,
    )
    ours, theirs = (residual(X, y, chosen) for chosen in found.answers)
    return Race(found.ours, found.theirs, found.ratio, (ours, theirs))
