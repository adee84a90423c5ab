"""docs/outputs.md names every table that a run writes, and every column."""

import re

from project import ROOT, SMALL, Project

PAGE = (ROOT / "docs/outputs.md").read_text("utf-8")
SWEPT_SETTINGS = {"instance_seed"}


def names_in(text):
    return set(re.findall(r"`([\w.]+)`", text))


def columns_described_for(table):
    """Return the names in the table's own section, and those that it takes from other sections."""
    sections = dict(re.findall(r"^#+ (.+)\n((?:[^#\n].*\n|\n)*)", PAGE, re.MULTILINE))
    names = names_in(sections[table]) | names_in(sections["Columns"])
    if "the columns of `trace.csv`" in " ".join(sections[table].split()):
        names |= names_in(sections["trace.csv"])
    return names


def test_every_table_and_column_is_described(tmp_path):
    project = Project(tmp_path)
    (project / "t.csv").write_text(
        "a,b,c\n" + "".join(f"{i % 7},{i % 5},{i**2}\n" for i in range(20))
    )
    table = {"problem": "table", "source": "t.csv", "select": 2}
    experiments = {
        "regression_partition": SMALL | {"sweep": {"instance_seed": [0, 1]}},
        "with_target": table | {"target": "c"},
        "without_target": table,
        "some_rows": table | {"problem": "rows"},
        "vertices": {"problem": "graph", "select": 2},
    }
    theory = {"instances": 1, "elements": 4}
    project.configure(experiments, seeds=1, algorithms=["greedy"], run=None, theory=theory).run()

    written = set()
    for name, path in project.outputs().items():
        if path.suffix != ".csv" or "/runs/" in name:
            continue
        written.add(path.name)
        columns = set(path.read_text("utf-8").splitlines()[0].split(",")) - SWEPT_SETTINGS
        if path.name == "chosen_rows.csv":
            columns -= {"a", "b", "c"}
        assert columns <= columns_described_for(path.name), name
    assert written == set(re.findall(r"^### (\w+\.csv)$", PAGE, re.MULTILINE))
