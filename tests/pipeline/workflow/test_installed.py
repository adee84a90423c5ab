"""The workflow outside its checkout, from a new environment under an awkward path."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import version
from pathlib import Path

import pytest
from pypdf import PdfReader

from project import SMALL, Project, blocks, copy_checkout, own_module


def call(*command, **options):
    return subprocess.check_output(command, text=True, **options).strip()


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_and_run(tmp_path, origin):
    checkout, home = copy_checkout(tmp_path / "checkout"), tmp_path / "mon envé"
    git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in ["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]:
        call(*git, *arguments)
    commit = call(*git, "rev-parse", "HEAD")

    # The new environment borrows the dependencies, but not the editable weaksub, of this one.
    venv.create(home, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [home / "bin/python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    package = f"git+{checkout.as_uri()}"
    if origin == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=checkout)
        [package] = checkout.glob("dist/*.whl")
    call(*pip, "install", "--ignore-installed", *offline, package)
    checkout.rename(tmp_path / "gone")

    project = Project(tmp_path / "mon étude")
    project.command = [home / "bin/weaksub", "run"]
    project.env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    assert "figures/splice_donor.pdf" in project.run("--dry-run")  # with no config of the user's

    call(home / "bin/weaksub", "init", project.folder)
    assert list(project.folder.rglob("*.pyc")) == []
    assert call(home / "bin/weaksub", "--version") == f"weaksub {version('weaksub')}"
    assert call(*project.command, "--help").startswith("usage: weaksub run [TARGET")
    config = project / "config/config.yaml"
    config.write_text(edited := config.read_text() + f"  mine: {json.dumps(SMALL)}\n")
    project.run("mine", "--cores", "1", "--config", "seeds=1")
    assert (project / "figures/mine.pdf").is_file()
    assert json.loads((project / "results/mine/provenance.json").read_text())["commit"] == commit

    # The manual's example: from the working folder, or as an installed module.
    ((project.folder if origin == "wheel" else packages) / "mine.py").write_text(own_module())
    (project / "topics.yaml").write_text(*blocks("docs/extending.md", "yaml"))
    project.run(
        "topics", "--configfile", "topics.yaml", "--config", "experiments={topics: {seeds: 1}}"
    )
    assert len(own_module().splitlines()) < 60
    drawn = PdfReader(project / "figures/topics_sweep.pdf").pages[0].extract_text()
    assert "Best of a sample" in drawn
    assert (
        "mine"
        in json.loads((project / "results/topics/provenance.json").read_text())["plug_ins"][
            "mine:Topics"
        ]
    )

    again = subprocess.run([home / "bin/weaksub", "init", project.folder], capture_output=True)
    assert (again.returncode, config.read_text()) == (1, edited)
