"""Rows of a sheet that sum up other rows, or give their units, and must not be fitted as data."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from itertools import compress, product
from typing import Any

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import fold, listing
from weaksub.problems.readers.gaps import MISSING
from weaksub.problems.readers.numbers import MARKS, is_number, number
from weaksub.problems.readers.sheet import Cell, Sheet

PLAIN = re.compile(
    r"((grand )?totals?|sum|summe|gesamt(ergebnis)?|mean|average|median|mittelwert|variance"
    r"|st(an)?d(ard)?\.? ?dev(iation|\.)?|stdev)( ?\(.*\))?:?"
)
SUBTOTAL = re.compile(r"(sub[- ]?totals?|zwischensumme|sous-total):?")
FOOT = 4  # a summary may have others, or a footnote, under it

# A word that holds one of these may as well be a name or a level, so its rows' numbers decide.
STATISTICS: dict[str, list[Any]] = {
    r"(sub)?totals?|sum|(zwischen)?summe|gesamt|ergebnis": [np.ma.sum],
    r"mean|avg|average|mittelwert": [np.ma.mean],
    r"median": [np.ma.median],
    r"sd|std|stdev|deviation": [np.ma.std, partial(np.ma.std, ddof=1)],
    r"var|variance": [np.ma.var, partial(np.ma.var, ddof=1)],
    r"n|count|anzahl": [np.ma.count],
    r"min|minimum": [np.ma.min],
    r"max|maximum": [np.ma.max],
}
NAMED = re.compile(rf"(?<![\w-])(?:{'|'.join(STATISTICS)})(?![\w-])")

Complaint = tuple[int, str]  # a line, and what to say of it


def complaints(sheet: Sheet, verbatim: set[str]) -> Iterator[Complaint]:
    rows = [cells for _, cells in sheet.rows]
    sample, columns = rows[1 :: len(rows) // 20 + 1] or rows, range(len(sheet.header))
    numeric = [i for i in columns if 2 * sum(is_number(row[i]) for row in sample) > len(sample)]
    units = [rows[0][i] for i in numeric if fold(rows[0][i]) not in MISSING]
    if len(rows) > 2 and len(numeric) > 1 and units and not any(map(is_number, rows[0])):
        yield sheet.rows[0][0], f"it holds units ({listing(units)}) and no data; remove it"

    suspects: dict[str, list[int]] = defaultdict(list)
    for i in columns:
        if sheet.header[i] not in verbatim and (i == 0 or i not in numeric):
            cells = [row[i] for row in rows]
            words = {c for c in set(cells) if isinstance(c, str) and _may_be_summary(fold(c))}
            for r in compress(range(len(rows)), map(words.__contains__, cells)):
                suspects[str(cells[r])].append(r)
    if not suspects:
        return
    runs = _Runs(rows, numeric, [r for own in suspects.values() for r in own])
    found = {
        r: word
        for word, own in suspects.items()
        if _plainly_summary(word, own, rows) or all(runs.summed_up_by(r, word) for r in own)
        for r in own
    }
    advice = "remove it, or list its column under `categorical`"
    for r, word in sorted(found.items()):
        yield sheet.rows[r][0], f"'{word}' is a summary row; {advice}"


def _may_be_summary(word: str) -> bool:
    return bool(PLAIN.fullmatch(word) or SUBTOTAL.fullmatch(word) or NAMED.search(word[:60]))


def _plainly_summary(word: str, own: list[int], rows: list[list[Cell]]) -> bool:
    at_an_end = own == [0] or own[0] >= len(rows) - FOOT
    leads = next(cell for cell in rows[own[0]] if cell != "") == word
    alone = len(own) == 1 and at_an_end and leads and PLAIN.fullmatch(fold(word))
    return bool(alone or SUBTOTAL.fullmatch(fold(word)))


class _Runs:
    """The rows that are beyond suspicion, as the suspects part them."""

    def __init__(self, rows: list[list[Cell]], numeric: list[int], suspects: list[int]) -> None:
        self.rows, self.numeric = rows, numeric
        self.data = np.setdiff1d(range(len(rows)), suspects)
        self.runs = np.split(self.data, np.flatnonzero(np.diff(self.data) > 1) + 1)
        self.table = cache(self._table)

    def _table(self, mark: str) -> Any:
        cells = [[number(row[i], mark) for i in self.numeric] for row in self.rows]
        return np.ma.masked_invalid(np.clip(cells, -1e100, 1e100))

    def summed_up_by(self, r: int, word: str) -> bool:
        """Whether the row is that statistic of the run above it, of the one below, or of all."""
        named = [
            f
            for key in STATISTICS
            if re.search(rf"\b({key})\b", fold(word))
            for f in STATISTICS[key]
        ]
        above = bisect(self.runs, r, key=lambda run: run[0]) if len(self.data) else 0
        for run, function, mark in product(
            [*self.runs[max(above - 1, 0) : above + 1], self.data], named, MARKS
        ):
            row = (table := self.table(mark))[r]
            extreme = function in (np.ma.min, np.ma.max)  # one of a few rows may well be that
            if row.count() > 1 and len(run) > (4 if extreme else 1):
                decimals = max(
                    len(f"{x:.6f}".rstrip("0").partition(".")[2]) for x in row.compressed()
                )
                if abs(function(table[run], axis=0) - row).max() <= 0.51 / 10 ** max(decimals, 1):
                    return True
        return False


def bare_totals(lines: list[int], numbers: list[Floats]) -> Iterator[Complaint]:
    """Rows that are the sum of those above in every column, as AutoSum leaves them."""
    if len(lines) <= 3 or len(numbers) < 2:
        return
    sums = np.nan_to_num(np.clip(np.column_stack(numbers), -1e100, 1e100))
    sums, table = sums.cumsum(axis=0), sums
    found, start, before = [], 0, 0.0
    while len(hits := _are_sums(table[start + 2 :], sums[start + 1 : -1] - before)):
        found.append(last := start + 2 + hits[0])
        start, before = last + 1, sums[last]
    whole = [len(lines) - 1] * len(_are_sums(table[-1:], sums[-2:-1]))
    for row in found if len(found) > 1 and found[-1] >= len(lines) - 2 else whole:
        yield lines[row], "is the sum of the rows above; remove it, or move it up if it is data"


def _are_sums(rows: Floats, sums: Floats) -> list[int]:
    return np.flatnonzero(
        ((rows != 0) & np.isclose(rows, sums, rtol=1e-6, atol=0)).all(axis=1)
    ).tolist()
