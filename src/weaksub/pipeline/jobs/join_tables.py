"""Join one kind of table, such as the summary, over all the experiments in a working folder."""

from pathlib import Path

from weaksub.csv_files import read_rows, write_rows
from weaksub.pipeline.jobs.flags import Output


def main(tables: list[Path], keep: dict[str, str], columns: list[str], joined: Output) -> None:
    """Write the rows of all the tables, under the union of their columns.

    Parameters
    ----------
    tables
        The tables of this config's experiments.
    keep
        EXPERIMENT=FILE for each experiment that another config left here.
    columns
        Columns that come first, and are there even if no row is.
    joined
        The joined table.
    """
    earlier_rows = read_rows(joined) if joined.exists() else []
    rows = [row for table in tables for row in read_rows(table)]
    for experiment, file in keep.items():
        if Path(file).exists():
            rows += read_rows(file)
        else:  # Version 1 kept an experiment's claims only in the joined table.
            rows += [row for row in earlier_rows if row.get("experiment") == experiment]

    header = dict.fromkeys(columns)
    for row in rows:
        header |= dict.fromkeys(row)
    write_rows(joined, rows, header)
