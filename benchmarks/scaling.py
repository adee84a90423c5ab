"""How time grows at ten times n, p or k."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.inputs import frames, regression
from benchmarks.measure import Row, Work, extra_memory, race
from weaksub import maximize
from weaksub.matroids import Uniform
from weaksub.objectives import LeastSquares, LogDeterminant, Logistic


def _least_squares(algorithm: str, n: int, p: int, k: int) -> Work:
    X, y = regression(n, p, k)
    return lambda: maximize(LeastSquares(X, y), Uniform(p, k), algorithm, seed=0)


def _determinant(n: int, k: int) -> Work:
    features = frames(n)
    return lambda: maximize(LogDeterminant.gaussian(features, 5.0), Uniform(n, k), "greedy")


def _logistic(algorithm: str, n: int, p: int, k: int) -> Work:
    X, signal = regression(n, p, 3)
    y = signal / signal.std() + np.random.default_rng(1).logistic(size=n) > 0
    return lambda: maximize(Logistic(X, y), Uniform(p, k), algorithm, seed=0)


CASES: dict[str, tuple[Callable[..., Work], dict[str, int]]] = {
    "greedy least squares": (partial(_least_squares, "greedy"), {"n": 500, "p": 1000, "k": 20}),
    "RRG least squares": (partial(_least_squares, "rrg"), {"n": 500, "p": 1000, "k": 20}),
    "local search": (partial(_least_squares, "local_search"), {"n": 500, "p": 1000, "k": 20}),
    "greedy log det": (_determinant, {"n": 4500, "k": 18}),
    "greedy logistic": (partial(_logistic, "greedy"), {"n": 2000, "p": 100, "k": 4}),
    "logistic local search": (partial(_logistic, "local_search"), {"n": 2000, "p": 100, "k": 4}),
}


def rows() -> Iterator[Row]:
    for name, (make, sizes) in CASES.items():
        usual = ", ".join(f"{key}={size:,}" for key, size in sizes.items())
        for key, size in sizes.items():
            found = race(large := make(**sizes | {key: 10 * size}), small := make(**sizes), turns=3)
            memory = " against ".join(
                f"{extra_memory(work) / 1e6:.1f} MB" for work in (large, small)
            )
            yield found.row(f"{name}, 10 times {key}", usual, quality=memory)
