import math

import numpy as np
import pytest
from pytest import approx

import cases
from weaksub import maximize
from weaksub.matroids import Uniform
from weaksub.objectives import SetFunction


def test_each_step_samples_n_over_k_times_the_log():
    found = maximize(SetFunction(200, sum), Uniform(200, 10), "stochastic_greedy", 0, epsilon=0.1)
    assert found.value_queries == 10 * math.ceil(20 * math.log(10))


def test_the_one_good_element_is_found_as_often_as_it_is_sampled(rng):
    problem = SetFunction(50, lambda S: float(17 in S)), Uniform(50, 1)
    values = [maximize(*problem, "stochastic_greedy", rng, epsilon=0.5).value for _ in range(1000)]
    assert np.mean(values) == approx(math.ceil(50 * math.log(2)) / 50, abs=0.04)


@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_with_a_tiny_epsilon_it_is_greedy(kind):
    problem = cases.objective("least_squares")[0], cases.matroid(kind)[0]
    found = maximize(*problem, "stochastic_greedy", 0, epsilon=1e-9)
    assert found.selected == maximize(*problem, "greedy").selected


@pytest.mark.parametrize("epsilon", [0, 1, -1, "0.1", math.nan])
def test_a_bad_epsilon_is_named(epsilon):
    with pytest.raises(ValueError, match="epsilon must be between 0 and 1"):
        maximize(SetFunction(3, sum), Uniform(3, 1), "stochastic_greedy", epsilon=epsilon)
