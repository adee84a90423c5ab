"""A user's problem declares figures, claims and an answer, as docs/problems.md shows."""

import json

import numpy as np
import pytest
from pypdf import PdfReader
from pytest import approx

from project import blocks

FILES = ("sensors.py", "sensors_map.py", "sensors_claims.py", "sensors_answer.py")

MORE = """
from sensors import *
from weaksub import algorithm
from weaksub.problems import HeldOut
from weaksub.problems.resources import Resources

@algorithm(label="Every second", randomized=False)
def spaced(S, rng, stride: int = 2):
    return S.at(S.candidates()[::stride][: S.room])

def estimate(problem):
    return Resources(megabytes=1200 + problem.sites, prepare_minutes=7, run_minutes=11)

def halves(instance, choose):
    objective = instance.objective.build()
    result = choose(objective, instance.matroid.build().truncate(2))
    return HeldOut([result.selected], {"value_of_two": result.value})

def draw(evaluation):
    from matplotlib.figure import Figure
    figure = Figure()
    figure.suptitle(open(evaluation).read().splitlines()[1].split(",")[4])
    return figure

class More(Sensors):
    pictures = (Picture("", "more", "Scores.", tables=("evaluation",)),)
    declarations = Declarations(
        algorithms={"spaced": "more:spaced"},
        resources="more:estimate",
        cross_validation="more:halves",
    )

class Unnamed(Sensors):
    declarations = Declarations(resources=estimate)

class Clashing(Sensors):
    declarations = Declarations(answer="a:b", answer_tables=(AnswerTable("trace", ()),))

class Misspelt(Sensors):
    pictures = (Picture("x", "more", "", tables=("evalution",)),)
"""


@pytest.fixture
def project(project):
    for name, source in zip(FILES, blocks("docs/problems.md", "python"), strict=True):
        (project / name).write_text(source)
    (project / "more.py").write_text(MORE)
    return project


def text_of(figure):
    return PdfReader(figure).pages[0].extract_text()


def test_the_manuals_example_and_what_an_edit_reruns(project):
    (project / "config.yaml").write_text(*blocks("docs/problems.md", "yaml"))
    terminal = project.run("sensors")
    assert "In town 1, use site" in terminal
    assert "proven best" in terminal or "to the proven bound" in terminal
    assert "Sensors (synthetic), town = 0" in text_of(project / "figures/sensors_map.pdf")
    assert len(project.table("sensors/average.csv")) == 3

    claims = project.table("sensors/claims.csv")
    assert [row["scope"] for row in claims] == ["seeds"] * 4 + ["instances"] * 2
    assert {row["claim"] for row in claims} == {
        "greedy beats random",
        "RRG and greedy are comparable",
    }
    assert all("the towns are simulated" in row["note"] for row in claims)

    places = np.random.default_rng(1).random((30, 2))
    chosen = [row for row in project.table("sensors/selection.csv") if row["town"] == "1"]
    sensors = places[[int(row["element"]) for row in chosen]]
    assert [float(row["east"]) for row in chosen] == approx(sensors[:, 0])
    sites = [row for row in project.table("sensors/sites.csv") if row["town"] == "1"]
    nearest = [min(np.hypot(*(place - sensor)) for sensor in sensors) for place in places]
    assert [float(row["distance"]) for row in sites] == approx(nearest)
    assert "How far the next sensor is." in (project / "results/sensors/sites.html").read_text()

    def after_editing(name):
        with (project / name).open("a") as file:
            file.write("EDITED = True\n")
        written = project.rewritten("sensors")
        return {name.split("/")[-1] for name in written} - {"provenance.json"}

    assert after_editing("sensors_map.py") == {"sensors_map.pdf", "sensors_map.png"}
    assert after_editing("sensors_claims.py") == {"claims.csv"}
    assert after_editing("sensors_answer.py") == {
        *("selection.csv", "selection.html", "answer.txt", "answer.json", "sites.csv", "sites.html")
    }


def test_its_own_algorithm_resources_cross_validation_and_main_figure(project):
    experiment = {"problem": "more:More", "algorithms": ["spaced"]}
    project.configure({"a": experiment}, options={"spaced": {"stride": "3"}})
    plan = project.run("--dry-run")
    assert "mem_mb=1230" in plan
    assert "runtime=7" in plan

    project.run("a")
    trace = project.table("a/trace.csv")
    assert [(row["algorithm"], row["element"]) for row in trace] == [("spaced", u) for u in "036"]
    [score] = project.table("a/evaluation.csv")
    assert (score["measure"], float(score["value"])) == ("value_of_two", float(trace[1]["value"]))
    assert text_of(project / "figures/a.pdf") == "value_of_two"
    assert (
        "more:spaced" in json.loads((project / "results/a/provenance.json").read_text())["plug_ins"]
    )

    project.configure({"a": experiment, "b": {"problem": "hard", "algorithms": ["spaced"]}})
    assert "spaced runs on more:More experiments only" in project.run("--dry-run", fails=True)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ("Unnamed", "name code as text, like 'module:name'"),
        ("Clashing", "its table 'trace' needs a new name"),
        ("Misspelt", "unknown table 'evalution'; did you mean 'evaluation'?"),
    ],
)
def test_a_wrong_declaration_is_refused_with_the_config(project, problem, cause):
    project.configure({"a": {"problem": f"more:{problem}"}})
    assert cause in project.run("--dry-run", fails=True).splitlines()[-1]


def test_a_figure_that_fails_is_named_with_its_line(project):
    (project / "sensors_map.py").write_text("def draw(trace):\n    return 1 / 0\n")
    project.configure({"a": {"problem": "sensors:Sensors"}}, algorithms=["greedy"])
    terminal = project.run("figures/a_map.pdf", fails=True)
    assert "ZeroDivisionError: division by zero (sensors_map.py, line 2)" in terminal
