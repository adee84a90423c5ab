"""Budgets and other constraints that are no matroids, against enumeration in exact fractions."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from weaksub import algorithm, bound, maximize
from weaksub.constraints import Budget, Constraint, Intersection
from weaksub.constraints.limits import column_limits
from weaksub.matroids import Oracle, Partition, Uniform
from weaksub.objectives import (
    AOptimalDesign,
    FacilityLocation,
    LeastSquares,
    LogDeterminant,
    Logistic,
    SetFunction,
)

N = 9
SUITABLE = [
    "greedy",
    "lazy_greedy",
    "random",
    "pareto",
    "local_search",
    "exact",
    "branch_and_bound",
]
SUBSETS = [chosen for size in range(N + 1) for chosen in combinations(range(N), size)]


class Rule(Constraint):
    def __init__(self, test):
        self.n = N
        self.test = test

    def is_independent(self, elements):
        return self.test(elements)


def objective_of(seed, rng):
    X = rng.normal(size=(30, N)) + rng.normal(size=(30, 1))
    y = X @ rng.normal(size=N) + 2 * rng.normal(size=30)
    K = rng.random((12, N)) * (rng.random((12, N)) < 0.5)
    edges = rng.random((N, N)) < 0.3
    return [
        lambda: LeastSquares(X, y),
        lambda: FacilityLocation(K),
        lambda: FacilityLocation(sparse.csr_array(K > 0)),
        lambda: LogDeterminant(X.T @ X / 30),
        lambda: AOptimalDesign(X[:N, :3]),
        lambda: Logistic(X, y > 0, ridge=1),
        lambda: SetFunction(N, lambda s: sum(edges[a, b] for a in s for b in set(range(N)) - s)),
    ][seed % 7]()


def problem(seed):
    """Return an objective, a constraint, and a plain test of which sets may be an answer."""
    rng = np.random.default_rng(seed)
    tenths = rng.integers(0, 6, N)
    limit = int(rng.integers(5, 12))
    rows, columns = np.divmod(np.arange(N), 3)
    budget = Budget(tenths / 10, limit / 10)

    def affordable(s):
        return sum(Fraction(int(tenths[u]), 10) for u in s) <= Fraction(limit, 10)

    def most(groups, s):
        return np.bincount(groups[list(s)], minlength=3).max()

    def apart(s):
        return not any(u + 1 in s for u in s)

    def with_minimums():
        members = {"a": [0, 1, 2], "b": [3, 4, 5], "c": [0, 1, 2, 6]}
        quotas = ({"b": 2, "c": 3}, 4, {"a": 1, "b": 1})
        return column_limits(list("012345678"), members, *quotas, tenths / 10, 0.5 + limit / 10)

    def meets_minimums(s):
        a, b, c = (len(set(s) & group) for group in ({0, 1, 2}, {3, 4, 5}, {0, 1, 2, 6}))
        return (
            a >= 1 and 1 <= b <= 2 and c <= 3 and len(s) <= 4 and tenths[list(s)].sum() <= limit + 5
        )

    make, is_answer = [
        (lambda: budget, affordable),
        (
            lambda: Intersection(budget, Partition(rows, 2), Uniform(N, 4)),
            lambda s: affordable(s) and most(rows, s) <= 2 and len(s) <= 4,
        ),
        (
            lambda: Intersection(Partition(rows), Partition(columns)),
            lambda s: most(rows, s) <= 1 and most(columns, s) <= 1,
        ),
        (lambda: Rule(apart), apart),
        (with_minimums, meets_minimums),
    ][seed % 5]
    return objective_of(seed, rng), make(), is_answer


@pytest.mark.parametrize("seed", range(70))
def test_answers_are_allowed_and_proofs_hold(seed):
    objective, constraint, is_answer = problem(seed)
    answers = [chosen for chosen in SUBSETS if is_answer(chosen)]
    start = list(answers[len(answers) // 2][:1]) if seed % 3 == 0 else []
    optimum = max(objective(chosen) for chosen in answers if set(start) <= set(chosen))
    assert bound(objective, constraint, start) >= optimum - 1e-9

    results = {name: maximize(objective, constraint, name, seed, start) for name in SUITABLE}
    for name, result in results.items():
        assert is_answer(set(result.selected)), name
        assert result.selected[: len(start)] == start
        assert result.value == approx(objective(result.selected), abs=1e-8)
    for name in "exact", "branch_and_bound":
        assert (results[name].value, results[name].bound) == approx((optimum, optimum), abs=1e-8)
    assert results["local_search"].value >= results["greedy"].value - 1e-9
    cut_short = maximize(objective, constraint, "branch_and_bound", start=start, max_nodes=3)
    assert cut_short.bound >= optimum - 1e-9


def test_sums_that_only_rounding_puts_over_the_limit_fit():
    assert Budget([0.1, 0.2], 0.3).is_independent([0, 1])
    assert Budget([0.1] * 1000, 100).rank == 1000
    assert not Budget([1e12, 1], 1e12).is_independent([0, 1])
    assert Budget([0, 1], 0).contract([]).candidates().tolist() == [0]


def worth(values):
    return SetFunction(len(values), lambda chosen: sum(values[u] for u in chosen))


@pytest.mark.parametrize("name", ["greedy", "lazy_greedy"])
def test_greedy_takes_the_better_of_value_for_money_and_gain(name):
    assert maximize(worth([6, 5, 5]), Budget([10, 5, 5], 10), name).selected == [1, 2]
    assert maximize(worth([2, 10]), Budget([1, 10], 10), name).selected == [1]


@pytest.mark.parametrize("name", sorted(set(SUITABLE) - {"random"}))
def test_nothing_is_bought_that_gains_nothing(name):
    assert maximize(worth([0, 3, 0]), Budget([1, 1, 0], 5), name, seed=0).selected == [1]


def test_local_search_trades_one_for_several_and_back_without_its_random_rounds():
    # Both of greedy's passes take the first element, which is best by gain and for its cost.
    assert maximize(worth([7, 5, 5]), Budget([6, 5, 5], 10), "local_search", rounds=0).value == 10
    values, costs = [3, 3, 12, 12, 13], [1, 1, 5, 5, 9]
    assert maximize(worth(values), Budget(costs, 10), "local_search", rounds=0).value == 24


def test_an_algorithm_that_needs_a_matroid_is_refused_with_the_names_of_the_others():
    def mine(S, rng):
        return S

    for refused in "rrg", "quick_swap", algorithm(mine):
        with pytest.raises(ValueError, match=r"needs a matroid.*greedy, random, local_search"):
            maximize(worth([1]), Budget([1], 1), refused)
    assert maximize(worth([1]), Budget([1], 1), algorithm(any_constraint=True)(mine)).selected == []


@pytest.mark.parametrize("dear", range(6))
def test_a_budget_passed_as_an_oracle_is_never_answered_poorly_in_silence(dear):
    costs = [5 if u == dear else 1 for u in range(6)]
    oracle = Oracle(6, lambda chosen: sum(costs[u] for u in chosen) <= 5)
    with pytest.warns(UserWarning, match="not a matroid.*Constraint"):
        assert maximize(worth([5] * 6), oracle, "local_search", seed=0).value == 25


@pytest.mark.parametrize(
    ("costs", "limit", "message"),
    [([1, -2], 3, "element 1 costs -2"), ([np.nan], 1, "nan"), ([1], -1, "not -1")],
)
def test_a_bad_budget_is_refused_with_its_number(costs, limit, message):
    with pytest.raises(ValueError, match=message):
        Budget(costs, limit)


def test_minimums_that_cost_too_much_or_cross_are_refused():
    with pytest.raises(ValueError, match="cost at least 5, but the budget is 4"):
        column_limits("abc", {"g": [0, 1], "h": [2]}, None, 3, 1, [2, 9, 3], 4)
    with pytest.raises(ValueError, match="groups that cross, as 'g' and 'h'"):
        column_limits("abc", {"g": [0, 1], "h": [1, 2]}, None, 3, 1)
