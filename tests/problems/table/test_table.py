"""A table's folds, the scores that they give, and its answer."""

import json
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn import metrics
from sklearn.dummy import DummyClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, LogisticRegression, PoissonRegressor
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline

from weaksub import maximize
from weaksub.pipeline.answering import best_known
from weaksub.pipeline.jobs.runs import Solver, run_once
from weaksub.problems.answers import BestRun
from weaksub.problems.base import Inputs
from weaksub.problems.instance import Origin, load, save
from weaksub.problems.table.answer import answer
from weaksub.problems.table.cross_validation import cross_validate
from weaksub.problems.table.problem import Table
from weaksub.problems.table.record import record_of
from weaksub.selection.certificate import certify

ORIGIN = Origin("table", settings={}, dataset="t.csv", inputs={}, notes=[], bound=np.inf)


@pytest.fixture
def prepare(tmp_path):
    def prepare(frame, **settings):
        frame.to_csv(path := tmp_path / "t.csv", index=False)
        problem = Table(source=str(path), target="y", **settings)
        return problem.prepare(Inputs([path], prepare.notes.append))

    prepare.notes = []
    return prepare


@pytest.fixture
def frame(rng):
    frame = pd.DataFrame(rng.normal(size=(90, 3)), columns=list("abc"))
    return frame.assign(y=frame["a"] - frame["b"] + rng.normal(size=90))


def measures(instance):
    return cross_validate(instance, partial(maximize, algorithm="greedy")).measures


def greedy_run(instance):
    choose = partial(maximize, algorithm="greedy", start=instance.required)
    run = choose(instance.objective.build(), instance.matroid.build())
    held_out = cross_validate(instance, choose)
    return BestRun("greedy", run.selected, run.values, np.inf, "unproven", held_out=held_out)


def splits(instance):
    return [(fold.train, fold.test) for fold in record_of(instance).folds]


@pytest.mark.parametrize("model", ["least_squares", "logistic", "multinomial", "poisson"])
def test_the_held_out_scores_are_scikit_learns_with_missing_values_filled_from_training(
    prepare, frame, model
):
    y = frame["y"]
    y = {"logistic": y > 0, "multinomial": np.digitize(y, [-1, 1]), "poisson": (y**2).round()}.get(
        model, y
    )
    frame.loc[::4, "a"], frame["y"] = np.nan, y * 1
    instance = prepare(frame, model=model, missing="impute")
    exact = {"solver": "newton-cholesky", "tol": 1e-10}
    peer = {"least_squares": LinearRegression(), "poisson": PoissonRegressor(alpha=0, **exact)}
    pipeline = make_pipeline(
        SimpleImputer(), peer.get(model, LogisticRegression(C=np.inf, **exact))
    )
    predict = partial(cross_val_predict, pipeline, frame[list("abc")], y, cv=splits(instance))
    if model == "least_squares":
        expected = {"test_r2": metrics.r2_score(y, predict())}
    elif model == "poisson":
        expected = {"test_deviance": metrics.mean_poisson_deviance(y, predict())}
    else:
        expected = {"test_accuracy": metrics.accuracy_score(y, predict())}
        expected["test_log_loss"] = metrics.log_loss(y, predict(method="predict_proba"))
    if model == "logistic":
        chances, y = predict(method="predict_proba")[:, 1], np.asarray(y)
        tests = [test for _, test in splits(instance)]
        expected["test_auc"] = np.average(
            [metrics.roc_auc_score(y[test], chances[test]) for test in tests],
            weights=[np.bincount(y[test].astype(int)).prod() for test in tests],
        )
    assert measures(instance) == approx(expected)


def test_selection_on_noise_scores_nothing(prepare, rng):
    noise = pd.DataFrame(rng.normal(size=(60, 400))).add_prefix("x").assign(y=rng.normal(size=60))
    assert measures(prepare(noise, select=8))["test_r2"] < 0
    assert prepare(noise, select="auto").matroid.build().rank == 1


def test_a_folds_size_does_not_depend_on_its_held_out_rows(prepare, frame):
    before = prepare(frame, select="auto", ridge="auto")
    frame.loc[record_of(before).folds[0].test, "y"] = 100 * frame["c"]
    after = prepare(frame, select="auto", ridge="auto")
    settings = []
    for instance in before, after:
        record = record_of(instance)
        settings.append((record.folds[0].size, record.folds[0].ridge))
        settings.append((instance.matroid.build().rank, record.ridge))
    assert settings[0] == settings[2]
    assert settings[1] != settings[3]


def test_groups_stay_together_and_only_the_past_trains(prepare, frame, rng):
    frame["who"] = [f"p{i // 2}" for i in range(90)]
    instance = prepare(frame, cv_groups="who")
    assert instance.labels == list("abc")
    assert [set(frame["who"][a]) & set(frame["who"][b]) for a, b in splits(instance)] == [set()] * 5
    frame["who"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(40, size=90), "D")
    found = splits(prepare(frame, cv_time="who"))
    assert [frame["who"][a].max() < frame["who"][b].min() for a, b in found] == [True] * 5
    with pytest.raises(ValueError, match="neither a number nor a date"):
        prepare(frame.assign(who=frame["who"].dt.strftime("%d.%m.%Y")), cv_time="who")


def test_too_few_rows_give_a_note(prepare, frame):
    instance = prepare(frame[:6], select="auto", ridge="auto")
    assert (measures(instance), instance.matroid.build().rank) == ({}, 1)
    assert ["no held-out score" in prepare.notes[0], "no folds" in prepare.notes[1]] == [True] * 2


def test_a_level_that_training_never_saw(prepare, frame):
    frame["site"] = ["rare", *["x", "z"] * 44, "x"]
    frame["y"] += 5 * (frame["site"] == "z")
    instance = prepare(frame, levels="together", require=["site"], groups={"g": ["site", "c"]})
    assert (instance.labels, instance.required, instance.matroid.build().rank) == (
        [*"abc", "site"],
        [3],
        3,
    )
    assert 0.8 < measures(instance)["test_r2"] < 1


@pytest.mark.parametrize("levels", ["together", "apart"])
def test_no_score_depends_on_how_levels_are_spelt(prepare, rng, levels):
    site = rng.integers(4, size=120)
    y = 5.0 * site + rng.normal(size=120)
    scores = []
    for names in "abcd", "zcxa":
        cells = [names[code] for code in site[:100]] + [f"own{row}" for row in range(20)]
        table = pd.DataFrame({"site": cells, "y": y})
        scores.append(measures(prepare(table, levels=levels, select=3))["test_r2"])
    assert scores[0] == approx(scores[1])


def test_a_held_out_missing_value_gets_the_mean_though_training_had_none(prepare, frame):
    frame["a"] += 1000
    frame.loc[0, "a"] = np.nan
    instance = prepare(frame, missing="impute")
    pipeline = make_pipeline(SimpleImputer(), LinearRegression())
    predicted = cross_val_predict(pipeline, frame[list("abc")], frame["y"], cv=splits(instance))
    assert measures(instance)["test_r2"] == approx(metrics.r2_score(frame["y"], predicted))


def test_times_with_offsets_are_sorted_as_instants(prepare, frame):
    instants = pd.date_range("2024-01-01", periods=90, freq="h", tz="UTC")
    zones = ["+09:00", "-08:00"] * 45
    frame["t"] = [t.tz_convert(z).isoformat() for t, z in zip(instants, zones, strict=True)]
    found = splits(prepare(frame, cv_time="t"))
    assert [train.max() < test.min() for train, test in found] == [True] * 5
    frame.loc[0, "t"] = "2024-01-01 00:00"
    with pytest.raises(ValueError, match="has none, so their order is unknown"):
        prepare(frame, cv_time="t")


def test_a_chosen_level_of_one_row_is_named(prepare, frame):
    frame["site"] = ["odd", *["x", "z"] * 44, "x"]
    frame.loc[0, "y"] = 50
    instance = prepare(frame, select=2)
    note = answer(instance, greedy_run(instance)).lines[-1]
    assert "site=odd (1 row). With `levels: together`" in note


def test_accuracy_has_a_standard_error_and_a_baseline(prepare, frame):
    X, y = frame[list("abc")], frame["y"] > 1
    instance = prepare(frame.assign(y=y * 1))
    folds = splits(instance)
    is_right = y == cross_val_predict(LogisticRegression(C=np.inf), X, y, cv=folds)
    error = np.std([is_right[test].mean() for _, test in folds], ddof=1) / np.sqrt(5)
    baseline = np.mean(y == cross_val_predict(DummyClassifier(), X, y, cv=folds))
    expected = f"accuracy {is_right.mean():.3f} ± {error:.3f} (baseline {baseline:.3f})"
    assert expected in answer(instance, greedy_run(instance)).lines[2]


def test_poissons_scores_are_on_one_scale(prepare, frame, rng):
    X, y = frame[list("abc")], rng.poisson(np.exp(frame["a"]))
    instance = prepare(frame.assign(y=y), model="poisson")
    peer = PoissonRegressor(alpha=0, solver="newton-cholesky")
    predicted = cross_val_predict(peer, X, y, cv=splits(instance))
    assert answer(instance, greedy_run(instance)).lines[1].split(" ± ")[0] == (
        f"  training explained deviance {peer.fit(X, y).score(X, y):.3f}; "
        f"held-out explained deviance {metrics.d2_tweedie_score(y, predicted, power=1):.3f}"
    )


def test_the_answer_is_a_better_set_that_certifying_met(prepare, frame, rng):
    frame["y"] = frame["a"] + frame["b"]
    frame["c"] = frame["y"] + rng.normal(size=90) / 2  # Greedy falls for this decoy.
    instance = prepare(frame, select=2)
    proof = certify(instance.objective.build(), instance.matroid.build(), [])
    run = run_once("greedy", 0, Solver("greedy", 0, {}, "", []), instance)
    best = best_known(instance, run, proof.bound, {}, None, proof, improve=None)
    assert (sorted(best.selected), best.improved) == ([0, 1], True)
    headline = answer(instance, best).lines[0]
    assert headline == "The best set (found while certifying greedy) has 2 chosen: proven best"


def test_tuning_reports_its_progress(frame, tmp_path):
    frame.to_csv(path := tmp_path / "t.csv", index=False)
    seen = []
    table = Table(source=str(path), target="y", select="auto")
    table.prepare(Inputs([path], print, progress=seen.append))
    assert "tuning in fold 5 of 5" in seen


def test_a_column_of_weights(prepare, frame, rng):
    copies = rng.integers(4, size=90)
    weighted = prepare(frame.assign(n=copies), weights="N", ridge=3).objective.build()
    repeated = prepare(frame.loc[frame.index.repeat(copies)], ridge=3).objective.build()
    assert (weighted.n, weighted([0, 2])) == (3, approx(repeated([0, 2])))
    with pytest.raises(ValueError, match="column 'n' holds -1, and no weight may be negative"):
        prepare(frame.assign(n=copies - 1), weights="n")


def test_a_fold_that_trains_on_zero_counts_is_left_out(prepare, frame, rng):
    counts = frame.assign(y=np.r_[np.zeros(20), rng.poisson(3, 70)], t=np.arange(90))
    assert len(splits(prepare(counts, model="poisson", cv_time="t", select=1))) == 4
    assert "1 of 5 folds were left out" in prepare.notes[0]


def test_a_misspelt_model_is_named():
    with pytest.raises(
        ValueError, match=r"^t\.model: unknown value 'poison'; did you mean 'poisson'"
    ):
        Table.parse({"source": "t.csv", "target": "y", "model": "poison"}, "t")


@pytest.mark.parametrize("has_classes", [False, True])
def test_the_answer_of_a_saved_instance_is_plain_json(prepare, frame, tmp_path, has_classes):
    if has_classes:
        frame["y"] = np.array(["low", "mid", "high"])[np.digitize(frame["y"], [-1, 1])]
    save(tmp_path / "i.npz", prepare(frame, select="auto", require=["a", "b"]), ORIGIN)
    instance = load(tmp_path / "i.npz")
    choose = partial(maximize, algorithm="greedy", start=instance.required)
    run = choose(instance.objective.build(), instance.matroid.build())
    held_out = cross_validate(instance, choose)
    best = BestRun("greedy", run.selected, run.values, run.value, "proven", {"cv": "5"}, held_out)
    found = answer(instance, best)

    assert found.lines[0] == "The best set (greedy, cv = 5) has 2 chosen: proven"
    assert len(found.selection) == (2 if has_classes else 3)
    assert len(found.tables["coefficients"]) == (9 if has_classes else 3)
    assert {row["rows"] for row in found.tables["sizes"]} == {"training", "held out", "tuning"}
    for table in Table.declarations.answer_tables:
        expected = set() if table.name == "targets" else {frozenset(table.columns)}
        assert {frozenset(row) for row in found.tables[table.name]} == expected
    # A NumPy number that JSON accepts would still come back with another repr.
    assert repr(json.loads(json.dumps(vars(found)))) == repr(vars(found))


def modules_loaded_by(code):
    program = f"import sys; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_the_settings_load_neither_slow_libraries_nor_the_answer():
    loaded = modules_loaded_by("import weaksub.problems.table.problem")
    assert not loaded & {"sklearn", "pandas", "weaksub.selection.answer"}
    assert not loaded & {
        f"weaksub.problems.table.{name}" for name in ("answer", "cross_validation")
    }


def test_a_run_does_not_load_the_record(prepare, frame, tmp_path):
    save(tmp_path / "i.npz", prepare(frame), ORIGIN)
    loaded = modules_loaded_by(
        f"from weaksub.problems.instance import load; i = load({str(tmp_path / 'i.npz')!r}); "
        "i.objective.build(); i.matroid.build()"
    )
    assert not [m for m in loaded if m.startswith(("weaksub.selection", "weaksub.problems.table"))]
