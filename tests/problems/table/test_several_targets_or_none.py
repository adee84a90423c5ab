"""A table with several targets or none, against scikit-learn's regression on the same folds."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from weaksub import maximize
from weaksub.cli.ask import ask
from weaksub.cli.columns import QUESTION
from weaksub.notes import discard_note
from weaksub.problems.answers import BestRun
from weaksub.problems.base import Inputs
from weaksub.problems.table.answer import answer
from weaksub.problems.table.cross_validation import cross_validate
from weaksub.problems.table.problem import Table
from weaksub.problems.table.record import record_of
from weaksub.sklearn import MatroidSelector

greedy = partial(maximize, algorithm="greedy")


@pytest.fixture
def frame(rng, tmp_path, monkeypatch):
    """Save a table with gaps in one column as t.csv in the working folder, and return it."""
    values = rng.normal(size=(120, 2)) @ rng.normal(size=(2, 6)) + 0.7 * rng.normal(size=(120, 6))
    frame = pd.DataFrame(values * [1, 1e3, 1, 1e-3, 1, 50], columns=list("abcdef"))
    frame.loc[::7, "c"] = np.nan
    monkeypatch.chdir(tmp_path)
    frame.to_csv("t.csv", index=False)
    return frame


@pytest.fixture
def prepare(frame, tmp_path):
    def prepare(**settings):
        table = Table(source="t.csv", missing="impute", select=2, **settings)
        return table.prepare(Inputs([tmp_path / "t.csv"], discard_note))

    return prepare


def held_out_errors(frame, targets, instance, sets):
    """Return the squared error of each held-out cell, when each fold fits its set."""
    errors = pd.DataFrame(np.nan, frame.index, targets)
    for fold, chosen in zip(record_of(instance).folds, sets, strict=True):
        names = [instance.labels[element] for element in chosen]
        train, test = frame.iloc[fold.train], frame.iloc[fold.test]
        peer = make_pipeline(SimpleImputer(), LinearRegression())
        peer.fit(train[names], train[targets].fillna(train.mean()))
        errors.iloc[fold.test] = (test[targets] - peer.predict(test[names])) ** 2
    return errors


def answer_for(instance):
    run = greedy(instance.objective.build(), instance.matroid.build())
    held_out = cross_validate(instance, greedy)
    best = BestRun("greedy", run.selected, run.values, np.inf, "unproven", held_out=held_out)
    return best, answer(instance, best)


@pytest.mark.parametrize("target", [None, ["b", "d"]])
def test_the_held_out_scores_are_means_of_each_targets_r2(frame, prepare, target):
    instance = prepare(target=target)
    best, given = answer_for(instance)
    targets = target or list(frame)
    totals = ((frame[targets] - frame[targets].mean()) ** 2).sum()

    errors = held_out_errors(frame, targets, instance, best.held_out.sets)
    assert best.held_out.measures["test_r2"] == approx((1 - errors.sum() / totals).mean())

    errors = held_out_errors(frame, targets, instance, [best.selected] * 5)
    expected = (1 - errors.sum() / totals).sort_values()
    rows = given.tables["targets"]
    assert {row["label"]: row["held_out_r2"] for row in rows} == approx(expected.to_dict())
    assert rows[0]["label"] == expected.index[0]
    assert f"worst, by held-out R²: {expected.index[0]} {expected.iloc[0]:.2f}" in given.lines[-1]


def test_in_the_same_units_the_score_pools_the_squared_errors(frame, prepare):
    instance = prepare(target=["a", "e"], same_units=True)
    held_out = cross_validate(instance, greedy)
    errors = held_out_errors(frame, ["a", "e"], instance, held_out.sets)
    total = len(frame) * frame[["a", "e"]].var(ddof=0).sum()
    assert held_out.measures["test_r2"] == approx(1 - errors.sum().sum() / total)


def test_the_score_of_the_other_columns_leaves_out_each_folds_choice(frame, prepare):
    instance = prepare()
    held_out = cross_validate(instance, greedy)
    squares = (frame - frame.mean()) ** 2
    errors = held_out_errors(frame, list(frame), instance, held_out.sets) / squares.sum()
    null_errors = squares / squares.sum()
    for fold, chosen in zip(record_of(instance).folds, held_out.sets, strict=True):
        null_errors.iloc[fold.test, chosen] = 0
    expected = 1 - errors.sum().sum() / null_errors.sum().sum()
    assert held_out.measures["test_r2_others"] == approx(expected)


def test_each_coefficient_names_its_target(frame, prepare):
    instance = prepare(target=["b", "d"], ignore="c")
    best, given = answer_for(instance)
    names = [instance.labels[element] for element in best.selected]
    table = pd.DataFrame(given.tables["coefficients"])
    table = table.pivot(index="predicts", columns="label", values="coefficient")
    peer = LinearRegression().fit(frame[names], frame[["b", "d"]])
    assert table[names].to_numpy() == approx(peer.coef_)
    assert table["(intercept)"].to_numpy() == approx(peer.intercept_)


def test_a_list_of_one_target_is_that_target():
    assert Table(source="t.csv", target=["a"]) == Table(source="t.csv", target="a")


def test_the_command_agrees_with_the_selector_and_draws_the_worst_columns(frame, tmp_path):
    words = "t.csv --select 2 --missing impute --output best.csv --figure fit.png"
    assert ask(QUESTION, words.split()) == 0
    selector = MatroidSelector(select=2, missing="impute").fit(frame)
    best = pd.read_csv("best.csv")
    assert best["label"].tolist() == frame.columns[selector.order_].tolist()
    assert best["value"].to_numpy() == approx(selector.values_)
    assert (tmp_path / "fit.png").stat().st_size > 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("iris --target species,Species", "'Species' is listed twice"),
        ("wine --target hue,cultivar", "the target 'cultivar' holds text"),
        ("wine --target hue,ashh", "target: no column matches 'ashh'; did you mean 'ash'"),
        ("wine --target hue,ash --model poisson", "several targets the model is least_squares"),
        ("wine --same-units", "`--same-units` needs numbers, but there is text in cultivar"),
        ("wine --target=", "name a column"),
        ("iris --ignore *cm*", "at least two columns are needed"),
    ],
)
def test_a_mistake_is_named(capsys, words, cause):
    assert ask(QUESTION, words.split()) != 0
    assert cause in capsys.readouterr().err
