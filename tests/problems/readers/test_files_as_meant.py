"""Files that are easy to misread, or to refuse wrongly, as the two commands read them."""

import csv
import datetime as dt
import re
import sys
import uuid
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.styles import Font

from weaksub.cli.main import main
from weaksub.csv_files import guard
from weaksub.problems.readers.columns import read_columns
from weaksub.problems.readers.sheet import read_sheet
from weaksub.problems.table.special_columns import read_times


@pytest.fixture
def rows(tmp_path, monkeypatch, capsys):
    """Run `weaksub rows` on a file, or on text whose lines are parted by " / "."""
    monkeypatch.chdir(tmp_path)

    def run(table, flags, fails=False):
        if not (tmp_path / table[:50].replace("/", "")).exists():
            (tmp_path / "t.csv").write_text(table.replace(" / ", "\n"))
            table = "t.csv"
        monkeypatch.setattr(sys, "argv", ["weaksub", "rows", table, *flags.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        said = "".join(capsys.readouterr())
        assert bool(stop.value.code) == fails, said
        return said

    return run


def written(name="o.csv"):
    with open(name, newline="") as file:  # noqa: PTH123
        return list(csv.DictReader(file))


def test_groups_are_compared_as_typed(rows):
    table = "plot,x / 1.1,1 / 1.1,2 / 1.10,2.2 / 1.10,2.5 / 1.10,3 / 1.2,7 / 1.2,9"
    said = rows(table, "--by plot --minimums 1 --select 3 --output o.csv")
    assert sorted(row["plot"] for row in written()) == ["1.1", "1.10", "1.2"]
    assert "'1.1' and '1.10' were read as two groups" in said


@pytest.mark.parametrize("role", ["by", "cv_groups"])
@pytest.mark.parametrize(
    "ids",
    [
        pa.array([Decimal(10**17 + i) for i in range(20)], pa.decimal128(38, 0)),
        pa.array([uuid.UUID(int=i).bytes for i in range(20)], pa.uuid()),
    ],
)
def test_long_ids_stay_apart(tmp_path, role, ids):
    pq.write_table(pa.table({"id": ids, "x": np.arange(20.0) ** 2}), tmp_path / "t")
    table = read_columns(read_sheet(tmp_path / "t", None, print), {role: "id"}, print)
    assert len(set(table.roles[role].values)) == 20


@pytest.mark.parametrize(
    ("last", "note"),
    [("Source: notebook", "left out as a footnote"), ("E,NA,NA / F,1,7", "have no values: line 6")],
)
def test_a_row_without_values_is_left_out(rows, last, note):
    table = f"name,a,b / A,1,9 / B,2,1 / C,8,2 / D,9,8 / {last}"
    flags = "--id name --select 1 --missing impute --output o.csv"
    assert note in rows(table, flags)
    assert written()[0]["a"].isdigit()
    rows(table, f"{flags} --overrule footnote")
    assert not written()[0]["a"].isdigit()


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("a,b / 1,9 / 2,1 / 8,2 / 9,9 / 5,5.25", "line 6 is the mean of the rows above"),
        ("a,b / 0,0 / 50,0 / 0,30 / 50,30", "line 5 is the sum of the rows above"),
        ("run,a,b / p,0,0 / q,50,0 / p,0,30 / q,50,30", "line 5 is the sum of the rows above"),
        ("Q1,Q2 / How?,And? / yes,no / no,no / yes,yes / no,yes", "may be a second header"),
        ("900.0,902.5,905.0 / 1,5,2 / 4,2,2 / 1,1,7", "was read as the header"),
        ("x / 1 / 5 / 9", "2 rows"),
        ("x / 1,5 / 5 / 9,25", "2 rows"),
        ("a,test / 1,+ / 5,- / 9,- / 2,+", "read as categories: test"),
        ("a,b / 1,#SPILL! / 5,#NULL! / 9,2 / 2,3 / 4,#CALC!", "3 missing values"),
    ],
)
def test_weak_evidence_gets_an_answer_and_a_note(rows, table, note):
    assert note in rows(table, "--select 2 --missing drop")


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ("n,a,b / p,1,60 / q,2,80 / p,5,70 / q,8,210", "summary"),
        ("n,a,b / p,1,60 / p,2,80 / p,5,70 / Total,8,21", "summary"),
        ("0.5,7.1,2 / 1,5,2 / 4,2,2 / 1,1,7", "header"),
    ],
)
def test_a_refusal_says_how_to_overrule_it(rows, table, kind):
    assert f"--overrule {kind}" in rows(table, "--select 2", fails=True)
    rows(table, f"--select 2 --overrule {kind}")


def test_what_cannot_be_a_formula_is_copied_as_it_is(rows):
    table = "a,b,c / -0.5%,-$3.32,- / +1.9%,$1.00,+ / 2.5%,-$8.10,+"
    rows(table, "--select 3 --output o.csv")
    assert sorted(",".join(row.values()) for row in written()) == sorted(table.split(" / ")[1:])
    rows("o.csv", "--select 2")
    for formula in "-1+A1", "+SUM(1)", "-2+3|cmd", "-A1", "@x", "=1":
        assert guard(formula) == f"'{formula}"


def test_parquet_keeps_late_dates_and_an_index(rows):
    dates = pa.array([dt.datetime(9999, 12, 31)] * 3, pa.timestamp("us"))
    table = pa.table({"x": [1.0, 5, 9], "end": dates})
    pq.write_table(table, "spark", use_deprecated_int96_timestamps=True, store_schema=False)
    rows("spark", "--select 1 --ignore end --output o.csv")
    assert written()[0]["end"].startswith("9999-12-31")

    pq.write_table(table.set_column(1, "end", pa.array([10**9] * 3, pa.date32())), "far")
    rows("far", "--select 1 --ignore end")

    index = pd.RangeIndex(7, 10, name="sample")
    pd.DataFrame({"x": [1.0, 5, 9]}, index=index).to_parquet("indexed")
    rows("indexed", "--select 1 --id sample --output o.csv")
    assert written() == [{"x": "5.0", "sample": "8"}]


def test_times_of_day_have_an_order():
    assert read_times("t", ["10:05", "9:30", "09:30:01", "1:00 PM"]).tolist() == [2, 0, 1, 3]
    with pytest.raises(ValueError, match="9:30"):
        read_times("t", ["2024-01-31", "9:30"])


def workbook(lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    return book, book.active


def test_a_workbook_is_read_as_it_is_shown_or_with_a_note(rows):
    book, sheet = workbook([["site", "x"], ["Ulm_x000D_", 1], ["Ulm", 2], ["Bern", 4], [None, 7]])
    sheet.append([None, 9])
    sheet.merge_cells("A4:A6")
    sheet.row_dimensions[3].hidden = True
    sheet["XFD1"].font = Font(bold=True)
    sheet.sheet_state = "hidden"
    book.active = book.create_sheet("empty")
    book.save("t.xlsx")
    said = rows("t.xlsx", "--by site --minimums 1 --select 2 --output o.csv")
    assert "the sheet is hidden" in said
    assert "hidden or filtered rows were used too, 1 of them" in said
    assert written()[0] == {"site": "Bern", "x": "7"}


def test_formulas_that_were_never_calculated_are_refused(rows):
    book, _ = workbook([["x", "twice"], *([x, f"=A{x}*2"] for x in (2, 3, 4))])
    book.save("empty.xlsx")
    with zipfile.ZipFile("empty.xlsx") as old, zipfile.ZipFile("t.xlsx", "w") as new:
        for name in old.namelist():  # XlsxWriter stores 0 where openpyxl stores nothing.
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    assert "open the file in a spreadsheet, and save it" in rows("t.xlsx", "--select 1", fails=True)
    rows("t.xlsx", "--select 1 --ignore twice")
