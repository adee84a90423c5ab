import pytest
from pytest import approx

import cases
import references
from weaksub import maximize
from weaksub.matroids import Uniform
from weaksub.objectives import LeastSquares
from weaksub.theory.instances import greedy_trap
from weaksub.theory.synthetic import autoregressive


@pytest.fixture
def hard(rng):
    X = autoregressive(50, 100, 0.5, 10, rng)
    return LeastSquares(X, X[:, ::4] @ rng.choice([-1, 1], 25)), Uniform(100, 25)


@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_no_single_swap_improves_the_result(name, kind):
    (objective, f), (matroid, independent) = cases.objective(name, 5), cases.matroid(kind)
    found = set(maximize(objective, matroid, "local_search", seed=0, rounds=0).selected)
    neighbours = [B for B in references.bases(cases.N, independent) if len(B - found) == 1]
    assert f(found) >= max(map(f, neighbours)) - 1e-9


def test_it_escapes_greedys_trap():
    assert maximize(*greedy_trap(), "greedy").value == approx(1.001)
    assert maximize(*greedy_trap(), "local_search", seed=0).value == 2


def test_more_rounds_never_hurt_and_here_they_help(hard):
    values = [maximize(*hard, "local_search", 0, rounds=r).value for r in (0, 5, 40)]
    assert maximize(*hard, "greedy").value < values[0] <= values[1] + 1e-6 <= values[2] + 2e-6
    assert values[2] > values[0] + 1


@pytest.mark.parametrize("budget", [0, 3000, 20_000])
def test_it_stops_on_its_budget_and_is_no_worse_than_greedy(hard, budget):
    greedy = maximize(*hard, "greedy")
    result = maximize(*hard, "local_search", 0, rounds=10**9, max_queries=budget)
    assert result.value >= greedy.value * (1 - 1e-12)
    # The two starts, a regrowth under way and the final ordering are always finished.
    assert budget <= result.value_queries <= max(budget, 2 * greedy.value_queries) + 6 * 100 + 325


def test_its_trace_is_its_set_in_greedy_order(hard):
    result = maximize(*hard, "local_search", seed=0)
    assert result.selected == references.greedy(hard[0], 100, set(result.selected).issuperset)
