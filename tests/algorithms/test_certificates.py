"""Bounds and proofs against a search of all bases, on problems that are made to be awkward."""

import math
import os

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from sklearn.datasets import load_diabetes
from sklearn.preprocessing import PolynomialFeatures

import cases
import references
from weaksub import bound, maximize
from weaksub.algorithms.bounds import Search
from weaksub.algorithms.solution import Solution
from weaksub.matroids import Uniform
from weaksub.objectives import (
    FacilityLocation,
    LeastSquares,
    LogDeterminant,
    Logistic,
    Multinomial,
    Poisson,
    SetFunction,
)

PROBLEMS = int(os.environ.get("WEAKSUB_FUZZ", 25))
N = cases.N


def awkward_columns(rng, count):
    rows = int(rng.choice([5, 8, 14, 60]))
    X = rng.normal(size=(rows, count)) + rng.choice([0, 1, 100]) * rng.normal(size=(rows, 1))
    for _ in range(rng.integers(4)):
        a, b, c = rng.permutation(count)[:3]
        X[:, a] = [
            X[:, b],
            X[:, b] - 2 * X[:, c],
            X[:, b] + 1e-5 * X[:, c],
            X[:, b] + 1e-5 * rng.normal(size=rows),
            np.full(rows, rng.integers(2)),
            rng.random(rows) < 0.2,
            X[:, a] + 1000,
        ][rng.integers(7)]
    return (
        X > 0
        if rng.random() < 0.15
        else X * 10.0 ** rng.integers(-8, 9, size=count) ** rng.integers(2)
    )


def awkward(kind, rng):
    blocks = np.r_[np.arange(N), rng.integers(N, size=3)] if rng.random() < 0.25 else None
    X = awkward_columns(rng, N if blocks is None else N + 3)
    unit = X / (np.abs(X).max(axis=0) + 1e-300)
    if kind is FacilityLocation:
        return kind(np.abs(unit[:, :N]))
    if kind is LogDeterminant:
        return kind((unit.T @ unit)[:N, :N] * rng.choice([0.01, 1, 1000]))
    eta = unit @ (rng.normal(size=X.shape[1]) * (rng.random(X.shape[1]) < 0.4))
    eta += rng.choice([0, 1e-4, 1]) * rng.normal(size=len(X))
    order = eta.argsort().argsort() / len(X)
    y = {
        LeastSquares: eta,
        Logistic: order >= 0.5,
        Multinomial: order // 0.34,
        Poisson: order // 0.3,
    }
    return kind(
        sparse.csr_array(X) if rng.random() < 0.2 else X,
        y[kind],
        rng.random() < 0.5,
        ridge=rng.choice([0, 0, 0, 0.1]),
        sample_weight=rng.exponential(size=len(X)) if rng.random() < 0.2 else None,
        blocks=blocks,
    )


@pytest.mark.parametrize("seed", range(PROBLEMS))
@pytest.mark.parametrize(
    "kind", [LeastSquares, Logistic, Multinomial, Poisson, LogDeterminant, FacilityLocation]
)
def test_no_certificate_is_wrong(kind, seed):
    rng = np.random.default_rng(seed)
    f, (matroid, _) = awkward(kind, rng), cases.matroid(cases.MATROIDS[seed % len(cases.MATROIDS)])
    start = [7] if seed % 3 == 0 else []
    optimum = maximize(f, matroid, "exact", start=start).value
    rounding = 1e-7 * abs(optimum) + 1e-9
    assert bound(f, matroid, start) >= optimum - rounding

    # From a random set, so that the search has to find the best one, and not only to confirm it.
    poor = maximize(f, matroid, "random", seed, start).selected
    for nodes in 0, 7, math.inf:
        search = Search(Solution(f, matroid, start), Solution(f, matroid, poor))
        assert search.run(nodes) >= optimum - rounding
    assert search.best.value == approx(optimum, abs=rounding)


@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_it_proves_the_best_of_all_bases(name, kind):
    (objective, f), (matroid, independent) = cases.objective(name, 5), cases.matroid(kind)
    result = maximize(objective, matroid, "branch_and_bound")
    assert result.bound == result.value == approx(max(map(f, references.bases(N, independent))))


def test_the_best_8_of_diabetes_64_terms():
    X, y = load_diabetes(return_X_y=True)
    X = np.delete(PolynomialFeatures(include_bias=False).fit_transform(X), 20, axis=1)  # sex²
    problem = LeastSquares(X, y, intercept=True), Uniform(64, 8)
    result = maximize(*problem, "branch_and_bound")
    assert (
        result.bound
        == result.value
        == approx(references.least_squares(X, y, True)(result.selected))
    )
    early = maximize(*problem, "branch_and_bound", max_nodes=100)
    assert early == maximize(*problem, "branch_and_bound", max_nodes=100)
    assert early.value <= result.value < early.bound <= bound(*problem)


def test_a_fits_bound_is_under_the_fit_by_all_columns():
    for name in "least_squares", "logistic":
        objective, f = cases.objective(name)
        assert bound(objective, Uniform(N, 2)) < f(range(N)) - 0.1
        assert bound(objective, Uniform(N, N)) == approx(f(range(N)))


def test_the_determinants_bound_is_far_under_that_of_submodularity(rng):
    f, matroid = LogDeterminant.gaussian(rng.normal(size=(80, 3))), Uniform(80, 10)
    found = maximize(f, matroid, "local_search", seed=0).value
    assert found < bound(f, matroid) < 1.05 * found


def test_a_black_box_has_no_bound_but_its_authors():
    matroid = Uniform(30, 5)
    assert bound(SetFunction(30, sum), matroid) == math.inf
    assert (
        maximize(SetFunction(30, sum), matroid, "branch_and_bound", max_nodes=9).bound == math.inf
    )
    result = maximize(SetFunction(30, sum, most=135), matroid, "branch_and_bound", max_nodes=1)
    assert result.bound == result.value == 135
    assert maximize(SetFunction(30, sum), matroid, "greedy").bound == math.inf


@pytest.mark.parametrize("seed", range(PROBLEMS // 3))
@pytest.mark.parametrize("kind", [LeastSquares, Logistic, Multinomial, Poisson])
def test_no_certificate_is_wrong_where_columns_are_all_but_dependent(kind, seed):
    """The fit by all of them may drop a direction that a few of them keep."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(80, 6))
    y = np.digitize(X[:, 1] + rng.logistic(size=80) / 2, [0] if kind is Logistic else [-0.5, 0.5])
    years = np.round(2005 + 9 * X[:, [1]]) ** np.arange(1, 9)
    X[:, 1:4] = X[:, [0]] + 10 ** rng.uniform(-10.2, -9) * X[:, 1:4]
    for columns, k in (X, 2), (years, 4):
        problem = kind(columns, y, True), Uniform(columns.shape[1], k)
        optimum = maximize(*problem, "exact").value
        assert bound(*problem) >= optimum * (1 - 1e-5)
        assert maximize(*problem, "branch_and_bound").bound >= optimum * (1 - 1e-5)
