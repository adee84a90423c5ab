"""What was written against, or stored by, a release keeps working.

Each release has a folder here with a program, what that printed, a config and plug-ins.
"""

import io
import json
import runpy
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
import yaml
from pytest import approx

from project import ROOT, Project

HERE = Path(__file__).parent
COMMITS = {"v1": "53688f7", "v2": "0ad4bde", "v3": "c57cc3a"}
CORRECTED = ("value_queries", "bound", "gap")


@pytest.mark.parametrize("release", COMMITS)
def test_a_program_finds_the_same(release, capsys):
    runpy.run_path(str(HERE / release / "program.py"))
    expected = json.loads((HERE / release / "chosen.json").read_text())
    found = json.loads(capsys.readouterr().out)
    assert list(found) == list(expected)
    for name, values in expected.items():
        is_real = isinstance(values[0], float)
        assert found[name] == (approx(values, rel=2e-5) if is_real else values), name


@pytest.mark.parametrize("release", ["v2", "v3"])
def test_every_released_parameter_keeps_its_name_and_place(release):
    current = runpy.run_path(str(HERE / "signatures.py"))["signatures"]()
    # It inherits this new field of `Result`. All that follow it can only be given by name.
    current["weaksub.selection.RowSelection"].remove("progress")
    for name, released in json.loads((HERE / release / "signatures.json").read_text()).items():
        assert current[name][: len(released)] == released, name


@pytest.fixture(
    scope="module",
    params=[pytest.param(release, marks=pytest.mark.xdist_group(release)) for release in COMMITS],
)
def stored(request, tmp_path_factory):
    """A working folder that the release's own code made."""
    commit = COMMITS[request.param]
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs a clone that holds {commit}")
    checkout = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(checkout, filter="data")
    project = Project(tmp_path_factory.mktemp("stored"), checkout)
    shutil.copytree(HERE / request.param, project.folder, dirs_exist_ok=True)
    project.run()
    return project


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text


def assert_sums_up_more_instances(old, new):
    """A range of γ that has gained instances keeps its ends, and its worst shares can only fall."""
    assert (new["gamma_above"], new["gamma_up_to"]) == (old["gamma_above"], old["gamma_up_to"])
    assert int(new["instances"]) > int(old["instances"])
    for column in "rrg_worst_share", "greedy_worst_share":
        assert not old[column] or float(new[column]) <= float(old[column]) + 1e-9


def assert_counts_and_bounds_were_only_corrected(old, new):
    if old.get("value_queries"):
        assert float(new["value_queries"]) >= float(old["value_queries"])
    for column in "bound", "gap":
        if old.get(column):
            assert float(new[column]) <= float(old[column]) + 1e-6 * abs(float(old[column])) + 1e-9


@pytest.mark.parametrize("left_behind", [(), (".snakemake",)], ids=["whole", "copied"])
def test_a_working_folder_carries_on_and_loses_nothing(stored, tmp_path, left_behind):
    ignore = shutil.ignore_patterns(*left_behind)
    project = Project(shutil.copytree(stored.folder, tmp_path / "folder", ignore=ignore))
    project.run()
    assert set(stored.outputs()) <= set(project.outputs())
    for name in stored.contents(".csv"):
        if "/runs/" in name:
            continue
        table = name.removeprefix("results/")
        before, after = stored.table(table), project.table(table)
        if before and "scope" not in before[0]:  # Version 1 judged no claim over instances.
            after = [row for row in after if row.get("scope") != "instances"]
        if table == "theory.csv":  # Versions 1 and 2 audited no A-optimal designs.
            after = [row for row in after if row["family"] != "a_optimal_design"]
        if table.endswith("evaluation.csv"):
            measures = {row["measure"] for row in before}
            after = [row for row in after if row["measure"] in measures]
        for old, new in zip(before, after, strict=True):
            assert set(old) <= set(new)
            if table == "theory_worst.csv" and new["instances"] != old["instances"]:
                assert_sums_up_more_instances(old, new)
                continue
            assert_counts_and_bounds_were_only_corrected(old, new)
            if old.get("bound") and float(new["bound"]) < float(old["bound"]):
                old.pop("certificate", None)  # It puts the tighter bound into words.
            for column in old.keys() - {*CORRECTED, "independence_queries", "note", "low", "high"}:
                assert not old[column] or cell(new[column]) == approx(cell(old[column])), column


def test_a_copied_folder_takes_one_more_seed(stored, tmp_path):
    """Its instances name modules that have moved, and Snakemake has no record of that."""
    ignore = shutil.ignore_patterns(".snakemake")
    project = Project(shutil.copytree(stored.folder, tmp_path / "folder", ignore=ignore))
    config = yaml.safe_load((project / "config.yaml").read_text())
    name = next(name for name, keys in config["experiments"].items() if keys["problem"] == "table")
    changes = "{algorithms: [rrg], seeds: [7], sweep: null}"
    project.run(name, "--config", f"experiments={{{name}: {changes}}}")
    assert {row["seed"] for row in project.table(f"{name}/selection.csv")} == {"7"}
