"""`weaksub rows`: choose the best rows of a table, with quotas for groups of rows."""

import io

from weaksub.cli.answering import Outcome
from weaksub.cli.question import Question, TableOutput
from weaksub.csv_files import guard, write_cells, write_rows
from weaksub.problems.rows.answer import nearest_rows
from weaksub.problems.rows.record import file_of

DESCRIPTION = """\
Choose the rows of a table that best stand for all the others, that lie far apart, or that make the
best design of an experiment. The answer says how many rows each stands for, how random rows
compare, and how close the set is proven to be to the best one. Swaps improve the set that the
algorithms find. Nothing is written unless you ask for it."""

EXAMPLES = """\
examples:
  weaksub rows iris --select 6 --by species --minimums 2
  weaksub rows samples.parquet --select 20 --id barcode --by site --minimums 3 --output lab.csv
  weaksub rows recipes.xlsx --select 12 --objective design --require 4,17 --figure design.png"""


def like_the_input(outcome: Outcome) -> str:
    """Return the chosen rows as CSV, with just the input's columns, under its header."""
    file = file_of(outcome.instance)
    rows = [file.header]
    for row in outcome.report.tables["chosen_rows"]:
        rows.append([cell for column, cell in row.items() if column not in ("experiment", "step")])
    text = io.StringIO()
    # A spreadsheet that has saved semicolons expects them again.
    delimiter = ";" if file.delimiter == ";" else ","
    write_cells(text, (map(guard, row) for row in rows), delimiter)
    return text.getvalue()


def with_nearest(outcome: Outcome) -> str:
    """Return each row's nearest chosen row as CSV."""
    text = io.StringIO()
    write_rows(text, nearest_rows(outcome.instance, outcome.best.improvement))
    return text.getvalue()


QUESTION = Question(
    name="rows",
    problem="rows",
    usage="FILE --select N [--by COLUMN] [flags]",
    description=DESCRIPTION,
    examples=EXAMPLES,
    defaults={"algorithms": ["greedy"], "seeds": 1},
    tables={
        "--output": TableOutput(
            like_the_input,
            "Write the chosen rows to a CSV file, with all their columns, in the order chosen.",
        ),
        "--nearest": TableOutput(
            with_nearest,
            "Write a CSV file with each row's nearest chosen row, and how many that stands for.",
        ),
    },
)
