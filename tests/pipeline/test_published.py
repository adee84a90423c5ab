"""The comparison with the published values, with the jobs called in this process."""

import json
import re
import shutil
import struct
from pathlib import Path
from statistics import mean

import numpy as np
import pytest
from pytest import approx

from project import ROOT
from weaksub.algorithms import find
from weaksub.csv_files import read_rows
from weaksub.objectives import LeastSquares
from weaksub.pipeline import layout
from weaksub.pipeline.config.files import DEFAULT_CONFIG, merge, over_defaults, read_yaml
from weaksub.pipeline.config.parsing import parse
from weaksub.pipeline.jobs import (
    collect_runs,
    compare_published,
    fetch_source,
    prepare_instance,
    run_algorithm,
)
from weaksub.pipeline.planning.provenance import options_by_point
from weaksub.pipeline.planning.self_check import published_record
from weaksub.pipeline.published.checksums import weights_checksum
from weaksub.pipeline.published.finished import describe_points
from weaksub.pipeline.published.records import (
    PUBLISHED_FILE,
    ExperimentRecord,
    read_published,
    write_published,
)
from weaksub.pipeline.sources.catalog import SOURCES
from weaksub.problems.settings import ConfigError

PARTITION = "regression_partition"
FEW = {"seeds": 2, "algorithms": ["rrg", "greedy"]}


@pytest.fixture(autouse=True)
def in_a_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def published(monkeypatch):
    """A copy of the published values, which a test may edit, and which the job then reads."""
    copy = read_published()
    monkeypatch.setattr(compare_published, "read_published", lambda: copy)
    return copy


def config_with(overlay):
    return parse(merge(over_defaults(read_yaml(DEFAULT_CONFIG)), overlay))


def run(name, **keys):
    """Run an experiment of the default config with these keys changed, as far as its trace."""
    experiment = config_with({"experiments": {name: FEW | keys}}).experiments[name]
    trace = Path(layout.TRACE.format(experiment=name))
    files = layout.RunFiles.beside(trace)
    for point in experiment.points.values():
        instance = files.of_instance(layout.INSTANCE, point.swept)
        instance.parent.mkdir(parents=True, exist_ok=True)
        settings = point.problem.model_dump(mode="json")
        prepare_instance.main(experiment.kind, settings, {}, receipt(point.problem), None, instance)
        for algorithm, seeds in experiment.seeds.items():
            options = point.options_of(algorithm)
            for seed in seeds:
                steps = files.of_run(layout.RUN, point.swept, algorithm, seed)
                details = files.of_run(layout.RUN_DETAILS, point.swept, algorithm, seed)
                steps.parent.mkdir(parents=True, exist_ok=True)
                run_algorithm.main(
                    name, instance, algorithm, seed, algorithm, options, "", 0, steps, details
                )
    tables = [trace, trace.with_name("summary.csv"), trace.with_name("ties.csv")]
    collect_runs.main(experiment.grid, experiment.seeds, [], False, [], *tables)
    return experiment, trace


def receipt(problem):
    """Fetch the problem's public source from data/, or else make a stand-in for it."""
    source = problem.public_source()
    if source is None:
        return None
    file = Path(layout.RECEIPT.format(source=source))
    file.parent.mkdir(parents=True, exist_ok=True)
    request = {"mirror": None, "download": False, "when_unreachable": "stand_in", "attempt": 0}
    fetch_source.main(source, request, file)
    return file


def rows(name, **keys):
    """Run an experiment, and return the rows of its reproduced.csv."""
    experiment, trace = run(name, **keys)
    output = trace.with_name("reproduced.csv")
    options = options_by_point(experiment)
    shared_seeds = not experiment.has_own_streams
    compare_published.main(
        name, trace, experiment.grid, experiment.algorithms, options, shared_seeds, output
    )
    return read_rows(output)


def verdicts(name, **keys):
    return [row["verdict"] for row in rows(name, **keys)]


def publish(published, name, **keys):
    """Run an experiment, and put it among the published ones."""
    experiment, trace = run(name, **keys)
    options = options_by_point(experiment)
    points = describe_points(trace, experiment.grid, experiment.algorithms, options)
    published.experiments[name] = ExperimentRecord(problem=experiment.kind, points=points)


def our_runs(published, algorithm):
    return published.experiments[PARTITION].points[0].results[algorithm].runs


# The published file.


def test_every_run_of_the_default_config_is_published():
    published = read_published()
    experiments = config_with({}).experiments
    assert list(published.experiments) == list(experiments)
    for name, experiment in experiments.items():
        records = published.experiments[name].points
        for point, record in zip(experiment.points.values(), records, strict=True):
            seeds = {a: [run.seed for run in result.runs] for a, result in record.results.items()}
            assert seeds == experiment.seeds
            settings = point.problem.model_dump(mode="json")
            if name == "video":  # Ours is another encoding of the public film.
                settings["source"] = f"sha256:{next(iter(record.inputs))}"
            assert record.settings.items() <= settings.items()


def test_the_published_inputs_are_the_real_ones_and_have_no_path():
    experiments = read_published().experiments
    inputs = {name: experiment.points[0].inputs for name, experiment in experiments.items()}
    assert inputs["splice_donor"] == {file.sha256: file.name for file in SOURCES["memset"].files}
    assert SOURCES["dogs"].files[0].sha256 in inputs["image"]
    assert "resnet50.a1_in1k.safetensors" in inputs["image"].values()
    assert SOURCES["big_buck_bunny"].files[0].sha256 not in inputs["video"]
    assert not re.search("/|stand-in", PUBLISHED_FILE.read_text("utf-8"))


def test_the_file_is_as_the_tool_writes_it(tmp_path):
    write_published(read_published(), tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == PUBLISHED_FILE.read_text()


@pytest.mark.parametrize("text", [None, "{", '{"experiments": {"a": 1}}'])
def test_a_damaged_file_is_named(tmp_path, text):
    file = tmp_path / "values.json"
    if text is not None:
        file.write_text(text)
    with pytest.raises(ConfigError, match=r"values\.json: the published values cannot be read"):
        read_published(file)


def test_the_table_in_the_findings_shows_the_published_means():
    page = (ROOT / "docs/findings.md").read_text("utf-8")
    section = page.partition("## Against the optimum")[2].partition("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")]
    header, _, *body = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    columns = {"random": "random", "RRG": "rrg", "greedy": "greedy", "local search": "local_search"}

    experiments = read_published().experiments
    table = [dict(zip(header, cells, strict=True)) for cells in body]
    assert [row["experiment"] for row in table] == [name for name in experiments if name != "hard"]
    for row in table:
        [point] = experiments[row["experiment"]].points
        for column, algorithm in columns.items():
            value = mean(run.value for run in point.results[algorithm].runs)
            decimals = len(row[column].partition(".")[2])
            assert row[column] == f"{value:,.{decimals}f}", (row["experiment"], column)


# What matches.


@pytest.mark.parametrize("name", ["regression_graphic", PARTITION])
def test_this_code_on_this_machine_gives_the_published_values(name):
    table = rows(name, algorithms=["rrg", "greedy", "random", "local_search"], seeds=[0])
    assert [(row["verdict"], row["note"]) for row in table] == [("matches", "")] * 4
    assert ",".join(table[0]).startswith("experiment,algorithm,published,value,verdict,note")


@pytest.mark.parametrize(("seeds", "shared"), [([3], [3]), ([8, 9, 10, 11], [8, 9])])
def test_the_means_are_over_the_seeds_that_both_have(published, seeds, shared):
    [row] = rows(PARTITION, algorithms=["rrg"], seeds=seeds)
    ours = mean(run.value for run in our_runs(published, "rrg") if run.seed in shared)
    assert (row["verdict"], int(row["runs"])) == ("matches", len(shared))
    assert [float(row["published"]), float(row["value"])] == approx([ours, ours], rel=1e-9)


@pytest.mark.parametrize(
    "keys",
    [
        {"alpha": "5e-1", "samples": 100.0, "noise": 1, "instance_seed": 0},
        {"matroid": "graphic", "vertices": 100},
        {"sweep": {"instance_seed": [0]}},
        {"algorithms": ["local_search"], "options": {"local_search": {"runs": 1, "rounds": 40}}},
    ],
)
def test_the_same_settings_in_other_words_match(keys):
    assert set(verdicts("regression_graphic", **keys)) == {"matches"}


def test_a_key_that_a_later_release_adds_counts_at_its_default(published):
    [point] = published.experiments[PARTITION].points
    del point.settings["noise"]
    del point.results["local_search"].options["rounds"]
    point.instance = "as an earlier release prepared it"
    searching = {"algorithms": ["local_search"], "seeds": 1}
    assert verdicts(PARTITION, **searching) == ["matches"]
    [row] = rows(PARTITION, noise=2, options={"local_search": {"rounds": 1}}, **searching)
    assert row["note"] == (
        "noise is 2, but we published 1; options.local_search.rounds is 1, but we published 40"
    )


def test_inputs_are_compared_by_checksum_and_not_by_path(published):
    Path("true").write_text("acg\nact\n")
    Path("decoy").write_text("ttg\nacg\ngga\n")
    publish(published, "splice_donor", source=["true", "decoy"])
    shutil.copy("true", "renamed")
    assert verdicts("splice_donor", source=["renamed", "decoy"]) == ["matches"] * 2
    assert verdicts("splice_donor", source=["decoy", "true"]) == ["not comparable"] * 2

    Path("true").write_text("ACG\nACT\n")  # These are the same sequences, but it is another file.
    row, _ = rows("splice_donor", source=["true", "decoy"])
    assert row["verdict"] == "not comparable"
    assert re.fullmatch(r"its input true \(\w+\) has another checksum than ours, .*", row["note"])


def save_tensors(file, tensors, metadata):
    """Write a safetensors file by the format's specification, with the tensors in this order."""
    header = {"__metadata__": metadata}
    data = b""
    for name, array in tensors.items():
        offsets = [len(data), len(data) + array.nbytes]
        header[name] = {"dtype": "F32", "shape": array.shape, "data_offsets": offsets}
        data += array.tobytes()
    text = json.dumps(header).encode()
    file.write_bytes(struct.pack("<Q", len(text)) + text + data)
    return file


def test_the_checksum_of_weights_covers_the_tensors_and_nothing_else(tmp_path):
    def checksum(tensors, **metadata):
        return weights_checksum(save_tensors(tmp_path / "w", tensors, metadata))

    a = np.arange(6, dtype=np.float32)
    b = np.ones(2, dtype=np.float32)
    ours = checksum({"a": a, "b": b}, config="{}")
    assert checksum({"b": b, "a": a}, config='{"license": "added by a later timm"}') == ours
    assert checksum({"a": a, "b": np.nextafter(b, 2)}) != ours
    assert checksum({"a": a.reshape(2, 3), "b": b}) != ours
    assert checksum({"a": b, "b": a}) != ours


# What is not comparable.


def test_of_a_sweep_only_our_points_are_compared():
    table = rows("hard", algorithms=["rrg"], sweep={"c": ["9.0"], "m": [3, 4]})
    assert [(row["c"], row["m"], row["verdict"]) for row in table] == [
        ("9.0", "3", "not comparable"),
        ("9.0", "4", "matches"),
    ]
    assert table[0]["note"] == "m is 3, but we published 2, 4, 8, 16, 32, 64"
    assert (table[0]["published"], float(table[0]["value"]) > 0) == ("", True)


def test_an_option_concerns_only_its_own_algorithm():
    sweep = {"options.local_search.rounds": [1, 40]}
    table = verdicts(PARTITION, algorithms=["greedy", "local_search"], seeds=1, sweep=sweep)
    assert table == ["matches", "not comparable", "matches", "matches"]


def test_seeds_and_algorithms_that_we_did_not_publish():
    Path("shadow.py").write_text("from weaksub.algorithms.random import random as rrg\n")
    algorithms = ["rrg", "greedy", "stochastic_greedy", "shadow:rrg"]
    table = rows(PARTITION, algorithms=algorithms, seeds=[50])
    assert [row["note"] for row in table] == [
        "none of its seeds is among ours, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9",
        "",
        "we published no values for stochastic_greedy in this experiment",
        "we published no values for shadow:rrg in this experiment",
    ]


def test_instances_with_their_own_random_numbers():
    table = verdicts(PARTITION, instances=["instance_seed"], sweep={"instance_seed": [0]})
    assert table == ["not comparable", "matches"]


def test_a_stand_in_is_never_compared():
    [row] = rows("splice_donor", algorithms=["greedy"], keep_every=200)
    assert row["verdict"] == "not comparable"
    assert row["note"] == (
        "it ran on a stand-in, and not on the real data; keep_every is 200, but we published 1"
    )


def test_which_experiments_are_ours():
    def ours(overlay):
        experiments = config_with(overlay).experiments
        return [name for name in experiments if published_record(name, experiments[name])]

    default = ours({})
    assert len(default) == 7
    assert ours(read_yaml(ROOT / "config/quick.yaml")) == default
    assert ours(read_yaml(ROOT / "config/study.yaml")) == default
    assert ours({"experiments": {"mine": {"problem": "regression"}}}) == default
    assert "video" not in ours({"experiments": {"video": {"problem": "regression"}}})
    assert "hard" in ours({"experiments": {"hard": {"problem": "weaksub.problems.hard:Hard"}}})

    Path("harder.py").write_text("from weaksub.problems.hard import Hard\nclass Mine(Hard): ...\n")
    assert "hard" not in ours({"experiments": {"hard": {"problem": "harder:Mine"}}})


# What differs.


def test_a_planted_error_in_rrg_differs(monkeypatch):
    def never_the_last_member(S, rng):
        for _ in range(S.room):
            M = S.best_base()
            S.add(M[min(int(rng.integers(len(M))), max(len(M) - 2, 0))])
        return S

    monkeypatch.setattr(find("rrg"), "function", never_the_last_member)
    rrg, greedy = rows(PARTITION, seeds=10)
    assert (rrg["verdict"], greedy["verdict"]) == ("differs", "matches")
    assert "chose another set" in rrg["note"]
    assert float(rrg["value"]) == approx(float(rrg["published"]), rel=0.01)


def test_a_planted_error_in_an_objective_differs(monkeypatch):
    correct = LeastSquares.__init__
    monkeypatch.setattr(LeastSquares, "__init__", lambda f, X, y: correct(f, X, y, ridge=1e-4))
    for row in rows(PARTITION):
        assert (row["verdict"], "chose the same set" in row["note"]) == ("differs", True)
        assert float(row["largest_difference"]) < 1e-6


def test_errors_in_two_seeds_do_not_cancel(published):
    first, second, *_ = our_runs(published, "rrg")
    first.value += 1
    second.value -= 1
    [row] = rows(PARTITION, algorithms=["rrg"], seeds=3)
    assert float(row["value"]) == approx(float(row["published"]), rel=1e-12)
    assert row["verdict"] == "differs"
    assert row["note"].startswith("2 of 3 seeds gave another value")
