"""Test the reading of tables as people save them.

Most cases change the small table `CLEAN` in one way. The changed file must give the same instance
as `CLEAN`, or an error that names the place and the cause.
"""

import gzip
import re

import numpy as np
import openpyxl
import pytest

from weaksub.problems.base import Inputs
from weaksub.problems.readers import cells, text
from weaksub.problems.table.problem import Table
from weaksub.problems.table.record import record_of

CLEAN = """\
id,dose,größe,site,outcome
p1,0.5,1200,Köln,yes
p2,1.25,980,Bern,no
p3,-2,15300,Köln,no
p4,10.75,2400,Bern,yes
"""
# The design matrix of CLEAN, and the names of its columns.
X = [[0.5, 1200, 0, 1], [1.25, 980, 1, 0], [-2, 15300, 0, 1], [10.75, 2400, 1, 0]]
LABELS = ["dose", "größe", "site=Bern", "site=Köln"]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def thousands(table, form):
    """Rewrite each long number as `form`, whose groups are the thousands and the last digits."""
    return re.sub(r"(\d+)(\d{3})", form, table)


@pytest.fixture
def read(tmp_path):
    """Return a function that saves its `content` as a file, and reads the file as an instance.

    With a content of None, it reads the file that is already there. `read.notes` collects the
    reader's notes.
    """

    def read(content, **settings):
        path = tmp_path / "patients.csv"
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        problem = Table(**{"source": str(path), "target": "outcome", "ignore": ["id"]} | settings)
        return problem.prepare(Inputs([path], read.notes.append))

    read.notes = []
    return read


def assert_clean(instance):
    """Assert that `instance` is what the table CLEAN gives."""
    assert [label.casefold() for label in instance.labels] == [n.casefold() for n in LABELS]
    assert instance.objective.arguments["X"].tolist() == X
    assert instance.objective.arguments["y"].tolist() == [1, 0, 0, 1]
    assert instance.objective.function.endswith(":Logistic")


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "semicolons and decimal commas": GERMAN,
    "tabs": CLEAN.replace(",", "\t"),
    "Excel's sep line": "sep=;\n" + GERMAN,
    "thousands with commas": thousands(CLEAN, r'"\1,\2"'),
    "thousands with points": thousands(GERMAN, r"\1.\2"),
    "thousands with spaces": thousands(GERMAN, "\\1\u202f\\2"),
    "a code fence": f"```csv\n{CLEAN}```\n",
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "a title": 'Trial "B", by outcome\n\n' + CLEAN,
    "empty rows and columns": CLEAN.replace("\n", ",,\n,,,,,,\n\n"),
    "spaces": CLEAN.replace(",", " , "),
    "upper-case names": CLEAN.replace("id,dose", "ID,Dose").replace("outcome", "OUTCOME"),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "a target of mixed answers": CLEAN.replace("yes", "Yes", 1).replace(",no", ",N", 1),
    "a target of TRUE and FALSE": CLEAN.replace("yes", "TRUE").replace(",no", ",FALSE"),
    "a target of 1 and 0": CLEAN.replace("yes", "1").replace(",no", ",0"),
    "a comment of two lines": CLEAN.replace("p2", '"p2,\nwho moved"'),
    "a typographic minus": CLEAN.replace("-2", "−2"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(read, form):
    assert_clean(read(FORMS[form]))


def workbook(path, *titles):
    """Save a workbook that has CLEAN, under a line of title, on a sheet of each name."""
    book = openpyxl.Workbook()
    for title in titles:
        page = book.create_sheet(title)
        page.append(["A title"])
        for line in CLEAN.splitlines():
            page.append([float(c) if re.fullmatch(r"[-\d.]+", c) else c for c in line.split(",")])
    book.save(path)


def test_a_workbook(read, tmp_path):
    workbook(tmp_path / "patients.csv", "2025")
    assert_clean(read(None))
    workbook(tmp_path / "patients.csv", "2025", "2026")
    with pytest.raises(ValueError, match="in the sheets 2025, 2026; set `sheet`"):
        read(None)
    assert_clean(read(None, sheet=2026))


def test_another_code_page_must_be_named(read):
    russian = CLEAN.replace("größe", "рост").replace("ö", "o").encode("cp1251")
    with pytest.raises(ValueError, match=r"line 1: .*encoding: cp1251"):
        read(russian)
    assert read(russian, encoding="cp1251").labels[1] == "рост"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("1.25", "high"), "column 'dose', line 3: 'high' is not a number"),
        (CLEAN.replace("1.25", "<0.1"), "column 'dose', line 3: '<0.1' is not a number"),
        (CLEAN.replace("1.25", "inf"), "line 3: 'inf' is not a number"),
        (CLEAN.replace("1.25", "1e999"), "line 3: '1e999' is too large"),
        (CLEAN.replace("1.25", '"1,25"'), "line 3: '1,25' does not fit the decimal mark"),
        (CLEAN.replace("1.25", "5%"), "column 'dose': its numbers mix units"),
        (
            CLEAN.replace("1.25", "").replace("2400", "NA"),
            "2 missing values, at line 3 of 'dose', line 5 of 'größe'",
        ),
        (CLEAN.replace("größe", " Dose"), "name 'Dose' is repeated, in columns 2 and 3"),
        (CLEAN.replace("größe", ""), "column 3 has no name"),
        (CLEAN.replace("Köln", "Ulm", 1).replace("Bern", "Rom", 1), "'site': 4 levels in 4 rows"),
        (CLEAN.replace("Bern", "bern", 1), "line 5: 'Bern' is also spelt 'bern'"),
        (CLEAN.replace("1.25", "1,25"), "line 3: 6 cells under a header of 5"),
        (CLEAN.replace("p2", '"p2'), "line 3: a quote is out of place"),
        (CLEAN + "Total,10.5,19880,,\n", "line 6: 'Total' is a summary row"),
        (CLEAN.replace("outcome", "outcomes"), "no column 'outcome'; did you mean 'outcomes'"),
        (CLEAN.replace(",no", ",yes"), "the target 'outcome' is constant"),
        (CLEAN.splitlines()[0], "no rows under its header"),
        ("", "no header row"),
        (CLEAN + "Mean (n=4),2.6,4970,,\nSD,1,1,,\n", "line 6: 'Mean (n=4)' is a summary row"),
        ("id,a,outcome\np,1,1\nq,2,2\nr,5,4\n,8,7\n", "line 5 is the sum of the rows above"),
        (
            CLEAN.replace("p2", '"').replace("p3", '"'),
            "line 3: a quote is out of place (it joins 2",
        ),
        (CLEAN.replace("Bern", "#REF!", 1), "1 missing value, at line 3 of 'site'"),
        (CLEAN.encode().replace(b"p3", b"p\xe9"), "line 4: this is not valid UTF-8"),
        ("id;a;outcome\np;1.200;1\nq;980;2\n", "line 2: '1.200' may have decimals or thousands"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or encrypted Excel file"),
        (b"PK\x03\x04" + bytes(100), "not a readable xlsx workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], "damaged gzip file"),
    ],
    ids=lambda value: value if len(value) < 60 and isinstance(value, str) else "",
)
def test_what_is_ambiguous_or_wrong_is_named(read, content, cause):
    with pytest.raises(ValueError, match=rf"patients\.csv.*{re.escape(cause)}"):
        read(content)


@pytest.mark.parametrize(("mark", "value"), [(".", 1.2), (",", 1200)])
def test_the_decimal_mark_can_be_set(read, mark, value):
    instance = read("id;a;outcome\np;1.200;1\nq;980;2\n", decimal=mark)
    assert instance.objective.arguments["X"][0, 0] == value


def test_incomplete_rows_are_dropped_on_request_and_counted(read):
    assert_clean(read(CLEAN + "p5,,1,Ulm,no\np6,1,1,Ulm,n/a\n", missing="drop"))
    assert "Dropped 2 of 6 rows" in read.notes[0]


def test_groups_may_be_nested_and_cross_without_minimums(read):
    groups = {"all": ["site", "dose"], "place": ["site"]}
    instance = read(CLEAN, groups=groups, capacities={"all": 2})
    levels = [i for i, group in enumerate(record_of(instance).groups) if group == "place"]
    matroid, dose = instance.matroid.build(), instance.labels.index("dose")
    assert matroid.is_independent([dose, levels[0]])
    assert not matroid.is_independent(levels[:2])
    with pytest.raises(ValueError, match="groups that cross, as 'all' and 'body' do"):
        read(CLEAN, minimums=1, groups=groups | {"body": ["dose", "gr*"]})


def test_levels_belong_to_their_columns_group(read):
    instance = read(CLEAN, groups={"place": ["SITE"], "body": ["gr*", "dose"]}, require=["dose"])
    matroid = instance.matroid.build()
    assert instance.required == [0]
    assert [matroid.is_independent(S) for S in ([0, 2], [2, 3], [0, 1])] == [True, False, False]


def test_a_row_that_holds_the_targets_name_is_not_the_header(read):
    instance = read(",a,churn\n0,1.5,churn\n1,2,stay\n", target="churn", ignore=["column 1"])
    assert instance.objective.arguments["X"].tolist() == [[1.5], [2]]


@pytest.mark.parametrize(
    ("levels", "names", "positive"),
    [
        ("Yes No Y N", ["no", "yes"], [1, 0, 1, 0]),
        ("Present absent Present absent", ["Present", "absent"], [1, 0, 1, 0]),
        ("ja nein nein ja", ["ja", "nein"], [1, 0, 0, 1]),
        ("T N N T", ["N", "T"], [1, 0, 0, 1]),
    ],
)
def test_two_classes_in_words(read, levels, names, positive):
    instance = read("id,a,outcome\n" + "".join(f"p,{x},{x}\n" for x in levels.split()))
    assert instance.labels == [f"a={name}" for name in names]
    assert instance.objective.arguments["y"].tolist() == positive


def test_what_may_be_a_misreading_is_noted(read):
    read("id;n;a;outcome\np;0;1.234;1\n" + "".join(f"p;{i};0,5;{i % 3}\n" for i in range(1, 30)))
    assert "column 'n': it numbers the rows" in read.notes[0]
    assert "line 2: '1.234' was read as 1234" in read.notes[1]


@pytest.mark.parametrize(
    "stray", ["Bern.", "**Bern**", "<b>Bern</b>&nbsp;", "\x1b[32mBern\x1b[0m", "Bern\tmore"]
)
def test_stray_characters_around_a_level_are_noted(read, stray):
    read(CLEAN.replace("Bern", stray, 1))
    assert f"'{stray}' and 'Bern' were read as two levels" in read.notes[0]


def test_none_is_a_level_among_words_and_ambiguous_among_numbers(read):
    instance = read("id,rash,outcome\na,None,1\nb,Mild,2\nc,None,3\n")
    assert instance.labels == ["rash=Mild", "rash=None"]
    with pytest.raises(ValueError, match=r"line 3: 'None' .* empty the cell if it is missing"):
        read("id,children,outcome\na,2,1\nb,None,2\nc,1,3\n")


def test_numbers_can_be_categories(read):
    assert "größe=980" in read(CLEAN, categorical=["größe"]).labels


def test_the_model_follows_from_the_target(read):
    instance = read(CLEAN, target="dose")
    assert instance.objective.function.endswith(":LeastSquares")
    assert instance.objective.arguments["intercept"]
    np.testing.assert_array_equal(instance.objective.arguments["y"], [0.5, 1.25, -2, 10.75])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"groups": {"g": ["dosis"]}}, "groups.g: no column matches 'dosis'; did you mean 'dose'"),
        ({"ignore": ["idd"]}, "ignore: no column matches 'idd'"),
        ({"ignore": ["*"]}, "no column is left"),
        ({"require": ["dose", "größe"], "select": 1}, "require: dose, größe do not fit"),
        ({"target": "dose", "model": "logistic"}, "logistic regression needs two"),
    ],
)
def test_settings_that_do_not_fit_the_table_are_named(read, settings, cause):
    with pytest.raises(ValueError, match=cause):
        read(CLEAN, **settings)


def test_too_many_cells_or_bytes_are_refused(read, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 24)
    with pytest.raises(ValueError, match="limit of 24 cells"):
        read(CLEAN)
    monkeypatch.setattr(text, "MAX_BYTES", 10**6)
    with pytest.raises(ValueError, match="limit of 1 MB"):
        read(gzip.compress(bytes(2 * 10**6)))


# Two blocks of rows, each followed by a place for summary rows.
PARTS = "id,a,b,outcome\np,1,5,2\nq,2,3,4\n{}r,3,4,7\ns,4,1,8\nt,5,2,9\n{}"


@pytest.mark.parametrize(
    ("middle", "end", "lines"),
    [
        ("Subtotal,3,8,6\n", "Subtotal,12,7,24\n", [4, 8]),
        ("North total,3,8,6\n", "South total,12,7,24\n", [4, 8]),
        (",3,8,6\n", ",12,7,24\n", [4, 8]),
        ("Mean,1.5,4,3\n", "Mean,4,2.33,8\n", [4, 8]),
        ("", "Median,3,3,7\n", [7]),
        ("", "SD,1.58,1.58,2.92\nn,5,5,5\nMax,5,5,9\n", [7, 8, 9]),
        ("", "Count,5,5,5\n", [7]),
    ],
)
def test_rows_that_sum_up_others_are_refused_by_line(read, middle, end, lines):
    with pytest.raises(ValueError, match=r"summary row|sum of the rows") as refusal:
        read(PARTS.format(middle, end))
    assert list(map(int, re.findall(r"line (\d+)", str(refusal.value)))) == lines


def test_a_name_that_only_looks_like_a_summary_stays(read):
    instance = read(PARTS.format("Max,9,1,3\n", "Count Basie,2,2,6\n"))
    assert len(instance.objective.arguments["y"]) == 7
    fit = read(PARTS.format("", "")).objective.build()
    assert fit.coefficients([0])[0] == pytest.approx([1.8])


def test_levels_that_sound_like_summaries_stay(read, rng):
    words = rng.choice(["N", "S", "average", "subtotal gastrectomy", "total knee"], 300)
    rows = [f"p,{word},{rng.integers(2)},{rng.integers(2)}\n" for word in words]
    assert len(read("id,kind,a,outcome\n" + "".join(rows)).objective.arguments["y"]) == 300


def test_na_is_missing_among_codes_and_a_level_among_words(read):
    table = "id,site,outcome\np,{0},2\nq,{1},4\nr,NA,20\ns,{0},6.5\n"
    with pytest.raises(ValueError, match="1 missing value, at line 4 of 'site'"):
        read(table.format(1, 2), categorical=["site"])
    assert "site=NA" in read(table.format("ZA", "BW"), categorical=["site"]).labels
    assert "NA is kept as a level" in read.notes[0]


def test_dropping_says_which_column_is_to_blame(read):
    # The column "a" lacks its first value, and "remark" lacks its first eight.
    remarks = [""] * 8 + ["ok"] * 2
    rows = "".join(f"p,{i or ''},{remark},{i * i}\n" for i, remark in enumerate(remarks))
    read("id,a,remark,outcome\n" + rows, missing="drop")
    assert "(8 in 'remark', 1 in 'a')" in read.notes[0]
    assert "Dropped 8 of 10 rows; ignoring 'remark' would keep 9" in read.notes[0]


def test_the_row_labels_that_pandas_saves_are_skipped(read):
    assert read(",a,outcome\n0,1,2\n1,3,4\n2,2,7\n3,5,8\n", ignore=[]).labels == ["a"]
    assert "skipped as the rows' labels" in read.notes[0]


def test_both_unicode_forms_are_one_level(read):
    assert_clean(read(CLEAN.replace("Köln", "Ko\u0308ln", 1).replace("größe", "gro\u0308ße")))


def test_units_are_read_or_named(read):
    assert_clean(read(re.sub(r"(\d+),([KB])", r"\1 mm,\2", CLEAN)))
    assert "it was read as numbers, in mm" in read.notes[0]
    with pytest.raises(ValueError, match="'größe': its numbers mix units: mm, cm"):
        read(re.sub(r"(\d+),([KB])", r"\1 mm,\2", CLEAN).replace("980 mm", "98 cm"))
    with pytest.raises(ValueError, match=r"^[^\n]*line 2: it holds units \(mg, mm\)[^\n]*$"):
        read(CLEAN.replace("\n", "\n,mg,mm,,\n", 1))


def test_all_complaints_come_at_once(read):
    rows = "".join(f"p{i},2024-01-{i + 1:02},{i or ''},{i * i}\n" for i in range(12))
    with pytest.raises(ValueError, match=r"(?s)missing value.*'id'.*identify rows.*'day'.*a date"):
        read("id,day,a,outcome\n" + rows, ignore=[])


def test_a_target_of_three_words_is_multinomial(read):
    instance = read(CLEAN.replace(",no", ",maybe", 1))
    assert instance.objective.function.endswith(":Multinomial")
    assert record_of(instance).classes == ["maybe", "no", "yes"]


def test_settings_without_effect_are_noted(read):
    read(CLEAN, groups={"all": ["*"]}, select=3)
    read(CLEAN, capacities=2)
    assert any("`select` is 3, but the quotas allow only 1" in note for note in read.notes)
    assert any("`capacities` has no effect" in note for note in read.notes)
