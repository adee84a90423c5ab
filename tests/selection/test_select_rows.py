"""Test `select_rows` against measures that are written out here from their definitions."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.distance import cdist, pdist
from scipy.stats import zscore

from weaksub.objectives import facility_location
from weaksub.selection import select_rows
from weaksub.selection.rows import criteria, preparation, procedure, search

OBJECTIVES = ["coverage", "diversity", "design"]


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", 5)
    monkeypatch.setattr(search, "MAX_DIGITS_TO_PROVE", 4)


@pytest.fixture
def sampling(monkeypatch):
    """Treat a table of more than 200 rows as a long one."""
    monkeypatch.setattr(preparation, "MAX_SEARCHED_ROWS", 200)
    for criterion in criteria.CRITERIA.values():
        monkeypatch.setattr(criterion, "sample_size", 100)


def points(rows, columns=2):
    return np.random.default_rng(0).normal(size=(rows, columns))


def score(objective, X, chosen, groups=None):
    Z = zscore(X)
    chosen = list(chosen)
    if objective == "design":
        D = np.column_stack([np.ones(len(chosen)), Z[chosen]])
        return np.trace(np.linalg.inv(D.T @ D + 1e-4 * np.eye(D.shape[1])))
    width = np.median(pdist(Z))
    if objective == "diversity":
        far_apart = [np.linalg.norm(Z, axis=1).argmax()]
        while len(far_apart) < len(chosen):
            far_apart.append(cdist(Z, Z[far_apart]).min(axis=1).argmax())
        width = pdist(Z[far_apart]).min() / 2
    K = np.exp(-cdist(Z, Z[chosen], "sqeuclidean") / (2 * width**2))
    if objective == "diversity":
        return np.linalg.slogdet(np.eye(len(chosen)) + K[chosen])[1]
    if groups is not None:
        K[groups[:, None] != groups[chosen]] = 0
    return K.max(axis=1).mean()


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_proven_answer_is_the_best_of_all_allowed_sets(objective):
    X = points(13)
    groups = np.array(list("aaaaaaabbbccc"))
    allowed = [
        rows
        for rows in combinations(range(13), 5)
        if 0 in rows and Counter(groups[list(rows)])["b"] >= 2 >= Counter(groups[list(rows)])["a"]
    ]
    scores = [score(objective, X, rows, groups) for rows in allowed]

    result = select_rows(X, 5, groups, {"b": 2}, {"a": 2}, objective, require=[0])
    assert result.selected[0] == 0
    assert tuple(sorted(result.selected)) in allowed
    assert result.certificate == "proven best"
    assert result.score == approx(min(scores) if objective == "design" else max(scores))
    assert result.score == approx(score(objective, X, result.selected, groups))
    # The median of an odd number of random sets is the score of one allowed set.
    assert min(abs(np.array(scores) / result.random_score - 1)) < 1e-6


def test_the_quick_bound_of_a_large_kernel_holds_for_all_allowed_sets(monkeypatch):
    monkeypatch.setattr(criteria, "MAX_STORED_ROWS", 3)
    monkeypatch.setattr(search, "MAX_DIGITS_TO_PROVE", 0)
    X = points(12)
    result = select_rows(X, 3, require=[5])
    best = max(score("coverage", X, [5, *rows]) for rows in combinations(range(12), 2))
    gains = sorted(score("coverage", X, [*result.selected, u]) - result.score for u in range(12))
    assert result.bound / 12 == approx(result.score + sum(gains[-2:]))
    assert result.bound / 12 > best


def test_a_screened_kernel_gives_a_set_that_no_swap_improves_and_a_true_bound(monkeypatch):
    monkeypatch.setattr(criteria, "MAX_STORED_ROWS", 3)
    monkeypatch.setattr(procedure, "EXACT_GAINS_PER_CHOSEN", 1)
    monkeypatch.setattr(facility_location, "MAX_STORED_ENTRIES", 0)
    monkeypatch.setattr(facility_location, "MIN_SCREENED_ENTRIES", 0)
    X = points(30)
    result = select_rows(X, 2)
    scores = {rows: score("coverage", X, rows) for rows in combinations(range(30), 2)}
    neighbours = [scores[rows] for rows in scores if set(rows) & set(result.selected)]
    assert result.score == approx(max(neighbours))

    gains = sorted(score("coverage", X, [*result.selected, u]) - result.score for u in range(30))
    assert result.bound / 30 == approx(result.score + sum(gains[-2:]))
    assert result.bound / 30 > max(scores.values())


def test_a_row_stands_for_the_nearest_rows_of_its_own_group():
    X = points(60)
    groups = np.arange(60) % 3
    result = select_rows(X, 7, by=groups, minimums=2)
    distances = cdist(zscore(X), zscore(X)[result.selected])
    distances[groups[:, None] != groups[result.selected]] = np.inf
    assert result.stands_for == np.bincount(distances.argmin(axis=1)).tolist()


def test_a_group_without_a_chosen_row_is_named():
    result = select_rows(points(20), 2, by=["big"] * 19 + ["tiny"], capacities={"tiny": 0})
    assert sum(result.stands_for) == 19
    assert "No row of tiny is chosen" in str(result)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_units_do_not_matter(objective):
    X = points(40, 3)
    in_other_units = X * [1e-200, 1, 1e200] + [0, 1000, 0]
    expected = select_rows(X, 5, objective=objective).selected
    assert select_rows(in_other_units, 5, objective=objective).selected == expected


def test_a_text_column_weighs_as_much_as_a_column_of_numbers():
    frame = pd.DataFrame({"size": points(30)[:, 0], "is_red": np.arange(30) % 3 == 0})
    as_number = select_rows(frame.astype(float), 4)
    as_text = select_rows(frame.assign(is_red=frame.is_red.map({True: "red", False: "blue"})), 4)
    assert as_text.value == approx(as_number.value)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_long_table_gets_its_true_value_a_note_and_no_proof(objective, sampling):
    X = points(600, 3)
    groups = np.array(["common"] * 597 + ["rare"] * 3)
    with pytest.warns(UserWarning, match="the search was approximate"):
        result = select_rows(X, 8, groups, {"rare": 2}, objective=objective, require=[17])
    assert result.selected[0] == 17
    assert len(set(result.selected)) == 8
    assert Counter(groups[result.selected])["rare"] >= 2
    assert result.score == approx(score(objective, X, result.selected, groups))
    assert (result.bound, result.certificate) == (np.inf, "no bound is proven")
    assert result.value > result.random_value
    assert sum(result.stands_for) == 600


@pytest.mark.filterwarnings("ignore:the search was approximate")
def test_a_design_finds_the_outliers_that_the_sample_lacks(sampling):
    X = points(3000)
    X[[100, 1500, 2900]] = [[12, 0], [-6, 11], [-6, -11]]
    assert sorted(select_rows(X, 3, objective="design").selected) == [100, 1500, 2900]


def test_positions_count_the_dropped_rows():
    X = points(20)
    with_gap = np.insert(X, 0, [np.nan, 1], axis=0)
    with pytest.warns(UserWarning, match="Dropped 1 of 21 rows"):
        result = select_rows(with_gap, 3, missing="drop")
    assert result.selected == [position + 1 for position in select_rows(X, 3).selected]


@pytest.mark.parametrize(
    ("change", "arguments", "note"),
    [
        (lambda frame: frame.assign(c=5), {}, "constant: c"),
        (lambda frame: pd.concat([frame, frame[:2]]), {}, "duplicate rows: 2 of 42"),
        (lambda frame: frame.assign(n=range(40)), {}, "'n' numbers the rows"),
        (lambda frame: frame.assign(a=frame.a.shift()), {"missing": "impute"}, "column's mean"),
        (lambda frame: frame, {"by": [None] + ["x"] * 39, "missing": "impute"}, "were dropped"),
        (lambda frame: frame, {"objective": "design"}, "cannot pin down the 3 coefficients"),
    ],
)
def test_what_is_assumed_gets_a_note(change, arguments, note):
    frame = change(pd.DataFrame(points(40), columns=["a", "b"]))
    with pytest.warns(UserWarning, match=note):
        result = select_rows(frame, 2, **arguments)
    assert any(note in text for text in result.notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 7}, "7 rows are asked for, but the table has only 6"),
        ({"k": 0}, "at least 1"),
        ({"minimums": 1}, "need `by`"),
        ({"by": list("aaabbb"), "minimums": 2}, "add up to 4, but only 3"),
        ({"by": list("aaabbb"), "capacities": 1}, "allow only 2"),
        ({"by": list("aaaaab"), "minimums": {"b": 2}}, "the group has only 1"),
        ({"by": list("aaabbb"), "minimums": {"c": 1}}, "'c'"),
        ({"by": [None, *"aabbb"]}, "no group is given at position 0"),
        ({"by": list("aaabbb"), "minimums": 1, "require": [0, 1, 2]}, "minimums need 1 more"),
        ({"require": [6]}, "require takes positions"),
        ({"objective": "cover"}, "did you mean 'coverage'"),
        ({"X": [[i % 3, f"p{i}"] for i in range(40)]}, "would only identify them"),
        ({"X": np.ones((6, 2))}, "no column is left"),
        ({"X": [[1, np.nan], [2, 1], [3, 5]]}, "missing values: 1 in 'x1'"),
        ({"X": [[1, np.inf], [2, 1], [3, 5]]}, "infinite"),
    ],
)
def test_a_question_without_an_answer_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        select_rows(**{"X": points(6), "k": 3} | arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"missing": "dorp"}, "missing: unknown value 'dorp'.*drop"),
        ({"by": "sight"}, "by: no column is named 'sight'.*site"),
        ({"by": {"a", "b"}}, "by must be a column's name or a label for each row"),
        ({"by": ["a", "b"]}, "by has 2 labels, but X has 4 rows"),
        ({"by": pd.Series(list("aabb"), index=[3, 2, 1, 0])}, "different indexes"),
    ],
)
def test_a_mistake_in_the_groups_or_the_policy_is_named(arguments, cause):
    frame = pd.DataFrame({"x": [0.5, 2.0, 3.5, 9.0], "site": list("aabb")})
    with pytest.raises(ValueError, match=cause):
        select_rows(frame, 2, **arguments)


def test_a_dropped_row_takes_its_cost_with_it():
    frame = pd.DataFrame({"x": [np.nan, 0.5, 2.0, 3.5], "price": [1, 9, 9, 1]})
    with pytest.warns(UserWarning, match="Dropped 1 of 4"):
        assert select_rows(frame, 1, costs="price", budget=1, missing="drop").selected == [3]
