"""Test `weaksub rows` and the problem ``rows``. The search itself is tested with `select_rows`."""

import csv
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pytest import approx

from project import Project
from weaksub import bound
from weaksub.cli.ask import ask
from weaksub.cli.rows import QUESTION
from weaksub.problems import BestRun, Inputs
from weaksub.problems.rows.answer import answer
from weaksub.problems.rows.problem import Rows
from weaksub.problems.rows.swaps import improve
from weaksub.selection import select_rows
from weaksub.selection.rows import criteria, preparation, search

USUAL = "samples.csv --id name --by site --select 5"


@pytest.fixture
def frame(tmp_path, monkeypatch):
    """Save a table as samples.csv in the working folder, and return it."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(30, 2)).round(4), columns=["ph", "salt"])
    frame["soil"] = rng.choice(["clay", "sand", "loam"], 30)
    frame["site"] = ["Bern"] * 20 + ["Köln"] * 7 + ["Ulm"] * 3
    frame["name"] = [f"s{row}" for row in range(30)]
    frame.to_csv(tmp_path / "samples.csv", index=False)
    monkeypatch.chdir(tmp_path)
    return frame


@pytest.fixture
def rows(frame, capsys):
    """Return a function that runs the command, checks its exit status, and returns its text."""

    def rows(words, status=0):
        given_status = ask(QUESTION, words.split())
        printed = capsys.readouterr()
        assert given_status == status, printed.err
        return printed.err if status else printed.out

    return rows


@pytest.fixture
def short_search(monkeypatch):
    monkeypatch.setattr(search, "PATIENCE", 3)
    monkeypatch.setattr(search, "MAX_DIGITS_TO_PROVE", 2)


def cells_of(path, delimiter=","):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize("is_sampled", [False, True])
@pytest.mark.parametrize("objective", ["coverage", "diversity", "design"])
def test_the_command_agrees_with_select_rows(
    rows, frame, objective, is_sampled, short_search, monkeypatch, recwarn
):
    if is_sampled:
        monkeypatch.setattr(preparation, "MAX_SEARCHED_ROWS", 10)
        monkeypatch.setattr(criteria.CRITERIA[objective], "sample_size", 8)
    text = rows(f"{USUAL} --objective {objective} --minimums Ulm=2 --require s7 --output out.csv")
    table = frame.drop(columns="name")
    expected = select_rows(table, 5, "site", {"Ulm": 2}, objective=objective, require=[7])

    assert pd.read_csv("out.csv").equals(frame.iloc[expected.selected].reset_index(drop=True))
    assert expected.certificate in text
    assert str(expected).splitlines()[1] in text  # This line has the scores.
    assert ("the search was approximate" in text) == is_sampled


def test_the_saved_config_gives_the_same_answer_in_the_pipeline(rows, tmp_path):
    quotas = "--minimums 1 --capacities Bern=2 --require s3"
    text = rows(f"{USUAL} {quotas} --output out.csv --save-config mine.yaml")
    Project(tmp_path).run("--configfile", "mine.yaml", "--config", "download=false", "--cores", "1")

    results = tmp_path / "results/samples_rows"
    assert text.startswith((results / "answer.txt").read_text("utf-8"))
    assert [row[2:] for row in cells_of(results / "chosen_rows.csv")] == cells_of("out.csv")
    selection = pd.read_csv(results / "selection.csv")
    assert list(selection.label) == list(pd.read_csv("out.csv").name)
    assert list(selection.label) == [f"s{row - 1}" for row in selection.row]
    assert selection.stands_for.sum() == 30
    assert selection.value.iloc[-1] == approx(30 * selection.score[0])
    assert (tmp_path / "figures/samples_rows.png").exists()


@pytest.mark.usefixtures("short_search")
class TestCellsAreWrittenBackAsTheyWere:
    def test_in_a_csv_file(self, rows):
        lines = [
            ["", "step", "dose", "remark", "remark"],
            ["007", "1,50", "-2,0", " padded ", "=1+1"],
            ["008", "2,00", "3,10", "two\nlines; one cell", "Zoe\N{COMBINING DIAERESIS}"],
            ["009", "1E3", "-0,5", "NA", ""],
        ]
        with Path("t.csv").open("w", encoding="utf-8", newline="") as file:
            file.write("A title\n\n")
            csv.writer(file, delimiter=";").writerows(lines)
        rows("t.csv --select 3 --ignore remark --require 3,1,2 --output out.csv")
        lines[1][-1] = "'=1+1"
        assert cells_of("out.csv", ";") == [lines[0], lines[3], lines[1], lines[2]]

    def test_with_a_space_before_a_quote(self, rows):
        Path("t.csv").write_text('x, town\n1, "Bern, BE"\n5, "Bern, BE"\n2, Ulm\n')
        rows("t.csv --select 1 --require 2 --output out.csv")
        assert cells_of("out.csv")[1] == ["5", "Bern, BE"]

    def test_in_a_parquet_file(self, rows):
        table = {
            "x": pa.array([0.1, 0.7], pa.float32()),
            "is_wet": [True, False],
            "price": [Decimal("1.50"), Decimal("2.00")],
            "code": [2**60 + 1, None],
            "day": [date(2024, 1, 31), None],
            "tags": [[1, 2], []],
            "remark": [" a\rb", "c"],
        }
        pq.write_table(pa.table(table), "t.parquet")
        rows("t.parquet --select 1 --require 1 --ignore code,day,tags,remark --output out.csv")
        expected = ["0.1", "True", "1.50", str(2**60 + 1), "2024-01-31", "[1, 2]", " a\rb"]
        assert cells_of("out.csv") == [list(table), expected]

    def test_in_a_workbook(self, rows):
        workbook = openpyxl.Workbook()
        workbook.active.append(["not", "this"])
        sheet = workbook.create_sheet("data")
        for row in ["x", "day", "is_wet", "remark"], [1, None, False], []:
            sheet.append(row)
        sheet.append([2.5, date(2024, 1, 31), True, " a "])
        workbook.save("t.xlsx")
        rows("t.xlsx --sheet data --select 1 --require 2 --ignore day,is_wet,remark --output o.csv")
        assert cells_of("o.csv")[1] == ["2.5", "2024-01-31", "TRUE", " a "]


def test_row_numbers_count_the_dropped_rows(rows, frame, short_search):
    frame.loc[0, "site"] = None
    frame.loc[1, "ph"] = None
    frame.to_csv("samples.csv", index=False)
    usual = "samples.csv --ignore name --by site --select 3"
    assert "line 2 of 'site'" in rows(usual, status=1)
    assert "require: row 2 was dropped" in rows(f"{usual} --missing drop --require 2", status=1)

    text = rows(f"{usual} --missing impute --require 2 --output out.csv")
    assert "Dropped 1 of 30 rows. Missing values of features get their column's mean" in text
    assert text.splitlines()[2].split()[:2] == ["row", "2"]
    assert cells_of("out.csv")[1][::4] == ["", "s1"]


@pytest.mark.parametrize("labels", [["007", "010"], ["2024-01-31", "2024-02-01"]])
def test_a_group_has_the_label_that_the_file_spells(rows, frame, labels, short_search):
    frame.assign(site=labels * 15).to_csv("samples.csv", index=False)
    text = rows(f"{USUAL} --minimums {labels[0]}=5")
    assert text.count(f"{labels[0]}  stands for") == 5


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"depth": 4}, "they are constant: depth"),
        ({"number": range(30)}, "it numbers the rows"),
        ({"sample_id": np.arange(30) ** 2}, "'sample_id' may be an identifier"),
        ({"name": ["a", "b"] * 15}, "several rows share each of the names a, b"),
        ({"site": ["Bern", "bern"] * 15}, "'Bern' and 'bern' were read as two groups"),
        ({"ph": [1, 2] * 15, "salt": 0, "soil": 0}, "duplicate rows: 28 of 30"),
    ],
)
def test_a_doubtful_column_gets_a_note(rows, frame, change, note, short_search):
    frame.assign(**change).to_csv("samples.csv", index=False)
    assert note in rows(USUAL)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("samples.csv --id name", 2, "`--select` is required, unless there is a `--budget`"),
        ("samples.csv --select 3 --minimums 1", 2, "need `--by`"),
        ("samples.csv --select 3", 1, "column 'name': 30 levels in 30 rows identify rows"),
        (
            "samples.csv --id name --select 31",
            1,
            "31 rows are asked for, but the table has only 30",
        ),
        ("samples.csv --id nme --select 3", 1, "id: no column matches 'nme'; did you mean 'name'"),
        ("samples.csv --ignore name --select 3 --require s1", 1, "from 1 to 30"),
        ("samples.csv --id soil --ignore name --select 3 --require clay", 1, "names the rows"),
        (f"{USUAL} --require s99", 1, "no row is named 's99'"),
        (f"{USUAL} --minimums 2", 1, "add up to 6, but only 5"),
        (f"{USUAL} --minimums Bonn=2", 1, "no group has the label 'Bonn'"),
        (f"{USUAL} --output samples.csv", 1, "is the input"),
    ],
)
def test_a_mistake_is_named(rows, words, status, message):
    assert message in rows(words, status)


@pytest.mark.parametrize(("max_rows", "has_bound"), [(30, True), (29, False)])
def test_the_pipeline_gets_no_bound_from_a_sample(frame, monkeypatch, max_rows, has_bound):
    monkeypatch.setattr(preparation, "MAX_SEARCHED_ROWS", max_rows)
    monkeypatch.setattr(criteria.Diversity, "sample_size", 8)
    problem = Rows(source="samples.csv", select=2, id="name", objective="diversity")
    instance = problem.prepare(Inputs([Path("samples.csv")], print))
    assert np.isfinite(bound(instance.objective.build(), instance.matroid.build())) == has_bound
    assert ("within a sample" in instance.measure) != has_bound


def test_a_file_that_changes_during_the_work_is_not_quoted(frame):
    problem = Rows(source="samples.csv", select=1, id="name")
    instance = problem.prepare(Inputs([Path("samples.csv")], print))
    frame[::-1].to_csv("samples.csv", index=False)
    run = BestRun("greedy", [0], [1.0], np.inf, "")
    with pytest.raises(ValueError, match="has changed since it was read"):
        answer(instance, replace(run, improvement=improve(instance, run)))


@pytest.mark.parametrize("flags", ["--by site", "--ignore site,soil,salt --algorithms greedy,rrg"])
def test_the_figure_names_the_chosen_rows(rows, flags, short_search, frame):
    frame.assign(name="$" + frame.name + "_{$").to_csv("samples.csv", index=False)
    rows(f"samples.csv --id name --select 3 {flags} --figure map.svg --output out.csv")
    drawing = Path("map.svg").read_text("utf-8")
    assert all(name in drawing for name in pd.read_csv("out.csv").name)


def test_a_column_of_costs_keeps_the_rows_within_the_budget(frame, rows):
    priced = frame.assign(price=np.arange(30) % 5 + 1)
    priced.to_csv("samples.csv", index=False)
    words = "samples.csv --id name --costs price --budget 7"
    rows(f"{words} --output chosen.csv")
    chosen = pd.read_csv("chosen.csv")
    assert 2 <= len(chosen) <= chosen["price"].sum() <= 7

    priced.loc[3, "price"] = -2
    priced.to_csv("samples.csv", index=False)
    assert "line 5" in rows(words, status=1)


@pytest.mark.parametrize("searched_rows", [30, 20])
def test_the_file_of_nearest_rows_has_each_rows_nearest(frame, rows, monkeypatch, searched_rows):
    monkeypatch.setattr(preparation, "MAX_SEARCHED_ROWS", searched_rows)
    rows("samples.csv --id name --ignore soil,site --select 3 --nearest near.csv --output out.csv")
    points = frame.set_index("name")[["ph", "salt"]]
    points /= points.std()
    chosen = points.loc[pd.read_csv("out.csv")["name"]]
    expected = [((chosen - point) ** 2).sum(axis=1).idxmin() for _, point in points.iterrows()]

    nearest = pd.read_csv("near.csv")
    assert nearest["label"].tolist() == frame["name"].tolist()
    assert nearest["nearest_label"].tolist() == expected
    assert nearest["stands_for"].tolist() == [expected.count(name) for name in expected]
