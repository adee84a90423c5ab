"""Other people's algorithms, through `maximize`."""

import pickle

import numpy as np
import pytest

import cases
from weaksub import Solution, algorithm, maximize
from weaksub.algorithms import ALGORITHMS
from weaksub.matroids import Matroid, Partition, Uniform
from weaksub.objectives import LogDeterminant, SetFunction


@algorithm(label="Best of a sample", randomized=True)
def sampled(S, rng, samples: int = 10):
    for _ in range(S.room):
        few = rng.permutation(S.candidates())[:samples]
        S.add(few[S.gains(few).argmax()])
    return S


@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_with_a_full_sample_it_is_greedy_to_the_last_query(kind):
    problem = cases.objective("least_squares")[0], cases.matroid(kind)[0]
    assert maximize(*problem, sampled, 0, [7]) == maximize(*problem, "greedy", start=[7])


@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_the_best_base_can_become_a_solution(kind):
    problem = cases.objective("least_squares")[0], cases.matroid(kind)[0]
    S = Solution(*problem)
    base = S.best_base()
    members = [base[position] for position in range(len(base))]

    result = maximize(*problem, algorithm(lambda S, rng: S.at(S.best_base())))
    assert result.selected == members
    assert result.value_queries == S.tally.values

    unchecked = Solution(*problem)
    assert unchecked.at(unchecked.best_base()).elements == members
    assert unchecked.tally == S.tally


def test_its_options_and_label():
    assert maximize(SetFunction(9, sum), Uniform(9, 3), sampled, samples=2).value_queries == 6
    assert (sampled.label, algorithm(sampled.function).label) == ("Best of a sample", "Sampled")


def test_version_ones_signature_is_counted_also_through_maximize():
    def older(objective, matroid, rng, start, depth):
        assert isinstance(pickle.loads(pickle.dumps(objective)), LogDeterminant)
        assert max(objective([u]) for u in range(depth)) > 0
        assert matroid.truncate(1).is_independent([0])
        return maximize(objective, matroid, "greedy")

    problem = LogDeterminant(np.diag([1.0, 2, 3, 4])), Uniform(4, 2)
    found = maximize(*problem, older, depth=3)
    assert (found.selected, found.value_queries, found.independence_queries) == ([3, 2], 10, 8)
    with pytest.raises(ValueError, match="older needs the option 'depth'"):
        maximize(*problem, older)


def test_only_the_elements_are_believed():
    @algorithm
    def boastful(S, rng):
        S.add(2)
        S.values[-1] = 99
        return S

    assert maximize(SetFunction(3, sum), Uniform(3, 2), boastful).values == [2]


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda S, rng: S.add(2), "returned None, and must return a Solution"),
        (lambda S, rng: S.add(1), r"\[0, 1\] is not independent"),
        (lambda S, rng: S.add(0), "element 0 is repeated"),
        (lambda S, rng: S.add(-1), "at least 0"),
        (lambda S, rng: S.add(2.5), "whole number"),
        (lambda S, rng: S.gains([0]), "outside S, and 0 is none"),
        (lambda S, rng: S.gains([True, False, True]), "array of elements"),
        (lambda S, rng: S.at([2]), r"left out the required elements \[0\]"),
        (lambda S, rng: S.elements.append(1) or S, "not independent"),
    ],
)
def test_nonsense_is_named(function, cause):
    with pytest.raises(ValueError, match=cause):
        maximize(SetFunction(3, len), Partition("aab"), algorithm(function), start=[0])


def test_an_unmarked_function_is_told_of_the_mark():
    with pytest.raises(ValueError, match="sampled must be marked with @algorithm"):
        maximize(SetFunction(3, len), Uniform(3, 1), sampled.function)


@pytest.mark.parametrize("answer", [[np.nan, 1, 1], [1], 1.0])
def test_an_objective_with_bad_gains_is_named(monkeypatch, answer):
    monkeypatch.setattr(cases.Totals, "gains", lambda self, candidates: answer)
    with pytest.raises(ValueError, match="Roots must give a finite gain for each of the 3"):
        maximize(cases.Roots(np.eye(3)), Uniform(3, 1), "greedy")


class OneOfThree(Matroid):
    n = 5

    def is_independent(self, elements):
        return len(elements & {0, 1, 2}) <= 1


@pytest.mark.parametrize(
    "method", [*ALGORITHMS, algorithm(label="Copy")(lambda S, rng: S.at([0, 3, 4]))]
)
def test_a_matroid_is_always_asked_about_a_frozenset(method):
    assert sorted(maximize(SetFunction(5, len), OneOfThree(), method, 0, [0]).selected) == [0, 3, 4]
