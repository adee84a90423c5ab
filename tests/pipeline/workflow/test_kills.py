"""Runs that are killed at seeded moments, in every kind of job, resume to the same bytes."""

import os
import re
import shutil
import signal
import time

import numpy as np
import pytest

from project import ROOT, SMALL, Project

pytestmark = pytest.mark.kills

KILLS = 100
RULES = sorted(
    rule
    for file in (ROOT / "workflow/rules").iterdir()
    for rule in re.findall(r"use rule \w+ as (\w+)", file.read_text())
)
EXPERIMENTS = {
    "a": SMALL | {"sweep": {"instance_seed": [0, 1]}},
    "t": {"problem": "table", "source": "diabetes", "target": "progression", "select": 2},
    "p": {"problem": "image", "model": "resnet18.a1_in1k", "superpixels": 3, "select": 1},
}


def kept(project):
    return project.contents(".csv", ".pdf", ".png", ".html", ".txt", "provenance.json")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"))
    project.configure(EXPERIMENTS, seeds=1, run=None, theory={"instances": 1, "elements": 4}).run()
    return project


def one_job(project, rule, rng):
    """The first output and the log of one of the rule's jobs."""
    [log] = (project / ".snakemake/log").iterdir()
    jobs = re.findall(
        rf"rule {rule}:\n(?:    input: .*\n)?    output: ([^, \n]+).*\n    log: (.*)",
        log.read_text(),
    )
    return sorted(jobs)[rng.integers(len(jobs))]


@pytest.mark.parametrize("moment", range(KILLS))
def test_a_kill_loses_nothing(finished, tmp_path, moment):
    rng, project = np.random.default_rng(moment), Project(tmp_path / "run")
    shutil.copytree(finished.folder, project.folder, dirs_exist_ok=True)
    output, log = (project / file for file in one_job(finished, RULES[moment % len(RULES)], rng))
    seconds = float(log.read_text().split()[-2])
    output.unlink(), log.unlink()

    # Half of the kills come as the output appears, and the rest anywhere in the job.
    sign, delay = (output, 0) if rng.random() < 0.5 else (log, rng.random() * (0.2 + seconds))
    with project.start("--forcerun", output.relative_to(project.folder)) as process:
        while not sign.exists():
            assert process.poll() is None
            time.sleep(0.0005)
        time.sleep(delay)
        os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == -signal.SIGKILL
    project.run("--unlock")
    project.run()
    assert kept(project) == kept(finished)
