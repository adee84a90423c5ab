"""Minimums for groups of columns, in the estimators, the table and `weaksub columns`."""

from functools import partial
from itertools import combinations

import pytest
from sklearn.datasets import load_diabetes

import references
from weaksub import maximize
from weaksub.cli.ask import ask
from weaksub.cli.columns import QUESTION
from weaksub.notes import discard_note
from weaksub.problems.base import Inputs
from weaksub.problems.table.cross_validation import cross_validate
from weaksub.problems.table.problem import Table
from weaksub.problems.table.record import record_of
from weaksub.sklearn import MatroidSelector

# Left to itself, no small set would take either of the weak columns.
GROUPS = {"weak": ["age", "s4"], "strong": ["bmi", "bp", "s5"]}
WEAK = {0, 7}
STRONG = {2, 3, 8}


@pytest.fixture(scope="module")
def diabetes():
    return load_diabetes(return_X_y=True, as_frame=True)


@pytest.mark.parametrize(
    ("capacities", "minimums", "weak_counts", "strong_counts"),
    [
        (None, {"weak": 2}, {2}, {0, 1}),
        (None, 1, {1, 2}, {1, 2, 3}),
        ({"weak": 1}, 1, {1}, {1, 2, 3}),
        (1, 1, {1}, {1}),
    ],
)
def test_the_set_is_the_best_within_the_quotas(
    diabetes, capacities, minimums, weak_counts, strong_counts
):
    X, y = diabetes
    f = references.least_squares(X.to_numpy(), y.to_numpy(), intercept=True)
    allowed = [
        chosen
        for chosen in map(set, combinations(range(10), 4))
        if len(chosen & WEAK) in weak_counts and len(chosen & STRONG) in strong_counts
    ]
    selector = MatroidSelector(GROUPS, capacities, select=4, minimums=minimums).fit(X, y)
    assert set(selector.order_) == max(allowed, key=f)


def test_auto_starts_at_the_minimums_and_every_fold_meets_them(diabetes):
    selector = MatroidSelector(GROUPS, select="auto", minimums={"weak": 2}, require=["sex"])
    selector.fit(*diabetes)
    assert selector.cv_results_["size"].min() == 3
    assert set(selector.order_) >= WEAK
    assert selector.frequency_[list(WEAK)].tolist() == [1, 1]


@pytest.mark.parametrize("select", [3, "auto"])
def test_the_folds_of_a_table_meet_the_minimums(select):
    table = Table(
        source="diabetes", target="progression", groups=GROUPS, minimums={"weak": 2}, select=select
    )
    instance = table.prepare(Inputs([], discard_note))
    greedy = partial(maximize, algorithm="greedy")
    sets = cross_validate(instance, greedy).sets
    sets.append(greedy(instance.objective.build(), instance.matroid.build()).selected)
    assert len(sets) == len(record_of(instance).folds) + 1 == 6
    assert all(set(chosen) >= WEAK for chosen in sets)


def test_a_minimum_inside_another_group(diabetes):
    groups = {"blood": ["s?"], "weak": ["s4"]}
    selector = MatroidSelector(groups, select=3, minimums={"weak": 1}).fit(*diabetes)
    assert selector.get_feature_names_out().tolist() == ["bmi", "bp", "s4"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--minimums 2 --select 3", "add up to 4 ("),
        ("--minimums weak=3", "the minimum of 'weak' is 3, but the group has only 2"),
        ("--minimums weak=2 --capacities 1", "the minimum of 'weak' is 2, but its capacity is 1"),
        ("--minimums waek=1", "did you mean 'weak'"),
        ("--minimums weak=2 --select 2 --require sex", "and the minimums need 2 more"),
    ],
)
def test_demands_that_cannot_be_met_are_refused(capsys, flags, cause):
    words = f"diabetes --target progression --groups weak=age,s4 strong=bmi,bp,s5 {flags}"
    assert ask(QUESTION, words.split()) != 0
    assert cause in capsys.readouterr().err
