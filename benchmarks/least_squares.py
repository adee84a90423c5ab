"""Greedy least squares beside scikit-learn, and RRG on a graph beside greedy."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import random_array
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.linear_model import LinearRegression, OrthogonalMatchingPursuit

from benchmarks.inputs import regression, residual
from benchmarks.measure import Row, alone, duration, extra_memory, goal, race
from weaksub import maximize
from weaksub.arrays import Floats
from weaksub.matroids import Graphic, Uniform
from weaksub.objectives import LeastSquares
from weaksub.sklearn import MatroidSelector
from weaksub.theory.synthetic import random_edges


def greedy(X: Floats, y: Floats, k: int) -> list[int]:
    return maximize(LeastSquares(X, y), Uniform(X.shape[1], k), "greedy").selected


def rows() -> Iterator[Row]:
    yield _beside_pursuit(100, 200, 50, turns=51, most=1)
    yield _beside_pursuit(1000, 2000, 100, turns=51, most=0.4)
    yield _beside_pursuit(2000, 20_000, 200, turns=5, most=0.4)
    yield _memory(2000, 20_000, 200)
    seconds, peak = alone(_sparse)
    cost, target = f"{peak:.0f} MB, {duration(seconds)}", goal("under 1 GB", peak < 1000)
    yield Row("greedy, 20,000×50,000 at 0.1%, k=50, whole process", "", cost, "", "", target)
    yield _beside_sequential(100, 200, 50)
    yield _on_a_graph(1000, 2000, 1000)


def _beside_pursuit(n: int, p: int, k: int, turns: int, most: float) -> Row:
    X, y = regression(n, p, k)
    peer = OrthogonalMatchingPursuit(n_nonzero_coefs=k, fit_intercept=False)
    found = race(lambda: greedy(X, y, k), lambda: peer.fit(X, y), turns)
    ours, theirs = residual(X, y, found.answers[0]), residual(X, y, peer.coef_.nonzero()[0])
    quality = f"residual {ours:,.0f} against {theirs:,.0f}"
    return found.row(f"greedy, {n:,}×{p:,}, k={k}", "OrthogonalMatchingPursuit", most, quality)


def _memory(n: int, p: int, k: int) -> Row:
    X, y = regression(n, p, k)
    extra = extra_memory(lambda: greedy(X, y, k))
    sizes = f"{extra / 1e6:.0f} MB", f"{X.nbytes / 1e6:.0f} MB", f"{extra / X.nbytes:.2f}"
    return Row("the same, extra memory", "a copy of X", *sizes, goal("≤ 1.00", extra <= X.nbytes))


def _sparse() -> None:
    X = random_array((20_000, 50_000), density=0.001, rng=np.random.default_rng(0))
    y = X @ (np.arange(50_000) % 1000 == 0)
    MatroidSelector(select=50, algorithm="greedy").fit(X, y)


def _beside_sequential(n: int, p: int, k: int) -> Row:
    X, y = regression(n, p, k)
    peer = SequentialFeatureSelector(
        LinearRegression(fit_intercept=False), n_features_to_select=k, cv=[(np.arange(n),) * 2]
    )
    found = race(lambda: greedy(X, y, k), lambda: peer.fit(X, y), turns=3)
    same = set(found.answers[0]) == set(peer.get_support(indices=True))
    work = f"greedy, {n}×{p}, k={k}"
    return found.row(work, "SequentialFeatureSelector", 1 / 5000, goal("the same set", same))


def _on_a_graph(vertices: int, edges: int, samples: int) -> Row:
    X, y = regression(samples, edges, vertices)
    graph = random_edges(vertices, edges, np.random.default_rng(0))
    found = race(
        lambda: maximize(LeastSquares(X, y), Graphic(graph), "rrg", seed=0).selected,
        lambda: maximize(LeastSquares(X, y), Graphic(graph), "greedy").selected,
        turns=3,
    )
    ours, theirs = (residual(X, y, chosen) for chosen in found.answers)
    work = f"RRG, {vertices:,} vertices, {edges:,} edges, {samples:,} samples"
    return found.row(work, "our greedy", 5, f"residual {ours:.3g} against {theirs:.3g}")
