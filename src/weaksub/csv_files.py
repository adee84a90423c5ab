"""Write and read the pipeline's CSV files of results, and name what several of them share.

A spreadsheet runs a cell as a formula if its text starts with a sign such as "=". Results quote
text from users' files, such as the names of columns, so opening them could run a stranger's
formula. To prevent that, such text is *guarded* when it is written: it gets a leading apostrophe.
Reading removes the apostrophe again.
"""

import csv
import re
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TextIO

Row = dict[str, Any]  # One row of a table, by column. None is an empty cell.

# The columns of ties.csv, which has a row for each step of each of greedy's paths through its ties.
TIE_COLUMNS = (
    *("experiment", "dataset", "algorithm", "path", "step"),
    *("element", "label", "value", "paths"),
)

# The columns of claims.csv, in which each row tests one of the paper's claims.
CLAIM_COLUMNS = (
    "claim",
    "experiment",
    "estimate",
    "low",
    "high",
    "verdict",
    "quantity",
    "runs",
    "dataset",
    "setting",
    "note",
    "scope",
    "instances",
    "agree",
    "coverage",
    "share_of_runs",
)

# A stand-in is made-up data that replaces a public data set which could not be fetched. In the
# column `dataset`, its name starts with this text.
STAND_IN_PREFIX = "stand-in"

# Matches the start of any text that must be guarded.
NEEDS_GUARD = re.compile(
    r"""
    (?! -[\d.]+ (e[+-]?\d+)? \Z )  # A negative number, such as "-1.5e-3", is harmless.
    '*          # Text like "'=1" is guarded too, or reading would remove its true apostrophe.
    \s*         # A spreadsheet may skip white space.
    [=+\-@\t\r] # The characters that can start a formula.
    """,
    re.VERBOSE,
)

# A sign before one number is harmless as well, however a user's file spells it: "-1,5", "+1.9%",
# "-$3.32" or "-5 kg". So are signs alone. Nothing in these can name a cell or call a function.
# `unguard` does not ask for this, since files of earlier versions have an apostrophe before them.
SIGNED_NUMBER = re.compile(
    r"""
    [+-]+
    | [+-] [ ]? [$€£¥₹]? [ ]? [\d.,][\d.,'’ \u00a0\u202f]* (?: [eE] [+-]? \d+ )?
      (?: [ \u00a0]? (?: [%‰$€£¥₹] | °? [^\W\d_]{1,4} ) )?
    """,
    re.VERBOSE,
)


def join_dataset_names(datasets: Iterable[str]) -> str:
    """Join the distinct names of data sets into the text of one cell.

    Stand-ins come first, so that the cell starts as a stand-in's does if any data is made up.

    >>> join_dataset_names(["diabetes", "stand-in: a cat", "diabetes"])
    'stand-in: a cat + diabetes'
    """
    names = list(dict.fromkeys(datasets))
    stand_ins = [name for name in names if name.startswith(STAND_IN_PREFIX)]
    real = [name for name in names if not name.startswith(STAND_IN_PREFIX)]
    return " + ".join(stand_ins + real)


def with_settings(row: Row, swept: Mapping[str, str]) -> Row:
    """Return the row with the swept settings. One that has a column's name gets "_setting".

    >>> with_settings({"size": 3}, {"size": "5", "noise": "1"})
    {'size': 3, 'size_setting': '5', 'noise': '1'}
    """
    return row | {f"{name}_setting" if name in row else name: swept[name] for name in swept}


def guard(cell: Any) -> Any:
    """Return `cell`, with a leading apostrophe if it is text that might be run as a formula.

    >>> guard("=1+1"), guard("-1.5"), guard(7)
    ("'=1+1", '-1.5', 7)
    """
    if isinstance(cell, str) and NEEDS_GUARD.match(cell) and not SIGNED_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def unguard(text: str) -> str:
    """Return `text` without the apostrophe that `guard` added, if it added one."""
    if text.startswith("'") and NEEDS_GUARD.match(text[1:]):
        return text[1:]
    return text


def write_rows(
    file: Path | TextIO, rows: Iterable[Mapping[str, Any]], columns: Iterable[str] | None = None
) -> None:
    """Write a CSV file with a header, and guard its names and cells.

    Each row maps the names of columns to values. A value that is absent or None gives an empty
    cell. `columns` says which columns are written, in which order. By default they are the keys
    of the first row, which must then exist.
    """
    if columns is None:
        # `rows` may be a generator, so the row that is taken from it must be put back.
        later_rows = iter(rows)
        first_row = next(later_rows)
        columns = first_row.keys()
        rows = chain([first_row], later_rows)
    header = list(columns)
    guarded_rows = ([guard(row.get(column)) for column in header] for row in rows)
    write_cells(file, chain([map(guard, header)], guarded_rows))


def write_cells(file: Path | TextIO, rows: Iterable[Iterable[Any]], delimiter: str = ",") -> None:
    """Write rows of cells that have been guarded already, and end each with a line feed."""
    if isinstance(file, Path):
        with file.open("w", encoding="utf-8", newline="") as stream:
            write_cells(stream, rows, delimiter)
        return
    # Older Pythons quote a cell with a carriage return only if that character is part of the
    # writer's line ending. So the writer keeps its CR LF, which is replaced afterwards.
    lines = SimpleNamespace(write=lambda line: file.write(line.removesuffix("\r\n") + "\n"))
    csv.writer(lines, delimiter=delimiter).writerows(rows)


def read_rows(path: Path | str) -> list[dict[str, str]]:
    """Return the rows of a file that `write_rows` wrote, each as a dict of unguarded text."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return [
            {column: unguard(text) for column, text in row.items()} for row in csv.DictReader(file)
        ]
