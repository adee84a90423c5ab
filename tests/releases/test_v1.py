"""What was written against, or stored by, the first release keeps working."""

import io
import json
import runpy
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest
from pytest import approx

from project import ROOT, Project

COMMIT = "53688f7"
FILES = Path(__file__).with_name("v1")

on_one_worker = pytest.mark.xdist_group("v1")


def test_a_program_chooses_the_same_sets(capsys):
    runpy.run_path(str(FILES / "program.py"))
    assert json.loads(capsys.readouterr().out) == json.loads((FILES / "chosen.json").read_text())


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A working folder that the release's own code made."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs a clone that holds {COMMIT}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(release := tmp_path_factory.mktemp("release"), filter="data")
    project = Project(tmp_path_factory.mktemp("stored"), release)
    for name in "config.yaml", "mine.py":
        shutil.copy(FILES / name, project.folder)
    project.run()
    return project


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text


@on_one_worker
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
        after = [row for row in after if row.get("scope") != "instances"]
        for old, new in zip(before, after, strict=True):
            assert set(old) <= set(new)
            for column in old.keys() - {"independence_queries", "note", "low", "high"}:
                assert not old[column] or cell(new[column]) == approx(cell(old[column])), column
