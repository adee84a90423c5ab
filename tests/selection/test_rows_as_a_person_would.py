"""The chosen rows are those that a person would choose, and a budget is kept."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist

from weaksub.selection import select_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def standardized(X):
    return (X - X.mean(axis=0)) / X.std(axis=0)


def kennard_stone(X, k):
    distances = cdist(X, X)
    chosen = list(np.unravel_index(distances.argmax(), distances.shape))
    while len(chosen) < k:
        chosen.append(distances[:, chosen].min(axis=1).argmax())
    return chosen


@pytest.mark.parametrize(
    ("X", "k"),
    [
        (np.arange(101.0)[:, None], 8),
        (np.tile(np.random.default_rng(0).normal(size=(200, 2)), (2, 1)), 40),
        (np.random.default_rng(1).uniform(size=(900, 2)), 30),
        (np.random.default_rng(2).lognormal(size=(300, 5)), 12),
    ],
)
def test_diverse_rows_are_about_as_far_apart_as_kennard_and_stones(X, k):
    X = standardized(X)
    chosen = select_rows(X, k, objective="diversity").selected
    assert pdist(X[chosen]).min() >= 0.9 * pdist(X[kennard_stone(X, k)]).min()


@pytest.mark.parametrize("jitter", [0, 0.01])
def test_a_tight_cluster_does_not_take_all_the_rows(jitter):
    rng = np.random.default_rng(0)
    centres = np.repeat([[0, 0], [10, 0], [0, 10], [10, 10]], [160, 12, 12, 12], axis=0)
    spread = np.where(np.arange(196) < 160, jitter, 1)[:, None]
    result = select_rows(centres + spread * rng.uniform(-1, 1, size=(196, 2)), 4)
    assert len({tuple(centre) for centre in centres[result.selected]}) == 4
    assert any("lie close together" in note for note in result.notes) == (jitter > 0)


def test_a_design_says_when_columns_depend_on_each_other():
    blends = np.array([(a, b, 6 - a - b) for a in range(7) for b in range(7 - a)]) / 6
    exact = select_rows(blends, 6, objective="design").notes
    assert any("has 4 coefficients, but the table has rank 3" in note for note in exact)
    rounded = select_rows(blends.round(3), 6, objective="design").notes
    assert any("nearly depend on each other: the rank is 3 of 4" in note for note in rounded)
    assert not select_rows(blends[:, :2], 6, objective="design").notes


def test_a_design_says_when_the_required_rows_leave_it_singular():
    X = np.array([[0.0, 0], [1, 1], [2, 2], [0, 2], [2, 0]])
    assert "have rank 2" in str(select_rows(X, 3, objective="design", require=[0, 1, 2]))
    assert "rank" not in str(select_rows(X, 3, objective="design"))


def test_a_column_that_varies_only_by_single_precision_is_constant():
    noise = np.array([1, 0.99999994] * 5, dtype=np.float32)
    frame = pd.DataFrame({"x": np.arange(10.0) ** 2, "one": noise, "big": [2.0**24, 2**24 + 2] * 5})
    assert "left out, because they are constant: one" in select_rows(frame, 2).notes


def test_every_row_is_given_its_nearest_chosen_row():
    X = np.random.default_rng(0).normal(size=(40, 2))
    X[[3, 39]] = np.nan
    result = select_rows(X, 5, missing="drop")
    kept = np.setdiff1d(range(40), [3, 39])
    Z = np.full_like(X, np.nan)
    Z[kept] = standardized(X[kept])
    expected = np.array(result.selected)[cdist(Z[kept], Z[result.selected]).argmin(axis=1)]
    assert result.nearest[kept].tolist() == expected.tolist()
    assert result.nearest[[3, 39]].tolist() == [-1, -1]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("minimum", [0, 1])
def test_the_best_rows_within_a_budget_are_found_and_proven(seed, minimum):
    rng = np.random.default_rng(seed)
    X = standardized(rng.normal(size=(11, 2)))
    groups = np.arange(11) % 2
    costs = rng.integers(0, 6, size=11) / 10
    K = np.exp(-cdist(X, X, "sqeuclidean") / (2 * np.median(pdist(X)) ** 2))
    K *= groups[:, None] == groups
    best = max(
        K[:, rows].max(axis=1).sum()
        for size in range(1, 5)
        for rows in map(list, itertools.combinations(range(11), size))
        if round(costs[rows].sum(), 9) <= 0.7
        and np.bincount(groups[rows], minlength=2).min() >= minimum
    )
    result = select_rows(X, 4, by=groups, minimums=minimum, costs=costs, budget=0.7)
    assert result.value == pytest.approx(best)
    assert result.certificate == "proven best"
    assert result.cost == math.fsum(costs[result.selected])


@pytest.mark.parametrize(
    ("objective", "rows"),
    [
        ("coverage", 200),
        ("diversity", 200),
        ("design", 200),
        ("coverage", 26_000),
        ("design", 26_000),
    ],
)
def test_a_budget_alone_limits_the_rows(objective, rows):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(rows, 2)), columns=["a", "b"])
    frame["price"] = rng.integers(5, 30, size=rows)
    frame["site"] = np.where(frame["price"] > 26, "dear", "cheap")
    result = select_rows(
        frame, objective=objective, by="site", minimums=1, costs="price", budget=80, require=[0]
    )
    chosen = frame.iloc[result.selected]
    assert result.selected[0] == 0
    assert set(chosen["site"]) == {"dear", "cheap"}
    assert chosen["price"].sum() == result.cost <= 80
    assert f"costing {result.cost:g} of a budget of 80" in str(result)
    assert result.bound >= result.value > result.random_value


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"costs": [1, -2, 3], "budget": 4}, "position 1 costs -2"),
        ({"costs": [1, None, 3], "budget": 4}, "cost of position 1 is missing"),
        ({"costs": [1, 2, 3], "k": 1}, "no `budget`"),
        ({"budget": 4}, "nothing has `costs`"),
        ({"costs": [1, 2, 3], "budget": 0.5}, "is 0.5, but the lowest cost is 1"),
        ({"costs": [1, 2, 3], "budget": 4, "require": [1, 2]}, "cost 5, and the budget is 4"),
        ({"costs": [1, 2, 3], "budget": 3, "by": list("aab"), "minimums": 1}, "at least 4"),
    ],
)
def test_a_wrong_budget_is_refused_with_the_numbers(settings, message):
    with pytest.raises(ValueError, match=message):
        select_rows([[0.0], [1.5], [5.0]], **settings)
