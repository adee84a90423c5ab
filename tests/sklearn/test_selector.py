import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.datasets import load_diabetes
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import parametrize_with_checks

import references
from weaksub.sklearn import MatroidSelector


@pytest.fixture(scope="module")
def diabetes():
    return load_diabetes(return_X_y=True, as_frame=True)


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks(
    [
        MatroidSelector(),
        MatroidSelector(select=2, algorithm="rrg", ridge=1, missing="impute"),
        MatroidSelector(select="auto", cv=2, algorithm="greedy"),
    ],
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_it_finds_the_best_set_within_the_quotas(diabetes):
    X, y = diabetes
    groups, capacities = {"blood": ["s?"], "body": ["BMI", "bp"]}, {"blood": 2, "body": 1}
    selector = MatroidSelector(groups, capacities, select=5, require=["age"]).fit(X, y)
    f = references.least_squares(X.to_numpy(), y.to_numpy(), intercept=True)
    quotas = references.within_quotas("ffbbssssss", {"f": 2, "b": 1, "s": 2})
    best = max((B for B in references.bases(10, quotas) if 0 in B), key=f)
    assert set(selector.order_) == best
    assert selector.order_[0] == 0
    assert selector.values_ == approx([f(selector.order_[:k]) for k in range(1, 6)])
    names = list(X.columns[sorted(best)])
    assert list(selector.get_feature_names_out()) == names
    assert selector.set_output(transform="pandas").transform(X).equals(X[names])


def test_groups_inside_groups(diabetes):
    X, y = diabetes
    groups = {"blood": ["s?"], "lipids": ["s1", "s2", "s3", "s5"], "tests": ["s?", "bp"]}
    selector = MatroidSelector(groups, {"blood": 2, "tests": 2}, select=4).fit(X, y)
    f = references.least_squares(X.to_numpy(), y.to_numpy(), intercept=True)
    sets = [(range(4, 10), 2), ([4, 5, 6, 8], 1), (range(3, 10), 2), (range(10), 4)]
    assert set(selector.order_) == max(references.bases(10, references.within_sets(sets)), key=f)


def test_greedy_matches_sequential_selection(diabetes):
    rows = np.arange(442)
    peer = SequentialFeatureSelector(LinearRegression(), n_features_to_select=4, cv=[(rows, rows)])
    ours = MatroidSelector(select=4, algorithm="greedy").fit(*diabetes)
    assert ours.get_support().tolist() == peer.fit(*diabetes).get_support().tolist()


def test_a_grid_search_over_a_pipeline(diabetes):
    pipeline = make_pipeline(MatroidSelector(list("ffbbssssss")), LinearRegression())
    search = GridSearchCV(pipeline, {"matroidselector__capacities": [1, 2]}, cv=3).fit(*diabetes)
    assert search.best_params_ == {"matroidselector__capacities": 2}
    assert search.best_estimator_[0].get_support().sum() == 6


def test_a_series_of_groups_is_read_by_its_index(diabetes):
    groups = pd.Series(list("ffbbssssss"), index=diabetes[0].columns)
    forwards, backwards = (MatroidSelector(g).fit(*diabetes) for g in (list(groups), groups[::-1]))
    assert forwards.order_.tolist() == backwards.order_.tolist()


def test_two_labels_mean_a_logistic_model(diabetes):
    X, y = diabetes[0].to_numpy(), diabetes[1].to_numpy() > 140
    selector = MatroidSelector(select=2).fit(X, np.where(y, "high", "low"))
    assert selector.values_[-1] == approx(references.logistic(X, y, True)(selector.order_))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"groups": {"body": ["bmj"]}}, "no column matches 'bmj'; did you mean 'bmi'"),
        (
            {"groups": {"a": ["bmi", "age"], "b": ["b*"]}, "minimums": 1},
            "groups that cross, as 'a' and 'b' do",
        ),
        ({"groups": {"body": ["bmi"]}, "capacities": {"bdy": 1}}, "did you mean 'body'"),
        ({"groups": ["a", "b"]}, "2 labels for 10 columns"),
        ({"select": 1, "require": ["age", "sex"]}, "require: .* do not fit"),
        ({"require": [True, False]}, "not a mask"),
        ({"groups": [[0], [1]]}, "groups must hold labels"),
        ({"model": "ridge"}, "model must be"),
        ({"select": "all"}, "select must be"),
        ({"ridge": -1}, "ridge must be"),
        ({"options": {"round": 1}}, "local_search has no option 'round'"),
        ({"groups": pd.Series({"bmj": "body"})}, "did you mean 'bmi'"),
    ],
)
def test_bad_settings_are_named(diabetes, settings, cause):
    with pytest.raises(ValueError, match=cause):
        MatroidSelector(**settings).fit(*diabetes)


@pytest.mark.parametrize("model", [None, "least_squares", "poisson", "misspelt"])
def test_only_counts_need_a_positive_target(model):
    assert get_tags(MatroidSelector(model=model)).target_tags.positive_only == (model == "poisson")


def test_a_selector_saved_by_version_0_2_transforms():
    """A pickle holds the class's path and these attributes, so none of them may be renamed."""
    assert MatroidSelector.__module__ == "weaksub.sklearn.selector"
    X = pd.DataFrame({"age": [30, 40], "town": ["Bern", "Ulm"]})
    selector = MatroidSelector()
    vars(selector).update(
        _has_text=True,
        order_=np.array([1]),
        n_features_in_=2,
        feature_names_in_=np.array(["age", "town"], dtype=object),
    )
    assert selector.transform(X).equals(X[["town"]])
