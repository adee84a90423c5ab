"""What scikit-learn's users expect of new rows, of frames, and of routed metadata."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sklearn
from sklearn.datasets import load_breast_cancer
from sklearn.model_selection import GroupKFold, cross_validate

from weaksub.sklearn import MatroidClassifier, MatroidRegressor, MatroidSelector

COLUMNS = {"site": list("abc") * 10, "noise": (np.arange(30.0) % 7).tolist(), "x": [0.5, 2] * 15}
Y = np.array([0.0, 3, 9] * 10) + COLUMNS["x"]


def effects(levels, new_values):
    X = pd.DataFrame({"level": pd.Categorical(np.tile(levels, 10))})
    model = MatroidRegressor().fit(X, np.tile([0.0, 10], 10))
    return model.predict(pd.DataFrame({"level": new_values})).round(6).tolist()


@pytest.mark.parametrize(
    ("levels", "new_values"),
    [
        ([False, True], [0, 1]),
        ([0, 1], [False, True]),
        (np.array([0.1, 0.7], dtype=np.float32), [0.1, 0.7]),
        ([0.1, 0.7], np.array([0.1, 0.7], dtype=np.float32)),
        ([3, 4], [3.0, 4.0]),
    ],
)
def test_levels_match_in_another_dtype(levels, new_values):
    assert effects(levels, new_values) == [0, 10]


@pytest.mark.parametrize(
    ("levels", "unseen"), [(["1.1", "x"], "1.10"), (["7", "x"], "007"), ([2**60 + 2, 5], 2**60 + 3)]
)
def test_a_level_that_only_looks_alike_is_unseen(levels, unseen):
    with pytest.warns(UserWarning, match="most values of the column 'level' were not seen"):
        assert effects(levels, [unseen]) == [5]


def test_groups_are_routed_to_the_outer_splitter_alone():
    X = pd.DataFrame(COLUMNS)
    with sklearn.config_context(enable_metadata_routing=True):
        params = {"groups": np.arange(30) // 15}
        scores = cross_validate(MatroidRegressor(select=2), X, Y, cv=GroupKFold(2), params=params)
    assert scores["test_score"].min() > 0.99


@pytest.mark.parametrize("make", [pa.table, pl.DataFrame, pl.LazyFrame])
def test_pandas_output_keeps_the_types_of_another_frame(make):
    selector = MatroidSelector(select=2).set_output(transform="pandas")
    chosen = selector.fit_transform(make(COLUMNS), Y)
    assert chosen["site"].tolist() == COLUMNS["site"]
    assert chosen["x"].dtype == float


def test_wide_integers_and_lazy_frames_are_read():
    X = pl.DataFrame({"a": pl.Series(np.arange(30) ** 2, dtype=pl.Int128), "x": COLUMNS["x"]})
    y = np.arange(30.0) ** 2
    assert MatroidRegressor(select=1).fit(X.lazy(), y).predict(X.lazy()) == pytest.approx(
        y, abs=1e-6
    )


def test_a_compact_copy_needs_only_the_chosen_columns():
    X = pd.DataFrame(COLUMNS)[["noise", "site", "x"]]
    model = MatroidRegressor(select=2).fit(X, Y)
    X.loc[0, "site"] = "new"
    small = model.compact()
    assert small.predict(X[small.feature_names_in_]).tolist() == model.predict(X).tolist()
    assert small.feature_names_in_.tolist() == ["site", "x"]

    X, y = load_breast_cancer(return_X_y=True)
    model = MatroidClassifier(select=2, algorithm="greedy").fit(X, y)
    chosen = X[:, np.sort(model.order_)]
    assert model.compact().predict_proba(chosen) == pytest.approx(model.predict_proba(X))


def test_separated_classes_get_a_ridge_unless_it_is_set():
    X = np.random.default_rng(0).normal(size=(40, 4))
    y = X[:, 0] + X[:, 1] > 0
    with pytest.warns(UserWarning, match="separate the classes.*a ridge was tuned"):
        assert MatroidClassifier(select=2).fit(X, y).ridge_ > 0
    with pytest.warns(UserWarning, match="coefficients are arbitrary"):
        assert MatroidClassifier(select=2, ridge=0).fit(X, y).ridge_ == 0
    with warnings.catch_warnings(action="error"):
        assert MatroidClassifier(select=1).fit(X, y).ridge_ == 0
