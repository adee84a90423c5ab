"""Text columns of many levels, rare and unseen levels, weights as copies, and small gains."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.linear_model import Ridge
from sklearn.model_selection import PredefinedSplit

from weaksub.selection.models.base import Residuals
from weaksub.selection.random_effect import Background
from weaksub.sklearn import MatroidRegressor, MatroidSelector

MODELS = ["least_squares", "logistic", "multinomial", "poisson"]


def draw_target(model, signal, rng):
    n = len(signal)
    if model == "least_squares":
        return signal + rng.normal(size=n)
    if model == "logistic":
        return 2 * signal + rng.logistic(size=n) > 0
    if model == "poisson":
        return rng.poisson(np.exp(signal))
    return (np.outer(signal, [1.5, 0, -1.5]) + rng.gumbel(size=(n, 3))).argmax(axis=1)


def postcodes(rng):
    """Return two numbers and a text column of 60 levels, and a random effect of those levels."""
    X = pd.DataFrame(rng.normal(size=(600, 2)), columns=["a", "b"])
    codes = rng.integers(60, size=600)
    return X.assign(code=[f"z{code}" for code in codes]), rng.normal(size=60)[codes]


def chosen(X, y, sample_weight=None, **settings):
    selector = MatroidSelector(algorithm="greedy", **settings).fit(X, y, sample_weight)
    return set(selector.get_feature_names_out())


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("model", MODELS)
def test_a_text_column_wins_by_its_signal_and_not_by_its_levels(model, seed):
    rng = np.random.default_rng(seed)
    X, effect = postcodes(rng)
    signal = (X["a"] + X["b"]).to_numpy() / 4
    assert chosen(X, draw_target(model, signal, rng), select=2, model=model) == {"a", "b"}
    assert chosen(X, draw_target(model, signal + effect, rng), select=1, model=model) == {"code"}


def test_auto_keeps_the_numbers_beside_a_text_column_of_noise(rng):
    X, _ = postcodes(rng)
    y = draw_target("logistic", (X["a"] + X["b"]) / 4, rng)
    assert chosen(X, y, select="auto") == {"a", "b"}


def test_overdispersed_counts_give_a_text_column_no_advantage(rng):
    X, _ = postcodes(rng)
    y = rng.poisson(50 * np.exp((X["a"] + X["b"]) / 8) * rng.gamma(4, 1 / 4, 600))
    assert chosen(X, y, select=2, model="poisson") == {"a", "b"}


def test_a_weak_text_column_is_seen_behind_a_strong_number(rng):
    X, effect = postcodes(rng)
    y = 1000 * X["a"] + effect + X["b"] / 4 + rng.normal(size=600)
    assert chosen(X, y, select=2) == {"a", "code"}


def test_a_text_column_that_mirrors_a_number_stands_in_only_if_it_must(rng):
    X, _ = postcodes(rng)
    X["code"] = pd.qcut(X["a"], 60)
    y = 2 * X["a"] + X["b"] / 4 + rng.normal(size=600)
    assert chosen(X, y, select=2) == {"a", "b"}
    assert chosen(X, y, select=1, groups={"out": ["a"]}, capacities=0) == {"code"}


def test_the_fit_is_a_ridge_regression_on_the_levels(rng):
    X, effect = postcodes(rng)
    y = effect + rng.normal(size=600)
    ours = MatroidRegressor(select=1).fit(X, y)
    indicators = pd.get_dummies(X["code"]).to_numpy(float)
    # At a ridge's optimum, a level's summed residuals are the ridge times its coefficient.
    ridge = indicators[:, 0] @ (y - ours.predict(X)) / ours.coef_[2]
    assert 0.7 < ridge < 2  # The variances of the noise and of the effects are both 1.
    assert ours.predict(X) == approx(Ridge(ridge).fit(indicators, y).predict(indicators))


def test_the_ridge_is_one_standard_error_above_that_of_a_dense_likelihood(rng):
    indicators = np.eye(8)[rng.choice(8, 80, p=np.arange(1, 9) / 36)]
    y = indicators @ rng.normal(size=8) + rng.normal(size=80)
    residuals = Residuals((y - y.mean())[:, None], np.ones((80, 1)))
    ours = Background(np.ones((80, 1)), np.zeros(1), 0, residuals, np.ones(80), 0)

    centred = indicators - indicators.mean(axis=0)
    free = np.linalg.norm(centred, 2) ** 2

    def deviance(ridge):
        covariance = np.eye(80) + centred @ centred.T / ridge
        loss = (y - y.mean()) @ np.linalg.solve(covariance, y - y.mean())
        return 78 * np.log(loss) + np.linalg.slogdet(covariance)[1] - np.log1p(free / ridge)

    ridges = np.geomspace(0.01, 1000, 200)
    deviances = np.array([deviance(ridge) for ridge in ridges])
    expected = ridges[deviances <= deviances.min() + 1].max()
    assert ours.ridge_for(indicators) == approx(expected, rel=0.25)


def test_two_levels_are_fitted_as_a_number_is(rng):
    is_yes = rng.random(50) < 0.5
    y = is_yes + rng.normal(size=50)
    text, number = (
        MatroidSelector().fit(pd.DataFrame({"t": cells}), y)
        for cells in (np.where(is_yes, "yes", "no"), is_yes * 1.0)
    )
    assert text.values_ == approx(number.values_)


def test_unique_names_in_a_short_table_are_noted_and_gain_nothing(rng):
    X = pd.DataFrame({"name": list("abcdefghijkl"), "a": rng.normal(size=12)})
    with pytest.warns(UserWarning, match="'name' has 12 levels in 12 rows"):
        assert chosen(X, X["a"] + rng.normal(size=12), select=1) == {"a"}


@pytest.mark.parametrize("model", MODELS)
def test_rare_levels_cost_no_predictor_its_place(rng, model):
    X = pd.DataFrame(rng.normal(size=(400, 2)), columns=["a", "b"])
    site = rng.integers(3, size=400)
    y = draw_target(model, 0.6 * (X["a"] + X["b"] + 1.3 * (site - 1)).to_numpy(), rng)
    X["site"] = np.array(["x", "y", "z"])[site]
    X.loc[:7, "site"] = list("pqrspqrt")
    assert chosen(X, y, select="auto", model=model) == {"a", "b", "site"}


@pytest.mark.parametrize("model", MODELS)
def test_a_whole_weight_acts_as_copies(rng, model):
    X = pd.DataFrame({"a": rng.normal(size=80), "site": rng.choice(list("pqrs"), 80)})
    y = np.asarray(draw_target(model, X["a"].to_numpy() / 2 + (X["site"] == "p").to_numpy(), rng))
    copies = np.r_[rng.integers(1, 4, size=40), np.zeros(40, dtype=int)]
    folds, rows = np.arange(80) % 3, np.repeat(np.arange(80), copies)
    settings = {"ridge": "auto", "model": model, "algorithm": "greedy"}
    weighted = MatroidSelector(cv=PredefinedSplit(folds), **settings).fit(X, y, copies)
    repeated = MatroidSelector(cv=PredefinedSplit(folds[rows]), **settings)
    repeated.fit(X.iloc[rows], y[rows])
    assert weighted.ridge_ == repeated.ridge_
    assert weighted.cv_results_["mean_loss"] == approx(repeated.cv_results_["mean_loss"], rel=1e-5)
    assert weighted.coef_ == approx(repeated.coef_, abs=1e-5)


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_fractional_weights_of_any_scale_give_a_text_column_no_advantage(rng, scale):
    X, _ = postcodes(rng)
    y = (X["a"] + X["b"]) / 3 + rng.normal(size=600)
    assert chosen(X, y, scale * rng.random(600), select=2) == {"a", "b"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e5, 1e7])
def test_a_gain_that_is_small_only_beside_another_is_no_filler(rng, scale):
    X = rng.normal(size=(100, 5))
    y = scale * X[:, 0] + X[:, 3] + rng.normal(size=100) / 100
    assert MatroidSelector(select=2).fit(X, y).order_.tolist() == [0, 3]


@pytest.mark.filterwarnings("ignore:The fit separates")
def test_columns_after_a_perfect_fit_are_called_fillers(rng, capsys):
    X = rng.normal(size=(60, 6))
    for y in 3 * X[:, 4] + 100, np.digitize(X[:, 4], [-0.5, 0.5]).astype(str):
        with pytest.warns(UserWarning, match="only to fill the set"):
            MatroidSelector(select=3, ridge=0, cv=2, verbose=True, algorithm="greedy").fit(X, y)
        headline, *_, merit, filler, _ = capsys.readouterr().out.splitlines()
        assert headline.startswith("3 chosen, 2 of them only to fill the set")
        assert merit.startswith("x4  gains 100.0%")
        assert filler.endswith("gains nothing, and only fills the set")


def test_a_column_that_numbers_the_rows_is_noted(rng):
    X = pd.DataFrame({"a": rng.normal(size=30), "id": rng.permutation(30) + 1})
    with pytest.warns(UserWarning, match="'id' numbers the rows"):
        MatroidSelector(select=1).fit(X, X["a"])


@pytest.mark.filterwarnings("ignore:Chosen only to fill")
def test_a_constant_target_is_noted(rng):
    X, _ = postcodes(rng)
    with pytest.warns(UserWarning, match="y is constant"):
        regressor = MatroidRegressor(select=1).fit(X, np.full(600, 7))
    assert regressor.predict(X) == approx(7)


def test_the_order_of_text_columns_does_not_change_their_fit(rng):
    frame = pd.DataFrame({name: rng.choice(list("xyz"), 40) for name in ("town", "rash")})
    y = 2 * (frame["town"] == "x") + 3 * (frame["rash"] == "y") + rng.normal(size=40)
    forwards, backwards = (MatroidSelector().fit(X, y) for X in (frame, frame.iloc[:, ::-1]))
    assert forwards.values_ == approx(backwards.values_)
