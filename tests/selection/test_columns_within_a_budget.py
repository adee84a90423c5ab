"""Columns under a budget, and under quotas that cross."""

import itertools

import numpy as np
import pandas as pd
import pytest

from weaksub.sklearn import MatroidRegressor, MatroidSelector

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ["n_e", "n_w", "s_e", "s_w", "a", "b", "c"]


def table(seed):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal(size=(60, 7)) + rng.normal(size=(60, 1)), columns=NAMES)
    return X, X.to_numpy() @ rng.normal(size=7) + rng.normal(size=60)


def best_set(X, y, is_allowed):
    def error(columns):
        A = np.column_stack([np.ones(len(y)), X[list(columns)]])
        return np.square(y - A @ np.linalg.lstsq(A, y)[0]).sum()

    subsets = (c for size in range(8) for c in itertools.combinations(NAMES, size))
    return set(min(filter(is_allowed, subsets), key=error))


def chosen(selector):
    return set(selector.get_feature_names_out())


@pytest.mark.parametrize("seed", range(8))
def test_the_best_columns_meet_the_budget_the_minimums_and_the_size(seed):
    X, y = table(seed)
    costs = dict(zip(NAMES, np.random.default_rng(seed).integers(0, 6, 7).tolist(), strict=True))
    selector = MatroidSelector({"late": ["b", "c"]}, minimums=1, select=4, costs=costs, budget=7)
    expected = best_set(
        X, y, lambda S: sum(costs[c] for c in S) <= 7 and {"b", "c"} & set(S) and len(S) <= 4
    )
    assert chosen(selector.fit(X, y)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_groups_may_cross(seed):
    X, y = table(seed)
    groups = {"north": "n_*", "south": "s_*", "east": "*_e", "west": "*_w"}

    def is_allowed(S):
        return all(sum(side in c.split("_") for c in S) <= 1 for side in "nsew")

    assert chosen(MatroidSelector(groups).fit(X, y)) == best_set(X, y, is_allowed)
    with pytest.raises(ValueError, match="minimums cannot be met on groups that cross"):
        MatroidSelector(groups, minimums={"north": 1}).fit(X, y)


def test_a_name_overrules_a_pattern_and_free_columns_are_listed():
    X, y = table(0)
    with pytest.warns(UserWarning, match="free: a, b, c"):
        selector = MatroidSelector(costs={"n_e": 1, "?_?": 100}, budget=5).fit(X, y)
    assert chosen(selector) == {"n_e", "a", "b", "c"}


@pytest.mark.parametrize("settings", [{"select": "auto"}, {"ridge": "auto"}, {"cv": 4}])
def test_every_fold_keeps_to_the_budget(settings):
    X, y = table(1)
    costs = np.arange(1.0, 8)
    model = MatroidRegressor(costs=costs, budget=6, **settings).fit(X, y)
    assert 0 < costs[model.order_].sum() <= 6
    assert 0 < model.frequency_ @ costs <= 6 + 1e-9
    assert model.frequency_[-1] == 0


def test_a_text_column_is_paid_for_once():
    site = np.array(list("xyz") * 20)
    X = pd.DataFrame({"site": site, "other": np.arange(60.0) % 7})
    y = (site == "x") + 3.0 * (site == "y")
    model = MatroidRegressor(costs={"site": 5, "other": 5}, budget=5).fit(X, y)
    assert model.score(X, y) > 0.99


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"costs": {"a": -1}, "budget": 1}, "'a' costs -1"),
        ({"costs": {"a": np.nan}, "budget": 1}, "cost of 'a' is missing"),
        ({"costs": {"aa": 1}, "budget": 1}, "no column matches 'aa'"),
        ({"costs": {"n_*": 1, "*_e": 2}, "budget": 1}, "'n_e' is given both 1 and 2"),
        ({"costs": [1, 2], "budget": 1}, "2 numbers for 7 columns"),
        ({"costs": {"a": 1}}, "no `budget`"),
        ({"costs": {"*": 2}, "budget": 3, "require": ["a", "b"]}, "cost 4, and the budget is 3"),
        ({"costs": {"*": 2}, "budget": 3, "groups": {"g": "n_*"}, "minimums": 2}, "at least 4"),
        ({"costs": {"*": 2}, "budget": 3, "algorithm": "rrg"}, "needs a matroid.*greedy"),
    ],
)
def test_a_wrong_budget_is_refused_with_the_numbers(settings, message):
    with pytest.raises(ValueError, match=message):
        MatroidSelector(**settings).fit(*table(0))


def test_a_subclass_keeps_its_own_meaning_of_budget():
    class Sized(MatroidSelector):
        def __init__(self, budget=2):
            self.budget = budget
            super().__init__(select=budget)

    assert len(Sized(3).fit(*table(0)).order_) == 3
