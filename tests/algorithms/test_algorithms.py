"""What holds for every algorithm, and greedy and random against their definitions."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chisquare

import cases
import references
from weaksub import maximize
from weaksub.algorithms import ALGORITHMS
from weaksub.matroids import Graphic, Partition, Uniform
from weaksub.objectives import LeastSquares, LogDeterminant, Logistic, SetFunction

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@every_algorithm
@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", ["least_squares", "binary_logistic", "log_determinant"])
def test_the_result_is_a_base_with_its_true_values(algorithm, kind, name):
    (objective, f), (matroid, independent) = cases.objective(name), cases.matroid(kind)
    result = maximize(objective, matroid, algorithm, seed=3, start=[7, 2])
    assert result.selected[:2] == [7, 2]
    assert frozenset(result.selected) in references.bases(cases.N, independent)
    assert result.values == approx([f(result.selected[: i + 1]) for i in range(matroid.rank)])
    assert result.value == result.values[-1]
    assert result == maximize(objective, matroid, algorithm, seed=3, start=[7, 2])


@every_algorithm
@pytest.mark.parametrize("sign", [0, -1])
def test_a_base_is_returned_where_nothing_gains(algorithm, sign):
    result = maximize(SetFunction(5, lambda S: sign * len(S)), Uniform(5, 3), algorithm, seed=0)
    assert len(set(result.selected)) == 3
    assert result.value == 3 * sign


@every_algorithm
def test_nothing_to_choose(algorithm):
    for objective, matroid in (
        (LeastSquares(np.empty((3, 0)), [1, 2, 3]), Uniform(0, 2)),
        (Logistic(np.empty((2, 0)), [0, 1]), Partition([])),
        (LogDeterminant(np.empty((0, 0))), Graphic([])),
        (LogDeterminant.gaussian(np.empty((0, 3))), Uniform(0, 0)),
        (LogDeterminant(np.eye(2)), Partition("ab", 0)),
        (LogDeterminant(np.eye(2)), Graphic([(0, 0), (1, 1)])),
    ):
        result = maximize(objective, matroid, algorithm, seed=0)
        assert (result.selected, result.values, result.value) == ([], [], 0)


@every_algorithm
def test_a_start_that_is_a_base_is_the_answer(algorithm):
    result = maximize(SetFunction(4, sum), Uniform(4, 2), algorithm, seed=0, start=[1, 0])
    assert (result.selected, result.values) == ([1, 0], [1, 1])


@pytest.mark.parametrize("algorithm", ["greedy", "local_search", "exact"])
def test_ties_go_to_the_lowest_index(rng, algorithm):
    X = np.tile(rng.normal(size=(33, 2)), 9)
    result = maximize(LeastSquares(X, X[:, 0] + X[:, 1]), Uniform(18, 2), algorithm, seed=0)
    assert sorted(result.selected) == [0, 1]


@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_greedy_matches_its_definition(name, kind):
    (objective, f), (matroid, independent) = cases.objective(name), cases.matroid(kind)
    expected = references.greedy(f, cases.N, independent)
    assert maximize(objective, matroid, "greedy").selected == expected


def test_greedy_is_not_lazy():
    """Element 2 is worthless alone, and best once 0 is in."""
    objective = SetFunction(3, lambda S: 2 * (0 in S) + (1 in S) + 5 * ({0, 2} <= S))
    assert maximize(objective, Uniform(3, 2), "greedy").selected == [0, 2]


def test_random_takes_a_uniform_candidate_at_each_step(rng):
    problem = SetFunction(4, sum), Partition("aaab")
    runs = [maximize(*problem, "random", rng) for _ in range(3000)]
    seen = Counter(tuple(run.selected) for run in runs)
    expected = {(u, 3): 1 / 4 for u in range(3)} | {(3, u): 1 / 12 for u in range(3)}
    assert chisquare([seen[k] for k in expected], [3000 * p for p in expected.values()])[1] > 1e-3
    assert runs[0].value_queries == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"algorithm": "lazy"}, "unknown algorithm 'lazy'"),
        ({"matroid": Uniform(4, 2)}, "objective has 3 elements but the matroid 4"),
        ({"objective": len}, "wrap a function in SetFunction"),
        ({"matroid": 2}, "not a matroid"),
        ({"start": [0, 1]}, r"required elements \[0, 1\] are not independent"),
        ({"start": [3]}, "out of range"),
        ({"start": 1}, "collection of elements"),
        ({"seed": -1}, "seed must be"),
        ({"rounds": 3}, "rrg has no option 'rounds'"),
        ({"algorithm": "local_search", "rounds": -1}, "rounds must be"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        maximize(**{"objective": SetFunction(3, len), "matroid": Partition("aab")} | arguments)
