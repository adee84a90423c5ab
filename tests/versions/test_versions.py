"""weaksub as a user installs it, without our pins, at both ends of what it declares.

The *lowest* end is a wheel, on the oldest Python, with each dependency at its lower bound. The
*newest* end is a git URL, on the newest Python for which the dependencies have wheels, with their
newest versions. Both run outside the checkout, and a deprecation that we cause is an error.

Each Python is looked for on the path and in pyenv, and is then fetched with conda or with uv. The
test prints what it used, and fails rather than take an older one.
"""

import io
import json
import os
import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path

import av
import numpy as np
import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from PIL import Image
from pytest import approx

from project import ROOT, Project, copy_checkout
from pythons import UV, WHEELS_ONLY, call, get_python, newest_with_wheels
from weaksub.instance import load
from weaksub.pipeline.config.files import read_yaml
from weaksub.problems.registry import PROBLEMS

pytestmark = pytest.mark.versions

HERE = Path(__file__).parent
DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIREMENTS = [Requirement(text) for text in DECLARED["dependencies"]]
EXPERIMENTS = read_yaml(HERE / "experiments.yaml")["experiments"]
RED = (200, 30, 30)


@dataclass(frozen=True)
class Environment:
    """A virtual environment with weaksub in it."""

    folder: Path

    @classmethod
    def create(cls, folder, version):
        """Make an empty environment, on exactly this version of Python, and say which that is."""
        python = get_python(version, folder / "python")
        call(UV, "venv", "--python", python, folder / "venv")
        environment = cls(folder / "venv")
        found = environment.python("import platform; print(platform.python_version())")
        print(f"\nPython {found}, from {python}")
        assert found.startswith(f"{version}.")
        return environment

    def python(self, program):
        """Run a program with the environment's Python, and return its output."""
        return call(self.folder / "bin/python", "-I", "-c", program)

    def install(self, *arguments):
        """Install weaksub with no compiler, make its deprecations errors, and list what came."""
        # Each of a run's many short jobs would otherwise compile what it imports.
        install = [UV, "pip", "install", "--python", self.folder, "--compile-bytecode"]
        call(*install, *WHEELS_ONLY, *arguments)
        packages = Path(self.python("import sysconfig; print(sysconfig.get_path('purelib'))"))
        shutil.copy(HERE / "strict_deprecations.py", packages)
        (packages / "strict_deprecations.pth").write_text("import strict_deprecations\n")

        versions = self.versions()
        print(", ".join(f"{needed.name} {versions[needed.name]}" for needed in REQUIREMENTS))

    def versions(self):
        """Return the version of each installed package, by its name."""
        listed = json.loads(call(UV, "pip", "list", "--python", self.folder, "--format", "json"))
        return {canonicalize_name(entry["name"]): Version(entry["version"]) for entry in listed}

    def new_project(self, folder):
        """Return a working folder that this environment's `weaksub init` has filled."""
        project = Project(folder)
        project.command = [self.folder / "bin/weaksub", "run"]
        project.env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        call(self.folder / "bin/weaksub", "init", folder)
        return project


@pytest.fixture(scope="module")
def lowest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lowest")
    environment = Environment.create(folder, DECLARED["requires-python"].removeprefix(">="))
    checkout = copy_checkout(folder / "checkout")
    call(UV, "build", "--wheel", "--python", environment.folder, checkout)
    [wheel] = checkout.glob("dist/*.whl")

    # To uv, the dependencies of a wheel are not direct. So they are resolved beforehand.
    bounds = folder / "bounds.txt"
    resolve = [UV, "pip", "compile", checkout / "pyproject.toml", "--python", environment.folder]
    bounds.write_text(call(*resolve, "--resolution", "lowest-direct", *WHEELS_ONLY))
    environment.install("--constraint", bounds, wheel)
    shutil.rmtree(checkout)
    return environment


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("newest")
    environment = Environment.create(folder, newest_with_wheels())
    checkout = copy_checkout(folder / "checkout")
    git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for arguments in ["init"], ["add", "."], ["commit", "--message", "Test"]:
        call(*git, *arguments)
    environment.install("--no-binary", "weaksub", f"weaksub @ git+{checkout.as_uri()}")
    shutil.rmtree(checkout)
    return environment


@pytest.fixture(scope="module", params=["lowest", "newest"])
def environment(request):
    return request.getfixturevalue(request.param)


def write_red_video(path):
    """Write four red frames, coded by the formulas of BT.709, as HD video is."""
    red, green, blue = np.array(RED) / 255
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    planes = np.empty((3, 64, 64), np.uint8)
    planes[0] = round(16 + 219 * luma)
    planes[1] = round(128 + 224 * (blue - luma) / 1.8556)
    planes[2] = round(128 + 224 * (red - luma) / 1.5748)
    with av.open(path, "w") as container:
        options = {"colorspace": "bt709", "crf": "0"}
        stream = container.add_stream("libx264", 1, options, width=64, height=64, pix_fmt="yuv444p")
        for _ in range(4):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, format="yuv444p")))
        container.mux(stream.encode())


def write_patients(folder):
    """Write a simulated table as CSV and as a workbook. Only the dose tells who is sick."""
    rng = np.random.default_rng(0)
    patients = pd.DataFrame(rng.normal(size=(80, 3)), columns=["dose", "age", "weight"])
    patients["site"] = rng.choice(["Bern", "Oslo", "Riga"], size=80)
    patients["sick"] = np.where(3 * patients["dose"] + rng.normal(size=80) > 0, "yes", "no")
    patients.to_csv(folder / "patients.csv", index=False)
    patients.to_excel(folder / "patients.xlsx", index=False)


@pytest.fixture(scope="module")
def finished(environment, tmp_path_factory):
    """A working folder in which all the experiments have run."""
    project = environment.new_project(tmp_path_factory.mktemp("study"))
    shutil.copy(HERE / "experiments.yaml", project / "config/config.yaml")
    write_red_video(project / "red.mp4")
    write_patients(project.folder)
    project.run()
    return project


def test_each_lower_bound_is_the_version_that_is_tried(lowest):
    installed = lowest.versions()
    for needed in REQUIREMENTS:
        [bound] = [clause.version for clause in needed.specifier if clause.operator == ">="]
        assert installed[needed.name] == Version(bound), f"raise the bound of {needed.name}"


def test_each_kind_of_problem_runs(finished):
    assert {keys["problem"] for keys in EXPERIMENTS.values()} == set(PROBLEMS) - {"image"}
    assert {row["experiment"] for row in finished.table("summary.csv")} == set(EXPERIMENTS)
    for name in [*EXPERIMENTS, "theory"]:
        assert list(finished.folder.glob(f"figures/{name}*.pdf")), name
    assert "dose" in [row["label"] for row in finished.table("classes/selection.csv")]


def test_the_report_is_written(finished):
    finished.run("--report", "report.html")
    assert "regression" in (finished / "report.html").read_text("utf-8")


def test_the_colours_of_hd_video_are_read_as_they_are_tagged(finished):
    extras = load(finished / "results/red/runs/default/instance.npz").extras
    thumbnail = Image.open(io.BytesIO(extras["jpegs"][: extras["ends"][0]].tobytes()))
    # Read by the formulas of BT.601, this red would be (185, 11, 31).
    assert np.mean(thumbnail, axis=(0, 1)) == approx(RED, abs=4)


OUTDATED_PLUG_IN = """
import warnings

from weaksub import algorithm

@algorithm
def choose(S, rng):
    warnings.warn("this call is going away", FutureWarning)
    return S.at(S.first_base(S.candidates().tolist()))
"""


def test_a_deprecation_in_a_job_would_be_noticed(environment, tmp_path):
    project = environment.new_project(tmp_path)
    (project / "weaksub_outdated.py").write_text(OUTDATED_PLUG_IN)  # Its name counts as ours.
    experiment = "experiments={old: {problem: hard, algorithms: 'weaksub_outdated:choose'}}"
    terminal = project.run("old", "--config", "seeds=1", experiment, fails=True)
    assert "this call is going away" in terminal
