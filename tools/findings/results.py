"""Reads the pipeline's tables, and words their numbers for the page."""

from pathlib import Path
from typing import Any

import pandas as pd

from weaksub.csv_files import STAND_IN_PREFIX

Table = list[list[str]]  # A header, and then the rows.

PAPERS_ALGORITHMS = {"random": "random", "rrg": "RRG", "greedy": "greedy"}


def read_rows(file: Path, **wanted: Any) -> pd.DataFrame:
    """Return the rows of a table that have the wanted values. Refuse a stand-in, and no rows."""
    table = pd.read_csv(file)
    if "dataset" in table and table["dataset"].str.startswith(STAND_IN_PREFIX).any():
        raise ValueError(f"{file} comes from a stand-in")
    for column, value in wanted.items():
        table = table[table[column] == value]
    if table.empty:
        raise ValueError(f"{file} has no rows with {wanted}")
    return table


def number(value: float, form: str) -> str:
    """Return a number in the given format, with a typographic minus."""
    return format(value, form).replace("-", "−")


def with_interval(claim: "pd.Series[Any]", form: str) -> str:
    """Return a claim's estimate, followed by its interval."""
    estimate, low, high = (number(claim[end], form) for end in ("estimate", "low", "high"))
    return f"{estimate} ({low}, {high})"
