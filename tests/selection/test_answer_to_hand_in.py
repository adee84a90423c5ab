"""The answer about columns: its quotas, its AUC, its positive class and its substitutes."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold

from weaksub.cli.ask import ask
from weaksub.cli.columns import QUESTION


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(400, 3)), columns=["a", "b", "c"])
    table["twin"] = table["a"] + rng.normal(size=400) / 4
    table["y"] = 2 * table["a"] + table["b"] + rng.normal(size=400)
    table["state"] = np.where(table["a"] + rng.logistic(size=400) > 2.5, "ill", "well")
    table["dead"] = (table["state"] == "ill").astype(int)
    table.to_csv("t.csv", index=False)
    return table


def columns(capsys, flags):
    assert ask(QUESTION, ["t.csv", "--output", "o.csv", *flags.split()]) == 0
    return capsys.readouterr().out, pd.read_csv("o.csv").set_index("label")


def test_each_column_has_its_best_substitute_and_the_quotas_are_named(table, capsys):
    flags = "--target y --ignore state dead --select 2 --groups g=a,twin h=b,c --minimums h=1"
    said, rows = columns(capsys, flags)
    assert "Quotas: g at most 1, h at least 1." in said
    assert "in 5 of 5 folds  substitute twin loses" in said

    def r2(names):
        return LinearRegression().fit(table[names], table["y"]).score(table[names], table["y"])

    assert rows.loc["a", "substitute_loss"] == approx(r2(["a", "b"]) - r2(["twin", "b"]))


def test_a_rare_class_gets_the_held_out_auc_and_can_be_the_positive_one(table, capsys):
    said, rows = columns(capsys, "--target state --positive ill --ignore y dead twin --select 1")
    assert rows.loc["a", "coefficient"] > 0
    X, y = table[["a"]].to_numpy(), table["dead"].to_numpy()
    scores, pairs = [], []
    for train, test in StratifiedKFold(5, shuffle=True, random_state=0).split(X, y):
        fit = LogisticRegression(C=1e9).fit(X[train], y[train])
        scores.append(roc_auc_score(y[test], fit.decision_function(X[test])))
        pairs.append(y[test].sum() * (1 - y[test]).sum())
    assert f"held-out AUC {np.average(scores, weights=pairs):.3f}" in said


def test_a_time_and_a_status_are_not_taken_for_survival(table, capsys):
    said, _ = columns(capsys, "--target y,dead --ignore state --select 1")
    assert "'dead' has two values, but several targets are all fitted by least squares" in said
