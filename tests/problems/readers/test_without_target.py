"""Tables that are read without the name of a target, and the built-in tables."""

import numpy as np
import openpyxl
import pytest
from sklearn import datasets

from weaksub.problems.readers.built_in import built_in_sheet, is_built_in
from weaksub.problems.readers.columns import read_columns
from weaksub.problems.readers.sheet import read_sheet


def read(tmp_path, text):
    path = tmp_path / "t.csv"
    path.write_text(text)
    notes = []
    return read_sheet(path, None, notes.append), notes


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\n1,2,3\n4,5,7\n",
        "a;b;c\n1,5;2,5;3,5\n4,5;5,5;7,5\n",
        "a\tb\tc\nx, y\t2\t3\nx, z\t5\t7\n",
        "Survey, second wave\na;b;c\n1,5;2;3\n4,5;5;7\n",
        "A title,,\nSource,WHO,\na,b,c\n1,2,3\n4,5,7\n",
        "a,b,c\nred,big,old\nblue,big,new\n",
        "a,b,c\n1,2\n4,5\n",
    ],
)
def test_the_header_is_found_by_its_shape(tmp_path, text):
    sheet, _ = read(tmp_path, text)
    assert sheet.header == ["a", "b", "c"]
    assert len(sheet.lines) == 2


def test_a_header_of_years_gets_a_note(tmp_path):
    sheet, notes = read(tmp_path, "country,2001,2002\nChad,1.5,2\nPeru,NA,NA\nFiji,3,4\n")
    assert sheet.header == ["country", "2001", "2002"]
    assert "although it holds numbers: 2001, 2002" in notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5,2\n1.5,3\n", "holds only numbers"),
        ("a b\n1 2\n3 4\n", "commas, semicolons or tabs"),
        ("", "empty"),
    ],
)
def test_a_file_without_a_header_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, text)


def test_a_workbook_with_two_tables_needs_the_sheet(tmp_path):
    workbook = openpyxl.Workbook()
    for worksheet in (workbook.active, workbook.create_sheet("Second")):
        worksheet.append([worksheet.title, "b"])
        worksheet.append([1, 2])
    path = tmp_path / "t.xlsx"
    workbook.save(path)
    with pytest.raises(ValueError, match="set `sheet`"):
        read_sheet(path, None, print)
    assert read_sheet(path, None, print, sheet="second").header == ["Second", "b"]


def test_gaps_stay_for_imputing_when_no_column_has_a_role(tmp_path):
    sheet, _ = read(tmp_path, "a,b\n1,\n2,5\n4,6\n")
    table = read_columns(sheet, {}, print, missing="impute")
    np.testing.assert_array_equal(table.features["b"], [np.nan, 5, 6])


@pytest.mark.parametrize(
    ("name", "label", "first"),
    [("digits", "digit", 0), ("iris", "species", "setosa"), ("wine", "cultivar", "class_0")],
)
def test_built_in_tables_are_those_of_scikit_learn(name, label, first):
    table = read_columns(built_in_sheet(name), {"target": label}, print)
    expected = getattr(datasets, f"load_{name}")()
    np.testing.assert_array_equal(np.column_stack(list(table.features.values())), expected.data)
    assert table.roles["target"].values[0] == first


def test_a_file_of_the_same_name_wins_except_for_diabetes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert is_built_in("wine")
    for name in ("wine", "diabetes"):
        (tmp_path / name).write_text("a,b\n1,2\n")
    assert not is_built_in("wine")
    assert is_built_in("diabetes")
