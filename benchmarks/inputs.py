"""The data that several suites use: seeded synthetic inputs, and the tables of the package ISLP."""

import os
from importlib.metadata import distribution
from pathlib import Path

import numpy as np

from weaksub.arrays import Floats
from weaksub.theory.synthetic import autoregressive


def regression(n: int, p: int, k: int, seed: int = 0) -> tuple[Floats, Floats]:
    """Return n of the paper's autoregressive rows of p columns, and a noisy target of k columns."""
    rng = np.random.default_rng(seed)
    X = autoregressive(n, p, 0.5, 10, rng)
    signal = X[:, rng.choice(p, k, replace=False)] @ rng.choice([-1, 1], k)
    return X, signal + rng.standard_normal(n)


def residual(X: Floats, y: Floats, chosen: list[int]) -> float:
    """Return the residual sum of squares of NumPy's fit, which scores every method's columns."""
    coefficients = np.linalg.lstsq(X[:, chosen], y)[0]
    return float(np.square(y - X[:, chosen] @ coefficients).sum())


def frames(n: int) -> Floats:
    """Return n random points, each with as many features as a video frame has."""
    return np.random.default_rng(0).random((n, 192))


def islp_file(name: str) -> Path:
    """Return the path of a data file of ISLP, which is installed without what its import needs."""
    return Path(str(distribution("ISLP").locate_file(f"ISLP/data/{name}")))


def in_mirror(name: str) -> Path | None:
    """Return the file of this name in the folder that WEAKSUB_MIRROR names, if it is there."""
    path = Path(os.environ.get("WEAKSUB_MIRROR", "."), name)
    return path if path.is_file() else None
