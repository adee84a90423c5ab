"""The selector on the tables that people have: classes, counts, categories, missing values."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse
from sklearn.linear_model import LinearRegression, LogisticRegression, PoissonRegressor, Ridge
from sklearn.model_selection import GroupKFold, KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from weaksub.sklearn import MatroidSelector


@pytest.fixture
def linear(rng):
    X = rng.normal(size=(200, 12)) * np.geomspace(0.01, 100, 12)
    return X, (X / X.std(axis=0))[:, [1, 6, 10]] @ [3, -2, 2] + rng.normal(size=200)


@pytest.fixture
def shop(rng):
    X = pd.DataFrame({"hour": pd.Categorical(rng.integers(6, size=200)), "noise": rng.random(200)})
    X["town"], X["heat"] = rng.choice(["Bern", "Ulm", "Rom"], 200), rng.normal(size=200)
    return X, np.array([0, 9, 3, 12, 1, 7])[X["hour"]] + X["heat"] + rng.normal(size=200) / 10


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_a_ridge_applies_to_standardized_columns_with_weights(linear, rng, form):
    (X, y), weights = linear, rng.random(200)
    ours = MatroidSelector(select=3, ridge=20).fit(form(X), y, sample_weight=weights)
    assert sorted(ours.order_) == [1, 6, 10]
    Z = StandardScaler().fit(X, sample_weight=weights).transform(X)[:, [1, 6, 10]]
    assert X @ ours.coef_ + ours.intercept_ == approx(Ridge(20).fit(Z, y, weights).predict(Z))


def test_classes_and_counts(linear, rng):
    X, y = linear
    names = np.array(["low", "mid", "high"])[np.digitize(y, [-2, 2])]
    ours = MatroidSelector(select=2).fit(X, names)
    peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-10)
    peer.fit(ours.transform(X), names)
    assert ours.classes_.tolist() == peer.classes_.tolist()
    assert X @ ours.coef_.T + ours.intercept_ == approx(
        peer.decision_function(ours.transform(X)), abs=1e-4
    )

    counts = rng.poisson(np.exp(y / 5))
    ours = MatroidSelector(select=3, model="poisson").fit(X, counts)
    peer = PoissonRegressor(alpha=0, solver="newton-cholesky", tol=1e-10).fit(
        X[:, [1, 6, 10]], counts
    )
    assert ours.coef_[[1, 6, 10]] == approx(peer.coef_, rel=1e-5)
    with pytest.raises(ValueError, match="no negative counts"):
        ours.fit(X, counts - 1)


@pytest.mark.filterwarnings("ignore:The fit separates")
@pytest.mark.parametrize("codes", [[0, 1, 2], [1, 0, 2]])
def test_class_codes(codes):
    X, y = np.array([[1, 0], [1, 1], [5, 0], [5, 1], [1, 1], [1, 2]]), np.repeat(codes, 2)
    for labels in pd.Series(y, dtype="category"), y.astype(str):
        assert MatroidSelector(select=1).fit(X, labels).order_.tolist() == [0]
    with pytest.warns(UserWarning, match="fitted as a quantity. Set `model`"):
        MatroidSelector(select=1).fit(X, y)


def test_a_category_is_one_feature(shop):
    X, y = shop
    selector = MatroidSelector(select=2).fit(X, y)
    assert selector.transform(X).equals(X[["hour", "heat"]])
    coefficients = dict(zip(selector.coef_names_, selector.coef_, strict=True))
    assert coefficients["hour=3"] - coefficients["hour=2"] == approx(9, abs=0.1)
    unseen = X.assign(hour=pd.Categorical([23] * 200))
    assert (
        selector.set_output(transform="pandas").transform(unseen).equals(unseen[["hour", "heat"]])
    )
    with pytest.raises(ValueError, match="'id' has 200 levels in 200 rows"):
        selector.fit(X.assign(id=[f"p{i}" for i in range(200)]), y)


def test_missing_values_are_refused_by_name_or_filled(shop):
    X, y = shop
    X.loc[:3, "heat"], X.loc[5, "town"] = np.nan, None
    with pytest.raises(ValueError, match="'town' has missing values"):
        MatroidSelector(select=2).fit(X, y)
    ours, filled = (
        MatroidSelector(select=2, missing="impute").fit(Z, y)
        for Z in (X, X.fillna({"heat": X["heat"].mean()}))
    )
    assert ours.coef_ == approx(filled.coef_)


def test_auto_finds_the_size_and_its_losses_are_a_pipelines(linear):
    selector = MatroidSelector(select="auto", cv=KFold(4)).fit(*linear)
    assert sorted(selector.order_) == [1, 6, 10]
    assert selector.frequency_.tolist() == selector.get_support().tolist()
    results = pd.DataFrame(selector.cv_results_).set_index("size")
    for size in 2, 6:
        pipeline = make_pipeline(
            MatroidSelector(select=size, algorithm="greedy"), LinearRegression()
        )
        losses = -cross_val_score(pipeline, *linear, cv=KFold(4), scoring="neg_mean_squared_error")
        assert results.loc[size, ["mean_loss", "standard_error"]].tolist() == approx(
            [losses.mean(), losses.std(ddof=1) / 2]
        )


def test_auto_heeds_quotas_and_groups_of_rows(linear):
    selector = MatroidSelector({"pair": [1, 6]}, select="auto", require=[0], cv=GroupKFold(3))
    assert sorted(selector.fit(*linear, groups=np.arange(200) // 10).order_) == [0, 1, 10]


@pytest.mark.parametrize("seed", range(4))
def test_on_noise_auto_keeps_next_to_nothing(seed):
    rng = np.random.default_rng(seed)
    X, y = rng.normal(size=(80, 300)), rng.normal(size=80)
    with pytest.warns(UserWarning, match="no column predicts better"):
        assert len(MatroidSelector(select="auto").fit(X, y > 0 if seed % 2 else y).order_) == 1


def test_separated_classes_name_ridge_and_auto_chooses_one(rng):
    X = rng.normal(size=(40, 50))
    y = X[:, 3] + X[:, 7] > 0
    with pytest.warns(UserWarning, match="separates some rows.*`ridge`"):
        MatroidSelector(select=2, ridge=0).fit(X, y)
    selector = MatroidSelector(select=2, ridge="auto").fit(X, y)
    assert (sorted(selector.order_), np.abs(selector.coef_).max() < 50) == ([3, 7], True)
    assert (
        selector.ridge_ == selector.cv_results_["ridge"][selector.cv_results_["mean_loss"].argmin()]
    )


@pytest.mark.filterwarnings("ignore:The least populated", "ignore:The fit separates")
def test_a_class_of_one_row(linear):
    X, y = linear
    names = np.where(y > 0, "up", "down")
    names[0] = "odd"
    with pytest.warns(UserWarning, match="absent from some fold"):
        selector = MatroidSelector(select="auto", ridge=1, algorithm="greedy").fit(X, names)
    assert sorted(selector.order_) == [1, 6, 10]


@pytest.mark.parametrize(
    "groups", [pd.Series({"age": "b", "hdl": "a", "ldl": "a"}), {"a": ["ldl"]}]
)
def test_names_behind_a_scaler_advise_set_output(rng, groups):
    X = pd.DataFrame(rng.normal(size=(30, 3)), columns=["ldl", "hdl", "age"])
    pipeline = make_pipeline(StandardScaler(), MatroidSelector(groups))
    with pytest.raises(ValueError, match="set_output"):
        pipeline.fit(X, X["ldl"] + X["hdl"] / 2)
    pipeline.set_output(transform="pandas").fit(X, X.sum(axis=1) + 3 * X["ldl"])
    assert ("hdl" in pipeline.get_feature_names_out()) == isinstance(groups, dict)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"require": [1], "select": 1}, "1 is a position, and the column there is named 2"),
        ({"groups": list("aaa"), "select": 3}, "`select` is 3, but the quotas allow only 1"),
        ({"capacities": 2, "select": 1}, "`capacities` has no effect"),
        (
            {"groups": {"a": "*", "b": "x?"}, "capacities": {"b": 2}},
            "'b' may give 2, but lies in 'a'",
        ),
        ({}, "gaining nothing: 1"),
    ],
)
def test_what_may_surprise_is_warned_of(rng, settings, warning):
    X = pd.DataFrame({1: np.full(20, 7), 2: rng.random(20), 3: rng.random(20)})
    with pytest.warns(UserWarning, match=warning):
        MatroidSelector(**settings).fit(X, rng.random(20))


def test_verbose_prints_the_answer(shop, capsys):
    MatroidSelector(select=2, cv=3, verbose=True, options={"rounds": 1}).fit(*shop)
    first, scores, hour, _, shrunk = capsys.readouterr().out.splitlines()
    assert (first, hour.split()[:2]) == ("2 chosen: proven best", ["hour", "gains"])
    assert "held-out R² 0.99" in scores
    assert shrunk.startswith("The levels of hour are shrunk")


def test_a_single_split_serves_auto(linear):
    selector = MatroidSelector(select="auto", cv=[(np.arange(100), np.arange(100, 200))]).fit(
        *linear
    )
    assert {1, 6, 10} <= set(selector.order_)
    assert len(selector.order_) == selector.cv_results_["mean_loss"].argmin()


@pytest.mark.filterwarnings("ignore:The fit separates", "ignore:Chosen only to fill")
@pytest.mark.parametrize("seed", [0, 11, 13, 27, 102])
def test_rare_levels_that_separate_several_classes(seed):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.choice(list("pqrs"), (30, 6), p=[0.6, 0.25, 0.1, 0.05])).add_prefix("c")
    y = np.where(X["c0"] == "q", "u", rng.choice(list("uvw"), 30))
    for frame in X, pd.get_dummies(X).astype(float):
        found = MatroidSelector(select=3, options={"rounds": 5}).fit(frame, y)
        greedy = MatroidSelector(select=3, algorithm="greedy").fit(frame, y)
        assert found.values_[-1] >= greedy.values_[-1] - 1e-6


@pytest.mark.parametrize(
    ("cells", "warning", "names"),
    [
        (["10", "20"], "'t' is text, and is read as numbers", ["t"]),
        ([1, 2, "?"], r"as categories, for the \? among", ["t=1", "t=2", "t=?"]),
    ],
)
@pytest.mark.filterwarnings("ignore:Chosen only to fill the set")  # The target is noise.
def test_text_that_may_be_numbers_is_warned_of(rng, cells, warning, names):
    with pytest.warns(UserWarning, match=warning):
        selector = MatroidSelector().fit(pd.DataFrame({"t": cells * 6}), rng.random(6 * len(cells)))
    assert selector.coef_names_.tolist() == names


def test_a_cell_is_a_number_if_float_takes_it():
    months = pd.period_range("2020-01", periods=2, freq="M").repeat(2)
    X = pd.DataFrame({"month": months, "share": [Fraction(1, n) for n in (1, 2, 3, 4)]})
    names = MatroidSelector(select=1).fit(X, [1, 2, 4, 8.5]).coef_names_
    assert names.tolist() == ["month=2020-01", "month=2020-02", "share"]


def test_pandas_missing_values_among_objects_are_filled():
    X = pd.DataFrame({"a": [1, pd.NA, 3, 4]}, dtype=object)
    selector = MatroidSelector(missing="impute").fit(X, [1, 8 / 3, 3, 4])
    assert (selector.coef_, selector.transform(X).shape) == (approx([1]), (4, 1))


@pytest.mark.parametrize(
    ("y", "model", "cause"),
    [
        (pd.Series(["a", "b", None, "a"], dtype="string"), None, "y has missing values"),
        (pd.Series(pd.date_range("2020-01-01", periods=4)), None, "y holds dates"),
        (np.zeros(4), "poisson", "y is 0 in every row"),
    ],
)
def test_an_unusable_target_is_named(y, model, cause):
    with pytest.raises(ValueError, match=cause):
        MatroidSelector(model=model).fit(np.eye(4), y)
