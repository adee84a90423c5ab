"""The problem `rows`, from a file to its answer, without the command or the pipeline."""

from dataclasses import replace
from itertools import combinations
from math import inf

import numpy as np
import pytest

from weaksub import maximize
from weaksub.problems import BestRun, Inputs
from weaksub.problems.instance import Origin, load, save
from weaksub.problems.rows.answer import answer
from weaksub.problems.rows.problem import Rows
from weaksub.problems.rows.swaps import improve

POINTS = [0, 1, 2, 10, 11, 12, 20, 21, 22]
TABLE = "name,step,x\n" + "".join(f"p{x},{'ab'[x > 15]},{x}.0\n" for x in POINTS)


@pytest.fixture
def prepare(tmp_path):
    def prepare(text=TABLE, **settings):
        path = tmp_path / "t.csv"
        path.write_text(text)
        instance = Rows(source=str(path), id="name", **settings).prepare(Inputs([path], print))
        save(tmp_path / "i.npz", instance, Origin("rows", {}, "t", {}, [], inf))
        return load(tmp_path / "i.npz")

    return prepare


def finish(instance, selected):
    best = BestRun("mine", selected, [0.0] * len(selected), inf, "")
    return replace(best, improvement=improve(instance, best))


def test_swaps_turn_a_poor_run_into_the_middle_of_each_cluster(prepare):
    instance = prepare(select=3, ignore=["step"])
    given = answer(instance, finish(instance, [0, 1, 2]))
    assert sorted(row["label"] for row in given.selection) == ["p1", "p11", "p21"]
    assert [row["stands_for"] for row in given.selection] == [3, 3, 3]
    assert given.lines[0].startswith("The best set (mine, then swaps)")


def test_the_answer_reports_the_set_that_it_is_handed(prepare):
    instance = prepare(select=3, ignore=["step"])
    best = finish(instance, [0, 1, 2])
    poor = replace(best.improvement, selected=[0, 1, 2])
    given = answer(instance, replace(best, improvement=poor))
    assert [row["label"] for row in given.selection] == ["p0", "p1", "p2"]


def test_the_chosen_rows_keep_their_cells_and_a_name_that_we_also_use(prepare):
    instance = prepare(select=1, require=["p12"])
    [row] = answer(instance, finish(instance, [5])).tables["chosen_rows"]
    assert row == {"step": 1, "name": "p12", "step (column 2)": "a", "x": "12.0"}


def test_the_instance_allows_just_the_sets_within_the_quotas(prepare):
    matroid = prepare(select=3, by="step", minimums={"b": 2}).matroid.build()
    for rows in combinations(range(9), 3):
        assert matroid.is_independent(rows) == (sum(row >= 6 for row in rows) >= 2)


def test_a_dropped_row_keeps_its_number(prepare):
    instance = prepare(TABLE.replace("p0,a,0.0", "p0,a,"), select=1, missing="drop", require=["p2"])
    run = maximize(instance.objective.build(), instance.matroid.build(), start=instance.required)
    [row] = answer(instance, finish(instance, run.selected)).selection
    assert (row["label"], row["row"]) == ("p2", 3)


def test_the_map_has_each_row_once(prepare):
    instance = prepare(select=2)
    points = answer(instance, finish(instance, [0, 8])).tables["row_map"]
    assert np.array_equal(sorted(point["row"] for point in points), range(1, 10))
