"""Write one of the tables that a problem adds to its answer, such as coefficients.csv.

Beside selection.csv, which every answer has, a kind of problem may declare tables of its own. A
Snakemake rule cannot have different outputs for different problems. So the job `select_best` saves
the rows of all those tables in one JSON file, and this job runs once for each table, to copy its
rows into a CSV file.
"""

import json
from pathlib import Path

from weaksub.csv_files import write_rows
from weaksub.pipeline.answering import columns_of
from weaksub.pipeline.jobs.flags import Output


def main(tables: Path, answer_table: str, answer_columns: list[str], table: Output) -> None:
    """Write the table. An answer may leave a declared table empty, which gives only the header.

    Parameters
    ----------
    tables
        The JSON file that select_best wrote.
    answer_table
        The name of the table to copy.
    answer_columns
        The names of its columns, in order.
    table
        The CSV file to write.
    """
    rows = json.loads(tables.read_text()).get(answer_table, [])
    write_rows(table, rows, columns_of(answer_table, answer_columns, rows))
