"""Proofs of a best subset, beside okridge where it applies."""

from collections.abc import Iterator

import numpy as np
from okridge.tree import BNBTree
from sklearn.datasets import load_diabetes
from sklearn.preprocessing import PolynomialFeatures, scale

from benchmarks.inputs import regression
from benchmarks.measure import Row, duration, goal, race, timed
from weaksub import maximize
from weaksub.arrays import Floats
from weaksub.matroids import Matroid, Partition, Uniform
from weaksub.objectives import LeastSquares

RIDGE, GAP, SECONDS = 0.001, 1e-4, 60  # okridge needs a ridge, and stops at a gap or a time


def rows() -> Iterator[Row]:
    X, y = load_diabetes(return_X_y=True)
    X = np.delete(PolynomialFeatures(include_bias=False).fit_transform(X), 20, axis=1)  # sex²
    yield _alone("the best 8 of diabetes' 64 terms", X, y, Uniform(64, 8), 5)
    yield _beside_okridge("the same, with a small ridge", X, y, 8)
    X, y = regression(500, 100, 10)
    y += 9 * np.random.default_rng(1).standard_normal(500)
    yield _alone(
        "10 of 100 correlated columns, 2 from each fifth",
        X,
        y,
        Partition(np.arange(100) // 20, 2),
        1,
    )
    yield _beside_okridge("any 10 of them, with a small ridge", X, y, 10)


def _alone(name: str, X: Floats, y: Floats, matroid: Matroid, most: float) -> Row:
    seconds, result = timed(
        lambda: maximize(LeastSquares(X, y, True), matroid, "branch_and_bound"), 1
    )
    quality = goal(f"{result.value:,.3f} proven", result.bound == result.value)
    return Row(
        f"proof: {name}",
        "",
        duration(seconds),
        "",
        "",
        goal(f"≤ {most} s", seconds <= most),
        quality,
    )


def _beside_okridge(name: str, X: Floats, y: Floats, k: int) -> Row:
    X, y = scale(X), y - y.mean()
    found = race(
        lambda: maximize(
            LeastSquares(X, y, ridge=RIDGE), Uniform(X.shape[1], k), "branch_and_bound"
        ),
        lambda: BNBTree(X, y, lambda2=RIDGE).solve(k, gap_tol=GAP, time_limit=SECONDS),
        turns=1,
    )
    ours, (loss, _, gap, *_) = found.answers
    quality = (
        f"{ours.value:,.1f}, gap {ours.bound / ours.value - 1:.2%}; {-loss:,.1f}, gap {gap:.2%}"
    )
    return found.row(f"proof: {name}", "okridge", quality=quality)
