"""The random inputs of section 3.1 of the paper."""

import math

import numpy as np
from numpy.random import Generator

from weaksub.arrays import Floats, Indices
from weaksub.matroids.base import Matroid


def autoregressive(n: int, p: int, alpha: float, variance: float, rng: Generator) -> Floats:
    """n stationary rows of x_j = alpha·x_{j-1} + ε_j, where ε_j has this variance."""
    X = rng.normal(scale=math.sqrt(variance), size=(n, p))
    X[:, 0] /= math.sqrt(1 - alpha**2)
    for j in range(1, p):
        X[:, j] += alpha * X[:, j - 1]
    return X


def random_edges(vertices: int, edges: int, rng: Generator) -> Indices:
    """Independent edges, each between a uniform pair of distinct vertices."""
    u = rng.integers(vertices, size=edges)
    return np.column_stack((u, (u + rng.integers(1, vertices, size=edges)) % vertices))


def random_parts(p: int, parts: int, share: float, rng: Generator) -> tuple[Indices, Indices]:
    """A part for each element, by a uniform point of the simplex, and binomial capacities."""
    part = rng.choice(parts, size=p, p=rng.dirichlet(np.ones(parts)))
    return part, np.asarray(rng.binomial(np.bincount(part, minlength=parts), share))


def random_base(matroid: Matroid, rng: Generator) -> list[int]:
    """What the Random algorithm returns: in a shuffled scan, the next that fits is uniform."""
    return list(matroid.contraction().extend(rng.permutation(matroid.n).tolist()))
