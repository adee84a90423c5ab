"""At their defaults, the command, its saved config and the estimators give one answer."""

import warnings

import numpy as np
import pandas as pd
import pytest
import yaml

from weaksub.cli import answering
from weaksub.cli.ask import ask
from weaksub.cli.columns import QUESTION
from weaksub.cli.status import Status
from weaksub.pipeline.config.files import merge
from weaksub.pipeline.config.parsing import parse
from weaksub.problems.table.record import record_of
from weaksub.sklearn import MatroidSelector


def random_question(seed):
    """Return a table with text and gaps, and one question as flags and as parameters."""
    rng = np.random.default_rng(seed)
    shared = rng.normal(size=(60, 1))
    X = pd.DataFrame((rng.normal(size=(60, 6)) + shared).round(3), columns=list("abcdef"))
    X["site"] = rng.choice(["Bern", "Ulm", "Graz"], 60)
    X["smokes"] = rng.choice(["Yes", "Y", "no"], 60)
    signal = X.a - 0.5 * X.b + 0.3 * X.c + (X.site == "Ulm") + 0.7 * (X.smokes == "no")
    y = (signal + rng.normal(size=60)).round(3)
    if seed % 3 == 0:
        y = pd.Series(np.where(y > y.median(), "up", "down"))
    X.loc[rng.choice(60, 4), "b"] = np.nan
    X.loc[rng.choice(60, 3), "site"] = None
    weights = rng.integers(1, 4, 60) if seed % 2 else None

    select = 3 if seed % 4 == 1 else "auto"
    flags = ["--target", "y", "--select", str(select), "--missing", "impute"]
    parameters = {"select": select, "missing": "impute"}
    if seed % 5 < 2:
        flags += ["--groups", "g=a,b,c", "h=d,e", "--capacities", "g=2", "--minimums", "h=1"]
        parameters |= {"groups": {"g": list("abc"), "h": list("de")}}
        parameters |= {"capacities": {"g": 2}, "minimums": {"h": 1}}
    if seed % 4 == 2:
        flags += ["--ridge", "auto"]
        parameters["ridge"] = "auto"
    table = X.assign(y=y)
    if weights is not None:
        table["w"] = weights
        flags += ["--weights", "w"]
    return table, flags, MatroidSelector(**parameters), (X, y, weights)


@pytest.mark.parametrize("seed", range(12))
def test_they_choose_the_same_columns_on_the_same_folds(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table, flags, selector, data = random_question(seed)
    table.to_csv("t.csv", index=False)
    assert ask(QUESTION, ["t.csv", *flags, "--output", "o.csv", "--save-config", "c.yaml"]) == 0
    with warnings.catch_warnings(action="ignore"):
        selector.fit(*data)
    chosen = list(data[0].columns[selector.order_])
    assert list(pd.read_csv("o.csv")["label"]) == [*chosen, "(intercept)"]

    config = parse(merge({}, yaml.safe_load((tmp_path / "c.yaml").read_text())))
    outcome = answering.answer(config, Status(), print)
    assert outcome.csv("selection").count("\n") == len(chosen) + 2
    coefficients = dict(zip(selector.coef_names_, np.ravel(selector.coef_), strict=True))
    coefficients["(intercept)"] = float(np.squeeze(selector.intercept_))
    for row in outcome.report.tables["coefficients"]:
        assert row["coefficient"] == pytest.approx(coefficients.pop(row["label"]), abs=1e-6)
    assert not any(coefficients.values())

    # Equal losses in every trial can only come from equal folds.
    losses = [trial.mean_loss for trial in record_of(outcome.instance).trials]
    assert losses == pytest.approx(list(selector.cv_results_.get("mean_loss", [])))


def test_a_column_that_is_named_like_a_key_keeps_its_name(tmp_path, capsys):
    rows = "".join(f"{i % 5},{i * i % 7},{i % 5 + i / 90}\n" for i in range(20))
    (tmp_path / "t.csv").write_text(f"`select`,b,y\n{rows}")
    assert ask(QUESTION, [str(tmp_path / "t.csv"), "--target", "y", "--select", "5"]) == 0
    answer = capsys.readouterr().out
    assert "  `select`" in answer
    assert "`--select` is 5, but there are only 2" in answer
