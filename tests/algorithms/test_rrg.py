from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import cases
import references
from weaksub import maximize
from weaksub.matroids import Oracle, Partition, Uniform
from weaksub.objectives import SetFunction


@pytest.mark.parametrize("kind", ["graphic", "partition", "truncated", "uniform"])
def test_output_frequencies_match_the_exact_distribution(rng, kind):
    (objective, f), (matroid, independent) = cases.objective("least_squares"), cases.matroid(kind)
    exact, runs = references.rrg_distribution(f, cases.N, independent), 3000
    seen = Counter(
        frozenset(maximize(objective, matroid, "rrg", rng).selected) for _ in range(runs)
    )
    assert len(exact) > 2
    assert set(seen) <= set(exact)
    assert chisquare([seen[S] for S in exact], runs * np.array([*exact.values()])).pvalue > 1e-3


def test_a_partition_step_asks_for_the_gains_of_one_part():
    problem = SetFunction(84, sum), Partition(np.arange(84) // 4)
    assert maximize(*problem, "rrg", seed=0).value_queries == 84
    assert maximize(*problem, "greedy").value_queries == 924


@pytest.mark.parametrize(("n", "k"), [(10, 3), (60, 5), (60, 40), (200, 20)])
def test_the_oracles_are_asked_at_most_order_nk_times(n, k):
    calls = Counter()
    objective = SetFunction(n, lambda S: calls.update(["f"]) or sum(S) ** 0.5)
    matroid = Oracle(n, lambda S: calls.update(["test"]) or len(S) <= k)
    calls.clear()
    result = maximize(objective, matroid, "rrg", seed=0)
    assert calls["f"] == result.value_queries + 1 <= n * k  # one more, for f(∅)
    assert calls["test"] == result.independence_queries <= 2 * n * k


def test_ties_in_the_best_base_go_to_the_lowest_indices():
    for seed in range(5):
        assert sorted(maximize(SetFunction(6, len), Uniform(6, 2), seed=seed).selected) == [0, 1]
