import hashlib
import json

import pytest
from pypdf import PdfReader
from pytest import approx

import references
from project import SMALL
from weaksub.problems.instance import load

MODULE = """
from pathlib import Path
from weaksub import algorithm

def first(objective, matroid, rng, start, **options):
    chosen = []
    for u in range(options['skip'], matroid.n):
        chosen += [u] * matroid.is_independent([*chosen, u])
    return chosen

def everything(objective, matroid, rng, start):
    return range(matroid.n)

def twice(objective, matroid, rng, start):
    return [0, 0]

def crash(objective, matroid, rng, start):
    return 1 / 0

def leave(objective, matroid, rng, start):
    raise SystemExit

@algorithm(label="From a $file$", randomized=False)
def listed(S, rng, file: Path, size: tuple[int, int] = (0, 2)):
    assert type(size) is tuple
    return S.at([int(word) for word in file.read_text().split()[slice(*size)]])

@algorithm(randomized=False)
def echo(S, rng, lazy, **options):
    Path("seen.txt").write_text(repr({"lazy": lazy, **options}))
    return S.at(S.candidates()[:1])
"""


@pytest.fixture
def project(project):
    (project / "mine.py").write_text(MODULE)
    return project


def test_a_plug_in_is_scored_by_the_objective_and_rerun_when_edited(project):
    options = {"mine:first": {"skip": 3, "runs": 1}}
    project.configure({"a": SMALL | {"also": ["mine:first"], "options": options}}).run("a")
    rows = [row for row in project.table("a/trace.csv") if row["algorithm"] == "mine:first"]
    chosen = [int(row["element"]) for row in rows]
    f = references.least_squares(
        **load(project / "results/a/runs/default/instance.npz").objective.arguments
    )
    assert min(chosen) >= 3
    assert [float(row["value"]) for row in rows] == approx(
        [f(chosen[: i + 1]) for i in range(len(chosen))]
    )

    assert project.table("a/summary.csv")[-1]["independence_queries"] == "13"

    (project / "mine.py").write_text(edited := MODULE.replace("n chosen", "n chosen[:1]"))
    written = project.rewritten("a")
    assert [name for name in written if "/runs/" in name] == [
        "results/a/runs/default/mine--first/0.csv"
    ]
    recorded = json.loads((project / "results/a/provenance.json").read_text())["plug_ins"]
    assert recorded == {"mine:first": {"mine": hashlib.sha256(edited.encode()).hexdigest()}}


def test_a_bad_one_is_named_and_the_others_go_on(project):
    causes = {
        "mine:everything": "is not independent in the matroid",
        "mine:twice": "element 0 is repeated",
        "mine:crash": "ZeroDivisionError: division by zero (mine.py, line 18)",
        "mine:leave": "SystemExit",
    }
    project.configure({"a": SMALL}, seeds=1, algorithms=[*causes, "greedy"])
    lines = project.run(fails=True).splitlines()[-15:]
    for name, cause in causes.items():
        assert any(f"{name} failed" in line and cause in line for line in lines), name
    assert list(project.contents(".csv")) == ["results/a/runs/default/greedy/0.csv"]


def test_a_path_is_tracked_and_a_swept_option_reruns_no_other_algorithm(project):
    (project / "order.txt").write_text("3 1")
    experiment = SMALL | {
        "capacity_share": 1,
        "also": ["mine:listed"],
        "options": {"mine:listed": {"file": "order.txt"}},
        "sweep": {"options.mine:listed.size": [[0, 1], [0, 2]]},
    }
    project.configure({"a": experiment}, seeds=1).run("a")
    files = sorted(name.split("/", 4)[4] for name in project.outputs() if "/runs/" in name)
    assert [file for file in files if file.endswith(("csv", "npz")) and "ties" not in file] == [
        "greedy/0.csv", "instance.npz", "mine--listed/0.csv", "mine--listed/0.csv", "rrg/0.csv"
    ]  # fmt: skip
    assert len(project.table("a/summary.csv")) == 2 * 3
    assert "From a $file$" in PdfReader(project / "figures/a_sweep.pdf").pages[0].extract_text()

    (project / "order.txt").write_text("5 1")
    written = [name for name in project.rewritten("a") if "/runs/" in name]
    assert [name.split("/", 4)[4] for name in written] == ["mine--listed/0.csv"] * 2
    trace = project.table("a/trace.csv")
    assert [row["element"] for row in trace if ":" in row["algorithm"]] == ["5", "5", "1"]
    assert "order.txt" in json.loads((project / "results/a/provenance.json").read_text())["inputs"]


def test_options_from_the_command_line_are_those_of_a_file(project):
    options = "{lazy: false, span: [2, 10], rates: {a: [1e-3, 0.5]}, word: 'no', none: [null]}"
    project.configure({"a": SMALL}, algorithms=["mine:echo"])
    assert "mine:echo.lazy: this option is required" in project.run("--dry-run", fails=True)
    project.run("results/a/trace.csv", "--config", f"options={{'mine:echo': {options}}}")
    assert (project / "seen.txt").read_text() == repr(
        {"lazy": False, "span": [2, 10], "rates": {"a": [0.001, 0.5]}, "word": "no", "none": [None]}
    )
    (project / "more.yaml").write_text(f"options: {{'mine:echo': {options}}}")
    assert project.rewritten("results/a/trace.csv", "--configfile", "more.yaml") == set()
