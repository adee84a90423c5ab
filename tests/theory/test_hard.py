"""The hard family, against its definition by counts."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from weaksub import maximize
from weaksub.testing import check_objective
from weaksub.theory import audit, hard_instance


def by_counts(m, c):
    def f(decoys, keys, fillers):
        ceiling = m * (c + keys)
        return decoys + fillers * ceiling / (fillers + ceiling)

    return f


def gamma_by_counts(m, c):
    """Over all sets. Decoys only bring a ratio nearer to 1, so they are left out."""
    f, least = by_counts(m, c), 1
    for b, t in product(range(m + 1), range(m * m + 1)):
        j, i = np.ogrid[: m - b + 1, : m * m - t + 1]
        here = f(0, b, t)
        singly = j * (f(0, b + 1, t) - here) + i * (f(0, b, t + 1) - here)
        jointly = f(0, b + j, t + i) - here
        least = (singly[jointly > 0] / jointly[jointly > 0]).min(initial=least)
    return least


def optimum(m, c):
    return max(by_counts(m, c)(m - keys, keys, m * m) for keys in range(m + 1))


@pytest.mark.parametrize(("m", "c"), [(1, 1), (3, 1), (4, 2.5)])
def test_values_gains_and_swaps_match_the_definition(m, c):
    objective, matroid = hard_instance(m, c)
    f = by_counts(m, c)
    check_objective(objective, lambda S: f(*np.bincount([min(u // m, 2) for u in S] + [3])[:3]))
    assert (matroid.n, matroid.rank) == (2 * m + m * m, m + m * m)
    assert not matroid.is_independent(range(m + 1))
    assert objective.optimum == approx(optimum(m, c))


@pytest.mark.parametrize(("m", "c"), [(1, 1), (2, 1), (2, 3), (2, 9)])
def test_gamma_by_counts_is_the_audits(m, c):
    found = audit(*hard_instance(m, c))
    assert found.gamma_unrestricted == approx(gamma_by_counts(m, c))
    assert found.optimum == approx(optimum(m, c))
    assert found.holds


@pytest.mark.parametrize(
    ("m", "c", "gamma"), [(2, 1, 0.7), (8, 1, 0.7904), (32, 1, 0.8081), (32, 9, 0.9707)]
)
def test_gamma_stays_above_the_proven_bound(m, c, gamma):
    assert c / (c + 1) <= gamma_by_counts(m, c) == approx(gamma, abs=5e-5)


@pytest.mark.parametrize(
    ("m", "c", "share"), [(8, 1, 0.4460), (32, 1, 0.1212), (64, 1, 0.0615), (32, 9, 0.4465)]
)
def test_greedy_takes_the_decoys_and_rrg_does_not(m, c, share):
    problem = hard_instance(m, c)
    greedy = maximize(*problem, "greedy")
    assert greedy.selected[:m] == list(range(m))
    assert 2 * (1 + c) / m > greedy.value / optimum(m, c) == approx(share, abs=5e-5)
    assert np.mean([maximize(*problem, "rrg", seed).value for seed in range(5)]) > 0.9 * optimum(
        m, c
    )


@pytest.mark.parametrize("m", [8, 16])
def test_local_search_escapes_the_trap_too(m):
    assert maximize(*hard_instance(m), "local_search", 0).value == approx(optimum(m, 1))


@pytest.mark.parametrize(
    ("m", "c", "cause"), [(0, 1, "m must"), (2.5, 1, "m must"), (2, 0.5, "c must")]
)
def test_bad_sizes_are_named(m, c, cause):
    with pytest.raises(ValueError, match=cause):
        hard_instance(m, c)
