"""Rows of a sheet that sum up other rows, or give their units, and must not be fitted as data."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import fold, listing
from weaksub.problems.readers.gaps import MISSING
from weaksub.problems.readers.numbers import MARKS, is_number, number
from weaksub.problems.readers.sheet import Sheet

PLAIN = re.compile(
    r"((grand )?totals?|sum|summe|gesamt(ergebnis)?|mean|average|median|mittelwert|variance"
    r"|st(an)?d(ard)?\.? ?dev(iation|\.)?|stdev)( ?\(.*\))?:?"
)
SUBTOTAL = re.compile(r"(.+ )?(sub[- ]?totals?|zwischensumme|sous-total)\b.*")
# These may be names or levels, so the row's numbers decide.
POSSIBLE = re.compile(
    r"(.+ )?(totals?|sum|summe|gesamt|ergebnis|mean|avg|average|median|sd|std|stdev|deviation"
    r"|variance|count|anzahl|n|min(imum)?|max(imum)?)\b.{0,30}"
)
STATISTICS: list[Callable[..., Any]] = [np.sum, np.mean, np.median, np.std, np.var]
STATISTICS += [partial(np.std, ddof=1), partial(np.var, ddof=1)]
FOOT = 4  # a summary may have others, or a footnote, under it
MOST_SUSPECTS = 0.4  # of the rows: a word that is more common is a level


def complaints(sheet: Sheet, verbatim: set[str]) -> Iterator[tuple[int, str]]:
    """The line of each such row, and what to say of it."""
    rows = [cells for _, cells in sheet.rows]
    sample = rows[1 :: len(rows) // 20 + 1] or rows
    numeric = [
        2 * sum(is_number(row[i]) for row in sample) > len(sample) for i in range(len(rows[0]))
    ]
    units = [
        c for c, wanted in zip(rows[0], numeric, strict=False) if wanted and fold(c) not in MISSING
    ]
    if len(rows) > 2 and units and not any(map(is_number, rows[0])) and sum(numeric) > 1:
        yield sheet.rows[0][0], f"it holds units ({listing(units)}) and no data; remove it"

    places = [
        i
        for i, name in enumerate(sheet.header)
        if name not in verbatim and (i == 0 or not numeric[i])
    ]
    words = {c for i in places for c in {row[i] for row in rows} if isinstance(c, str)}
    words = {w for w in words if any(p.fullmatch(fold(w)) for p in (PLAIN, SUBTOTAL, POSSIBLE))}
    suspects = {
        r: (i, row[i]) for i in places[::-1] for r, row in enumerate(rows) if row[i] in words
    }
    checked = _verified(sheet, numeric, sorted(suspects)) if suspects else set()
    for r, (i, word) in sorted(suspects.items()):
        at_an_end = (r == 0 or r >= len(rows) - FOOT) and not any(rows[r][:i])
        alone = (
            at_an_end and PLAIN.fullmatch(fold(word)) and [row[i] for row in rows].count(word) == 1
        )
        if r in checked or alone or SUBTOTAL.fullmatch(fold(word)):
            advice = "remove it, or list its column under `categorical`"
            yield sheet.rows[r][0], f"'{word}' is a summary row; {advice}"


def _verified(sheet: Sheet, numeric: list[bool], suspects: list[int]) -> set[int]:
    """Those whose numbers are a statistic of all the other rows, or of the run above or below."""
    if len(suspects) > max(MOST_SUSPECTS * len(sheet.rows), 8) or len(suspects) > 2000:
        return set()
    found = set()
    for mark in MARKS:
        cells = [
            [number(c, mark) for c, n in zip(row, numeric, strict=False) if n]
            for _, row in sheet.rows
        ]
        table, data = np.array(cells), np.setdiff1d(range(len(cells)), suspects)
        runs = np.split(data, np.flatnonzero(np.diff(data) > 1) + 1)
        overall = _statistics(table[data], extremes=True)
        for r in suspects:
            above = sum(run[0] < r for run in runs if len(run))
            near = [
                s for run in runs[max(above - 1, 0) : above + 1] for s in _statistics(table[run])
            ]
            known = np.isfinite(table[r])
            # A cell may be rounded to the decimals that it shows.
            decimals = [len(f"{x:.6f}".rstrip("0").partition(".")[2]) for x in table[r][known]]
            slack = 0.51 * 10.0 ** -max(max(decimals, default=0), 1)
            if known.sum() > 1 and any(
                (abs(s - table[r])[known] <= slack).all() for s in overall + near
            ):
                found.add(r)
    return found


def _statistics(table: Floats, extremes: bool = False) -> list[Floats]:
    if len(table) < 2 or not table.size:
        return []
    masked = np.ma.masked_invalid(np.clip(table, -1e100, 1e100))
    functions = [np.ma.median if f is np.median else f for f in STATISTICS] + [np.ma.count]
    functions += [np.ma.min, np.ma.max] * (extremes and len(table) > 4)
    return [np.ma.filled(function(masked, axis=0), np.nan) for function in functions]


def bare_totals(lines: list[int], numbers: list[Floats]) -> Iterator[tuple[int, str]]:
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
