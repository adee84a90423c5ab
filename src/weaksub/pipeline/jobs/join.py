"""All experiments' summaries in one table."""

from pathlib import Path

from weaksub.pipeline import layout
from weaksub.pipeline.tables.files import read_rows, write_rows


def main(output: Path, order: list[str]) -> None:
    rows = [row for name in order for row in read_rows(layout.SUMMARY.format(experiment=name))]
    write_rows(output, rows, dict.fromkeys(column for row in rows for column in row))
