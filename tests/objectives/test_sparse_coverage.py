"""Facility location on sparse matrices, and its Lagrangian bound."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import linprog

from weaksub import Solution, bound, maximize
from weaksub.matroids import Partition, Uniform
from weaksub.objectives import FacilityLocation
from weaksub.problems import Instance, Recipe
from weaksub.problems.instance import Origin, load, save
from weaksub.testing import check_objective

FORMATS = [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_matrix]


def matrix(seed, shape=(14, 9)):
    rng = np.random.default_rng(seed)
    return rng.integers(1, 4, shape) * (rng.random(shape) < 0.4) / (1 + seed % 2 * 2)


def coverage(K, chosen):
    return K[:, list(chosen)].max(axis=1, initial=0).sum()


@pytest.mark.parametrize("form", [*FORMATS, np.asarray])
@pytest.mark.parametrize("seed", range(4))
def test_swaps_and_losses_match_the_definition(form, seed):
    K = matrix(seed)
    check_objective(FacilityLocation(form(K)))
    S = Solution(FacilityLocation(form(K)), Uniform(9, 3))
    for chosen in [5, 0, 2], [5, 1, 2], [8, 7, 1]:  # Each starts from the caches of the last.
        S = S.at(chosen)
        rest = [[other for other in chosen if other != member] for member in chosen]
        assert S.losses() == approx([coverage(K, chosen) - coverage(K, each) for each in rest])
        swaps = S.swap_values()
        for u in set(range(9)) - set(chosen):
            assert swaps[:, u] == approx([coverage(K, [*each, u]) for each in rest])


def test_a_huge_sparse_matrix_is_never_made_dense(tmp_path):
    n = 300_000  # As an array, it would take 720 GB.
    K = sparse.coo_array((np.ones(4), ([0, 1, 1, 2], [7, 7, 8, n - 1])), shape=(n, n))
    recipes = Recipe.of(FacilityLocation, K=K), Recipe.of(Uniform, n=n, k=2)
    save(tmp_path / "i.npz", Instance(*recipes, [""] * n, "items"), Origin("", {}, "", {}, [], 9))
    objective = load(tmp_path / "i.npz").objective.build()
    assert maximize(objective, Uniform(n, 2), "lazy_greedy").selected == [7, n - 1]
    assert bound(objective, Uniform(n, 2)) == approx(3)


def test_repeated_entries_add_up_and_a_negative_one_is_named():
    K = sparse.coo_array(([1.0, 2.0], ([0, 0], [1, 1])), shape=(1, 2))
    assert (FacilityLocation(K)([1]), K.nnz) == (3, 2)
    with pytest.raises(ValueError, match=r"K\[0, 1\] is -3"):
        FacilityLocation(-K)


@pytest.mark.parametrize("form", [sparse.csr_array, np.asarray])
@pytest.mark.parametrize("seed", range(25))
def test_the_bound_is_never_under_the_optimum(form, seed):
    K = matrix(seed)
    matroid = Uniform(9, 1 + seed % 4) if seed % 3 else Partition(np.arange(9) % 3)
    start = [seed % 9] * (seed % 2)
    bases = [base for base in combinations(range(9), matroid.rank) if matroid.is_independent(base)]
    optimum = max(coverage(K, base) for base in bases if set(start) <= set(base))
    assert bound(FacilityLocation(form(K)), matroid, start) >= optimum
    proven = maximize(FacilityLocation(form(K)), matroid, "branch_and_bound", start=start)
    assert (proven.value, proven.bound) == approx((optimum, optimum))


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_comes_close_to_the_linear_relaxation(seed):
    n, k = 30, 4
    K = np.random.default_rng(seed).random((n, n)) ** 4
    # The variables are x[i, j], the share of item i that element j serves, and then y[j].
    only_if_open = sparse.hstack([sparse.eye(n * n), -sparse.vstack([sparse.eye(n)] * n)])
    served_once = sparse.block_diag([sparse.kron(sparse.eye(n), np.ones((1, n))), np.ones((1, n))])
    limits = [0] * n * n + [1] * n + [k]
    program = linprog([*-K.ravel(), *[0] * n], sparse.vstack([only_if_open, served_once]), limits)
    assert bound(FacilityLocation(K), Uniform(n, k)) == approx(-program.fun, rel=0.005)
