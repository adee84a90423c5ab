import pytest
from pytest import approx

import references
from project import SMALL
from weaksub.problems.instance import load

MODULE = """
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

    (project / "mine.py").write_text(MODULE.replace("return chosen", "return chosen[:1]"))
    written = project.rewritten("a")
    assert [name for name in written if "/runs/" in name] == [
        "results/a/runs/default/mine--first/0.csv"
    ]


def test_a_bad_answer_is_refused(project):
    algorithms = ["mine:everything", "mine:twice", "mine:crash"]
    terminal = project.configure({"a": SMALL}, seeds=1, algorithms=algorithms).run(fails=True)
    for cause in "not independent in the matroid", "element 0 is repeated", "ZeroDivisionError":
        assert cause in terminal[-1500:]
    assert project.contents(".csv") == {}
