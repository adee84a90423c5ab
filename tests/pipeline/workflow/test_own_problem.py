import json

import pytest

from project import own_module

MODULE = """
from pathlib import Path

import helper
from weaksub.objectives import SetFunction


class FromFile(Topics):
    table: Path
    powers: list = [1]

    def prepare(self, inputs):
        inputs.note("read the table")
        X = np.loadtxt(inputs.files[0], ndmin=2) ** self.powers[0] * helper.SCALE
        return Instance(Recipe.of(Roots, X=X), Recipe.of(Uniform, n=3, k=1), list("abc"), "roots")


def nonsense(S):
    return float("nan") if S else 0


class Broken(Problem):
    how: str

    def prepare(self, inputs):
        objective, matroid = Recipe.of(SetFunction, n=2, f=nonsense), Recipe.of(Uniform, n=2, k=1)
        return {
            "labels": Instance(objective, matroid, ["a"], "m"),
            "object": Instance(objective, Uniform(2, 1), ["a", "b"], "m"),
            "gains": Instance(Recipe.of(Forgetful, X=np.ones((1, 2))), matroid, ["a", "b"], "m"),
            "nan": Instance(objective, matroid, ["a", "b"], "m"),
        }[self.how]


class Stuck(Sums):
    def add(self, element):
        pass


class Forgetful(Roots):
    def state(self):
        return Stuck(self.X)


class Careless(Problem):
    def prepare(self, inputs):
        X = np.random.random((2, 30))
        return Instance(Recipe.of(Roots, X=X), Recipe.of(Uniform, n=30, k=3), ["u"] * 30, "m")


@algorithm(label="Careless")
def careless(S, rng):
    return S.at(np.random.permutation(30)[:3])


class Clashing(Topics):
    seeds: int = 1
"""


@pytest.fixture
def project(project):
    (project / "mine.py").write_text(own_module() + MODULE)
    (project / "helper.py").write_text("SCALE = 1\n")
    return project


def test_its_files_its_code_and_its_settings_are_tracked(project):
    def best():
        terminal = project.run("--config", "experiments={a: {powers: [2]}}")
        assert "read the table" in terminal
        [row] = project.table("a/trace.csv")
        return row["label"], float(row["value"])

    (project / "t.txt").write_text("1 2 3")
    project.configure({"a": {"problem": "mine:FromFile", "table": "t.txt"}}, algorithms=["greedy"])
    assert best() == ("c", 3)
    (project / "t.txt").write_text("1 5 3")
    (project / "helper.py").write_text("SCALE = 100\n")
    assert best() == ("b", 50)
    record = json.loads((project / "results/provenance.json").read_text())
    assert list(record["plug_ins"]["mine:FromFile"]) == ["helper", "mine"]
    assert list(record["inputs"]) == ["t.txt"]
    project.run("--config", "experiments={a: {powers: [2]}}", "--report", "report.html")
    assert '"filename": "a.png"' in (project / "report.html").read_text("utf-8")


def test_plug_ins_that_use_the_global_generator_repeat(project):
    same = {"problem": "mine:Careless"}
    project.configure({"a": same, "b": same}, algorithms=["mine:careless"]).run(
        "results/summary.csv"
    )
    a, b = ([row["value"] for row in project.table(f"{name}/trace.csv")] for name in "ab")
    assert a == b
    assert a[:3] != a[3:]


def test_a_broken_one_is_named(project):
    sweep = {"how": ["labels", "object", "gains", "nan", "crash"]}
    project.configure({"a": {"problem": "mine:Broken", "sweep": sweep}}, algorithms=["greedy"])
    end = "\n".join(project.run(fails=True).splitlines()[-15:])
    for cause in (
        "mine:Broken failed: there are 1 labels for 2 elements",
        "mine:Broken failed: an Instance takes Recipe.of(Uniform, ...)",
        "mine:Broken failed: Forgetful gives the last of [0] a gain of 1",
        "mine:Broken failed: KeyError: 'crash' (mine.py, line",
        "mine:Broken failed: SetFunction: f([0]) is nan",
    ):
        assert cause in end


@pytest.mark.parametrize(
    ("experiment", "cause"),
    [
        ({"problem": "mine:Topics", "selct": 3}, "a.selct: unknown key; did you mean 'select'"),
        ({"problem": "mine:Roots"}, "'mine:Roots': it is no subclass of weaksub.problems.Problem"),
        ({"problem": "mine:Clashing"}, "every experiment has a key `seeds`"),
    ],
)
def test_a_mistake_is_refused_with_the_config(project, experiment, cause):
    assert cause in project.configure({"a": experiment}).run("--dry-run", fails=True)
