"""Rows of a sheet that are not observations: summaries, and rows with gaps."""

import re

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import fold, listing
from weaksub.problems.readers.sheet import Cell, Sheet
from weaksub.problems.readers.text import Note

MISSING = {"", "na", "n/a", "nan", "<na>", "null", "?", "-", "–", "—", "."}
MISSING |= {"#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!"}
SUMMARY = re.compile(r"((grand )?totals?|sum|summe|gesamt(ergebnis)?|mean|average)( ?\(.*\))?:?")
FOOT = 4  # a summary may have others, or a footnote, under it


def refuse_named_summary(sheet: Sheet, verbatim: set[str]) -> None:
    for line, cells in [sheet.rows[0], *sheet.rows[-FOOT:]]:
        at, first = next((i, cell) for i, cell in enumerate(cells) if cell != "")
        if sheet.header[at] in verbatim or not SUMMARY.fullmatch(fold(first)):
            continue
        if sum(row[at] == first for _, row in sheet.rows) == 1:
            raise ValueError(
                f"{sheet.name}, line {line}: '{first}' is a summary row; remove it, "
                "or list its column under `categorical`"
            )


def refuse_bare_total(sheet: Sheet, lines: list[int], numbers: list[Floats]) -> None:
    """A last row that is the sum of the others in every column, as AutoSum leaves one."""
    sums = [c[-1] != 0 and np.isclose(c[-1], c[:-1].sum(), rtol=1e-6, atol=0) for c in numbers]
    if len(lines) > 3 and len(sums) > 1 and all(sums):
        raise ValueError(
            f"{sheet.name}, line {lines[-1]} is the sum of the rows above; "
            "remove it, or move it up if it is data"
        )


def complete_rows(
    sheet: Sheet, cells: dict[str, list[Cell]], verbatim: set[str], drop: bool, note: Note
) -> tuple[list[int], dict[str, list[Cell]]]:
    lines = [line for line, _ in sheet.rows]
    gaps = []
    for name, column in cells.items():
        missing = {""} if name in verbatim else MISSING
        gaps += [
            (i, name) for i, c in enumerate(column) if isinstance(c, str) and c.lower() in missing
        ]
    if not gaps:
        return lines, cells
    places = listing(f"line {lines[i]} of '{name}'" for i, name in sorted(gaps))
    found = f"{sheet.name}: {len(gaps):,} missing value{'s' * (len(gaps) > 1)}, at {places}"
    if not sheet.delimiter:
        found += " (a formula counts as missing if no spreadsheet has calculated it)"
    if not drop:
        raise ValueError(f"{found}. Fill them, ignore the column, or set `missing: drop`")
    kept = sorted(set(range(len(lines))) - {i for i, _ in gaps})
    if not kept:
        raise ValueError(f"{found}. No row is complete")
    note(f"{found}. Dropped {len(lines) - len(kept):,} of {len(lines):,} rows")
    return [lines[i] for i in kept], {n: [column[i] for i in kept] for n, column in cells.items()}
