"""The small seeded problems that `snakemake theory` audits."""

import math
import zlib
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator

from weaksub.matroids import Graphic, Partition, Uniform
from weaksub.matroids.base import Matroid
from weaksub.objectives import LeastSquares, LogDeterminant, Logistic, SetFunction
from weaksub.objectives.base import Objective
from weaksub.theory.synthetic import autoregressive, random_edges


def _least_squares(n: int, rng: Generator, alpha: float) -> Objective:
    X = autoregressive(3 * n, n, alpha, 1.0, rng)
    return LeastSquares(X, X @ rng.choice([-1, 1], n) + rng.standard_normal(len(X)))


def _logistic(n: int, rng: Generator) -> Objective:
    X = autoregressive(15 * n, n, 0.5, 1.0, rng)
    return Logistic(X, X @ rng.choice([-0.5, 0.5], n) + rng.logistic(size=len(X)) > 0)


def _determinant(n: int, rng: Generator) -> Objective:
    logarithm = LogDeterminant.gaussian(rng.standard_normal((n, 3)), rng.uniform(0.3, 3))
    return SetFunction(n, lambda S: math.exp(logarithm(S)))


FAMILIES: dict[str, Callable[[int, Generator], Objective]] = {
    **{f"least_squares_{a}": partial(_least_squares, alpha=a) for a in (0, 0.5, 0.9, 0.99)},
    "logistic": _logistic,
    "determinant": _determinant,
}
MATROIDS: dict[str, Callable[[int, Generator], Matroid]] = {
    "uniform": lambda n, rng: Uniform(n, int(rng.integers(2, n // 2 + 2))),
    "partition": lambda n, rng: Partition(rng.permutation(n) % rng.integers(2, n // 2 + 1)),
    "graphic": lambda n, rng: Graphic(random_edges(n // 2 + 1, n, rng)),
}


def greedy_trap(epsilon: float = 1e-3) -> tuple[Objective, Matroid]:
    """Coverage where greedy takes 0 for its extra ε. That bars 1 and makes 2 worthless."""
    covers = [{"x", "extra"}, {"y"}, {"x"}]
    weight = {"x": 1.0, "y": 1.0, "extra": epsilon}

    def covered(S: frozenset[int]) -> float:
        return math.fsum(weight[item] for item in {item for u in S for item in covers[u]})

    return SetFunction(3, covered), Partition(["a", "a", "b"])


def instances(each: int, n: int) -> Iterator[tuple[str, str, int, Objective, Matroid]]:
    """Seeds are derived by name, so that more families or instances change no earlier one."""
    for family, objective in FAMILIES.items():
        for kind, matroid in MATROIDS.items():
            for number in range(each):
                rng = np.random.default_rng([zlib.crc32(f"{family} {kind}".encode()), number])
                yield family, kind, number, objective(n, rng), matroid(n, rng)
    yield "greedy_trap", "partition", 0, *greedy_trap()
