"""Whichever way an algorithm learns a value, it pays a query, and its progress is followed."""

import numpy as np
import pytest

import cases
from project import blocks
from weaksub import Solution, algorithm, bound, maximize
from weaksub.algorithms import ALGORITHMS
from weaksub.matroids import Partition, Uniform
from weaksub.objectives import FacilityLocation, Logistic, SetFunction


def cost(ask, start=()):
    @algorithm
    def asking(S, rng):
        ask(S)
        return S

    return maximize(SetFunction(6, sum), Uniform(6, 3), asking, start=start).value_queries


def grown(S, *elements):
    for element in elements:
        S.add(element)
    return S


def read_twice(T):
    return T.value + T.value


@pytest.mark.parametrize(
    ("ask", "queries"),
    [
        (lambda S: S.value_of([0, 1, 2, 3, 4]), 1),
        (lambda S: S.objective([1, 2]), 1),
        (lambda S: S.at([1, 2]).value, 1),
        (lambda S: read_twice(S.at([1, 2])), 1),
        (lambda S: S.at([1, 2]).candidates(), 0),
        (lambda S: S.at([1, 2]).at([1, 2]).value, 1),
        (lambda S: S.at(S.elements).value, 0),
        (lambda S: grown(S.at([1]), 2).value, 1),
        (lambda S: grown(S, 1, 2).value, 1),
        (lambda S: grown(S, 1, 2).values, 2),
        (lambda S: (S.gains([1, 2]), grown(S, 2).value, S.values), 2),
        (lambda S: (S.gains([1, 2]), grown(S, 3).value), 3),
        (lambda S: S.objective.at([1, 2]).value, 1),
        (lambda S: S.objective.state().gains([0, 1, 2]), 3),
        (lambda S: S.objective.at([0]).estimates(np.array([1, 2])), 2),
        (lambda S: Solution(S.objective, S.matroid, [1]).value, 1),
        (lambda S: Solution(S.objective, S.matroid).gains([0, 1]), 2),
        (lambda S: maximize(S.objective, S.matroid, "greedy"), 6 + 5 + 4),
        (lambda S: bound(S.objective, S.matroid), 1),
    ],
)
def test_each_way_to_a_value_is_counted(ask, queries):
    assert cost(ask) == queries


def test_the_required_elements_value_is_given():
    assert cost(lambda S: (S.value, S.values), start=[4, 5]) == 0


def test_value_of_takes_a_set_that_is_not_allowed():
    S = Solution(SetFunction(4, sum), Uniform(4, 1))
    assert (S.value_of([1, 2, 3]), S.elements) == (6, [])
    with pytest.raises(ValueError, match="repeated"):
        S.value_of([1, 1])


def test_each_test_of_independence_is_counted():
    S = Solution(SetFunction(3, sum), Partition("aab"), [0])
    assert [S.can_add(1), S.can_add(2), S.allows([1, 2]), S.allows([0, 1])] == [0, 1, 1, 0]
    assert S.tally.independence == 4


@pytest.mark.parametrize("name", ["greedy", "rrg"])
@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_the_manuals_versions_cost_what_ours_do(name, kind):
    [text] = [block for block in blocks("docs/extending.md", "python") if "def my_rrg" in block]
    theirs = {"algorithm": algorithm}
    exec(text, theirs)
    problem = cases.objective("logistic")[0], cases.matroid(kind)[0]
    assert maximize(*problem, theirs[f"my_{name}"], 3) == maximize(*problem, name, 3)


def test_progress_follows_the_sets_that_a_plug_in_holds():
    @algorithm
    def wander(S, rng):
        tried = [S.at(elements) for elements in ([0, 1], [4, 5], [0, 2])]
        tried[2].gains([3])
        assert S.at([0, 5]).value == 5
        assert S.value_of([0, 3, 4, 5]) == 12
        return tried[2]

    result = maximize(SetFunction(6, sum), Uniform(6, 3), wander, start=[0])
    # The set [4, 5] lacks the required element, and no solution holds the last set.
    assert result.progress == [(0, 0), (0, 1), (0, 2), (2, 5)]
    assert (result.value, result.value_queries) == (2, 3)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_progress_rises_to_the_answer_within_the_runs_queries(name):
    result = maximize(cases.objective("least_squares")[0], Uniform(cases.N, 3), name, seed=1)
    queries, values = np.array(result.progress).T
    assert (np.diff(queries) >= 0).all()
    assert (np.diff(values) > 0).all()
    assert queries[-1] <= result.value_queries
    assert values[-1] == pytest.approx(result.value)


def test_a_bound_counts_only_if_the_algorithm_declares_that_it_proves_one():
    def sure(S, rng, claim):
        S.add(2)
        S.bound = claim
        return S

    problem = SetFunction(3, sum), Uniform(3, 1)
    assert maximize(*problem, algorithm(sure), claim=2).bound == np.inf
    assert maximize(*problem, algorithm(proves=True)(sure), claim=2).bound == 2
    with pytest.raises(ValueError, match="gave the bound 1, but its own set has the value 2"):
        maximize(*problem, algorithm(proves=True)(sure), claim=1)
    with pytest.raises(ValueError, match="order must be one of"):
        algorithm(order="sorted")(sure)


DATA = np.random.default_rng(0).normal(size=(40, 7))
COVERAGE = FacilityLocation(DATA[:, :6] ** 2)
LOGISTIC = Logistic(DATA[:, :6], DATA[:, 6] > 0, ridge=1)
SWAPS = np.tile(np.arange(6) > 1, (2, 1))


@pytest.mark.parametrize(
    ("objective", "ask", "numbers"),
    [
        (COVERAGE, lambda state: state.member_losses([0, 1]), 2),
        (COVERAGE, lambda state: state.swap_values([0, 1], SWAPS), 8),
        (LOGISTIC, lambda state: state.swap_estimates([0, 1], SWAPS), 8),
    ],
)
def test_the_shortcuts_of_a_state_cost_a_query_for_each_number(objective, ask, numbers):
    @algorithm
    def asking(S, rng):
        assert ask(S.objective.at([0, 1])) is not None
        return S

    assert maximize(objective, Uniform(6, 3), asking).value_queries == numbers
