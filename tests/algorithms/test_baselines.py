"""The baselines from other papers, against plain implementations and against their guarantees."""

import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from weaksub import Solution, maximize
from weaksub.algorithms.continuous_greedy import _swap_round
from weaksub.algorithms.distorted_local_search import _distorted_gains
from weaksub.matroids import Graphic, Partition, Uniform
from weaksub.objectives import FacilityLocation, LeastSquares, Objective, SetFunction, State

SEARCHES = ["repeated_rrg", "distorted_local_search", "continuous_greedy", "pareto"]
BASELINES = ["lazy_greedy", "threshold_greedy", "quick_swap", *SEARCHES]
N = 10


def problem(seed):
    """Return a coverage function as plain code, its objective, and a matroid."""
    rng = np.random.default_rng(seed)
    K = rng.random((15, N)) * (rng.random((15, N)) < 0.4)
    edges = [rng.choice(5, 2, replace=False) for _ in range(N)]
    matroid = [Uniform(N, 3), Partition(np.arange(N) % 3), Graphic(edges)][seed % 3]
    return (lambda s: K[:, list(s)].max(axis=1, initial=0).sum()), FacilityLocation(K), matroid


def optimum(f, matroid):
    bases = combinations(range(matroid.n), matroid.rank)
    return max(f(base) for base in bases if matroid.is_independent(base))


def covering(*sets, weights):
    K = [[weight * (item in each) for each in sets] for item, weight in weights.items()]
    return FacilityLocation(K)


@pytest.mark.parametrize("name", BASELINES)
@pytest.mark.parametrize("seed", range(6))
def test_it_gives_a_base_that_starts_with_the_required_elements(name, seed):
    _, objective, matroid = problem(seed)
    if seed > 2:
        rng = np.random.default_rng(seed)
        objective = LeastSquares(rng.normal(size=(20, N)), rng.normal(size=20))
    result = maximize(objective, matroid, name, seed, start=[7])
    assert result.selected[0] == 7
    assert len(result.selected) == matroid.rank
    assert matroid.is_independent(result.selected)
    assert result == maximize(objective, matroid, name, seed, start=[7])


class Spied(Objective):
    """Counts the gains that are asked of it."""

    def __init__(self, inner):
        self.inner, self.n, self.asked = inner, inner.n, 0

    def state(self):
        spy, inner = self, self.inner.state()

        class Counting(State):
            value = property(lambda self: inner.value)

            def add(self, element):
                inner.add(element)

            def gains(self, candidates):
                spy.asked += len(candidates)
                return inner.gains(candidates)

        return Counting()


@pytest.mark.parametrize("name", BASELINES)
def test_no_gain_goes_uncounted(name):
    _, objective, matroid = problem(1)
    spied = Spied(objective)
    assert maximize(spied, matroid, name, seed=0).value_queries >= spied.asked > 0


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("max_queries", [400, 1500])
def test_a_search_keeps_to_its_budget_and_uses_it(name, max_queries):
    objective = FacilityLocation(np.random.default_rng(0).random((30, 40)))
    result = maximize(objective, Uniform(40, 4), name, seed=0, max_queries=max_queries)
    assert 0.4 * max_queries <= result.value_queries <= max_queries


@pytest.mark.parametrize("seed", range(30))
def test_lazy_greedy_is_greedy(seed):
    f, objective, matroid = problem(seed)
    chosen = []
    while fitting := [
        u for u in range(N) if u not in chosen and matroid.is_independent([*chosen, u])
    ]:
        chosen.append(max(fitting, key=lambda u: f([*chosen, u])))
    result = maximize(objective, matroid, "lazy_greedy")
    assert result.selected == chosen
    assert result.value_queries <= maximize(objective, matroid, "greedy").value_queries


@pytest.mark.parametrize("lazy", [True, False])
@pytest.mark.parametrize("seed", range(30))
def test_threshold_greedy_follows_its_pseudocode(seed, lazy):
    f, objective, matroid = problem(seed)
    chosen = []
    threshold = largest = max(f([u]) for u in range(N))
    while threshold >= 0.3 * largest / matroid.rank:
        for u in range(N):
            fits = u not in chosen and matroid.is_independent([*chosen, u])
            if fits and f([*chosen, u]) - f(chosen) >= threshold - 1e-12:
                chosen.append(u)
        threshold *= 0.7
    result = maximize(objective, matroid, "threshold_greedy", epsilon=0.3, lazy=lazy)
    assert result.selected[: len(chosen)] == chosen
    assert result.value >= (0.5 - 0.3) * optimum(f, matroid)


def test_a_gain_is_checked_again_before_its_element_is_added():
    twins = covering("a", "a", "b", weights={"a": 10, "b": 6})
    for name in "lazy_greedy", "threshold_greedy":
        assert maximize(twins, Uniform(3, 2), name).selected == [0, 2]


@pytest.mark.parametrize("seed", range(30))
def test_quick_swap_follows_its_pseudocode_in_one_query_for_each_element(seed):
    f, objective, matroid = problem(seed)
    accepted, members, weight = [], [], {}
    for u in range(N):
        weight[u] = f([*accepted, u]) - f(accepted)
        if not matroid.is_independent([*members, u]):
            exits = [a for a in members if matroid.is_independent({*members, u} - {a})]
            lightest = min(exits, key=weight.get)
            if weight[u] < 2 * weight[lightest] or weight[u] <= 0:
                continue
            members.remove(lightest)
        members.append(u)
        accepted.append(u)
    result = maximize(objective, matroid, "quick_swap")
    assert (result.selected, result.value_queries) == (members, N)
    assert result.value >= optimum(f, matroid) / 4


def test_quick_swap_weighs_an_element_against_all_that_it_ever_accepted():
    # Element 2 gains 5 over the member 1, but only 4 over 0 and 1, and needs 4.4.
    objective = covering("a", "b", "ac", weights={"a": 1, "b": 2.2, "c": 4})
    assert maximize(objective, Uniform(3, 1), "quick_swap").selected == [1]


@pytest.mark.parametrize("seed", range(10))
def test_repeated_rrg_is_the_best_of_rrgs_runs_on_one_stream(seed):
    _, objective, _ = problem(seed)
    rng = np.random.default_rng(seed)
    runs = [maximize(objective, Uniform(N, 3), "rrg", rng) for _ in range(5)]
    budget = sum(run.value_queries for run in runs)
    result = maximize(objective, Uniform(N, 3), "repeated_rrg", seed, max_queries=budget + 5)
    assert result.value == approx(max(run.value for run in runs))


@pytest.mark.parametrize("phi", [0.3, 1, 4])
def test_distorted_gains_estimate_their_definition(phi):
    f, objective, _ = problem(0)
    A, outsiders = [0, 1, 2], np.arange(3, N)

    def chance(size):
        def density(p):
            return phi * math.exp(phi * p) / math.expm1(phi) * p**size * (1 - p) ** (3 - size)

        return quad(density, 0, 1)[0]

    subsets = [B for size in range(4) for B in combinations(A, size)]
    exact = [sum(chance(len(B)) * (f([*B, u]) - f(B)) for B in subsets) for u in outsiders]
    S = Solution(objective, Uniform(N, 4))
    estimates = _distorted_gains(S, A, outsiders, phi, 4000, np.random.default_rng(0))
    assert estimates == approx(exact, rel=0.03)


def test_the_potential_leaves_a_set_at_which_plain_swaps_stop_at_a_half():
    # The parts are {0, 1} and {2, 3}. Greedy takes 0 and 2, and no swap improves on that.
    objective = covering("ae", "b", "d", "a", weights={"a": 1, "b": 1, "e": 0.03, "d": 0.03})
    parts = Partition([0, 0, 1, 1])
    assert maximize(objective, parts, "greedy").value == approx(1.06)
    S = Solution(objective, parts)
    rng = np.random.default_rng(0)
    stay, leave = _distorted_gains(S, [0], np.array([2, 3]), 1, 500, rng)
    assert leave > stay
    assert objective([0, 3]) < objective([0, 2])
    for name in "distorted_local_search", "continuous_greedy":
        values = [
            maximize(objective, parts, name, seed, max_queries=400).value for seed in range(9)
        ]
        assert min(values) == approx(2)


@pytest.mark.parametrize("name", ["distorted_local_search", "continuous_greedy", "pareto"])
@pytest.mark.parametrize("seed", range(12))
def test_it_reaches_one_minus_one_over_e(name, seed):
    f, objective, matroid = problem(seed)
    assert maximize(objective, matroid, name, seed).value >= (1 - 1 / math.e) * optimum(f, matroid)


def test_swap_rounding_keeps_each_elements_share():
    matroid = Graphic([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)])
    bases = [{0, 1, 2}, {3, 4, 5}, {0, 3, 4}, {0, 1, 2}]
    S = Solution(SetFunction(6, len), matroid)
    rng = np.random.default_rng(0)
    rounded = [_swap_round(S, bases, rng) for _ in range(2000)]
    assert all(matroid.is_independent(base) and len(base) == 3 for base in rounded)
    counts = Counter(u for base in rounded for u in base)
    shares = [sum(u in base for base in bases) / 4 for u in range(6)]
    assert [counts[u] / 2000 for u in range(6)] == approx(shares, abs=0.04)


@pytest.mark.parametrize("seed", range(10))
def test_pareto_finds_the_optimum_of_a_small_problem_given_time(seed):
    f, objective, matroid = problem(seed)
    result = maximize(objective, matroid, "pareto", seed, max_queries=5000)
    assert result.value >= 0.97 * optimum(f, matroid)


def test_pareto_keeps_the_small_sets_that_a_single_climber_would_drop():
    # A pair is worth more than all else, but each of its elements is worth least alone.
    objective = SetFunction(6, lambda s: 9 if s == {4, 5} else sum(u < 4 for u in s))
    assert maximize(objective, Uniform(6, 2), "pareto", seed=0, max_queries=500).value == 9
