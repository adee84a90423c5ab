"""Seeded inputs that several suites use."""

import numpy as np

from weaksub.arrays import Floats
from weaksub.theory.synthetic import autoregressive


def regression(n: int, p: int, k: int, seed: int = 0) -> tuple[Floats, Floats]:
    """The paper's autoregressive rows, and a target made from k of the columns."""
    rng = np.random.default_rng(seed)
    X = autoregressive(n, p, 0.5, 10, rng)
    signal = X[:, rng.choice(p, k, replace=False)] @ rng.choice([-1, 1], k)
    return X, signal + rng.standard_normal(n)


def residual(X: Floats, y: Floats, chosen: list[int]) -> float:
    """Every method's set is scored by this one fit."""
    return float(((y - X[:, chosen] @ np.linalg.lstsq(X[:, chosen], y)[0]) ** 2).sum())


def frames(n: int) -> Floats:
    """As many features as a video frame has."""
    return np.random.default_rng(0).random((n, 192))
