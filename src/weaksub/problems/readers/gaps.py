"""Missing cells: which they are, and what to say of them."""

import numpy as np

from weaksub.arrays import Mask
from weaksub.names import listing
from weaksub.problems.readers.numbers import is_number
from weaksub.problems.readers.sheet import Cell
from weaksub.problems.readers.text import Note

MISSING = {"", "na", "n/a", "nan", "<na>", "null", "?", "-", "–", "—", "."}
MISSING |= {"#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!"}


def find_gaps(name: str, cells: list[Cell], verbatim: bool, note: Note) -> Mask:
    """In a column of words that is taken verbatim, NA may be Namibia."""
    distinct = set(cells)
    marks = {cell for cell in distinct if isinstance(cell, str) and cell.lower() in MISSING}
    if verbatim and marks - {""} and not all(map(is_number, distinct - marks)):
        note(f"column '{name}': {listing(sorted(marks - {''}))} is kept as a level, and is no gap")
        marks &= {""}
    return (
        np.array([cell in marks for cell in cells]) if marks else np.zeros(len(cells), dtype=bool)
    )


def describe_gaps(gaps: dict[str, Mask], lines: list[int]) -> str:
    """The first few places, and each column's count, the worst first."""
    counts = {name: int(mask.sum()) for name, mask in gaps.items() if mask.any()}
    total, worst = sum(counts.values()), sorted(counts, key=lambda name: -counts[name])
    first = sorted((lines[gaps[name].argmax()], name) for name in counts)
    places = listing(f"line {line} of '{name}'" for line, name in first)
    each = f" and later ({listing((f'{counts[n]:,} in {n!r}' for n in worst), 20)})"
    return f"{total:,} missing value{'s' * (total > 1)}, at {places}{each * (total > len(counts))}"


def spared_by_ignoring(gaps: dict[str, Mask], optional: list[str]) -> str:
    """The one column whose absence would keep the most rows."""
    each_row = np.sum(list(gaps.values()), axis=0)
    kept = {name: int((each_row == gaps[name]).sum()) for name in optional}
    worst = max(kept, key=lambda name: kept[name], default="")
    if not worst or kept[worst] == (each_row == 0).sum():
        return ""
    return f"; ignoring '{worst}' would keep {kept[worst]:,}"
