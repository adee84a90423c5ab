"""Guess which rows under a header are no data: second headers, summaries and footnotes."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.names import fold, listing
from weaksub.problems.readers.cells import text_of
from weaksub.problems.readers.guesses import Guess
from weaksub.problems.readers.missing import MISSING_MARKERS
from weaksub.problems.readers.numbers import is_number
from weaksub.problems.readers.sheet import Sheet
from weaksub.problems.readers.summaries import FOOT_ROWS, find_summary_rows
from weaksub.problems.readers.totals import ends_with_means, find_unlabelled_totals

SAMPLE_ROWS = 20  # About this many rows are examined to decide whether a column is numeric.
MAX_SHARE_OF_LONE_VALUES = 0.2  # In a column of categories, few values occur just once.
MIN_ROWS_FOR_SURE_TOTAL = 10  # Among fewer rows, one is the sum of the others too easily.


def by_their_words(sheet: Sheet, categorical: set[str]) -> list[Guess]:
    """Return the guesses that the raw cells allow. `categorical` columns hold no labels."""
    numeric_columns = _numeric_columns(sheet)
    guesses = _subheader(sheet, numeric_columns)
    for row, label in sorted(find_summary_rows(sheet, numeric_columns, categorical).items()):
        saw = f"{_place(sheet, row)}: '{label}' is a summary row; delete that row"
        guesses.append(Guess("summary", saw, "refuse", [row]))
    return guesses + _footnotes(sheet)


def without_values(sheet: Sheet, is_empty: Mask) -> list[Guess]:
    """Return the guess that rows are no data, if every one of their values would be imputed."""
    rows = np.flatnonzero(is_empty).tolist()
    if not rows or is_empty.all():
        return []
    places = listing(sheet.place(sheet.lines[row]) for row in rows)
    return [
        Guess("footnote", f"{sheet.name}: left out, as they have no values: {places}", "skip", rows)
    ]


def by_their_numbers(sheet: Sheet, columns: list[Floats], positions: Indices) -> list[Guess]:
    """Return guesses at summaries without a label. `positions` are the rows of the `columns`."""
    guesses = []
    for total in find_unlabelled_totals(columns):
        has_labels = len(_numeric_columns(sheet)) < sum(map(bool, sheet.header))
        # In a design of experiments, a row often has just what each earlier one has in one column.
        adds_up = any(np.count_nonzero(np.nan_to_num(column[:total])) > 1 for column in columns)
        saw = f"{_place(sheet, positions[total])} is the sum of the rows above"
        if adds_up and (has_labels or len(positions) >= MIN_ROWS_FOR_SURE_TOTAL):
            guesses.append(Guess("summary", f"{saw}; remove it", "refuse"))
        else:
            guesses.append(Guess("summary", f"{saw}; remove it if it is a total", "note"))
    if not guesses and ends_with_means(columns):
        saw = f"{_place(sheet, positions[-1])} is the mean of the rows above; remove it if no data"
        guesses.append(Guess("summary", saw, "note"))
    return guesses


def _place(sheet: Sheet, row: int) -> str:
    return f"{sheet.name}, {sheet.place(sheet.lines[row])}"


def _numeric_columns(sheet: Sheet) -> list[int]:
    """Return the columns in which more than half of an evenly spaced sample are numbers."""
    # The sample leaves out the first row, which may hold units, unless there is no other.
    step = len(sheet.lines) // SAMPLE_ROWS + 1
    numeric_columns = []
    for column in range(len(sheet.header)):
        cells = sheet.column(column)
        sample = cells[1::step] or cells
        if sum(is_number(cell) for cell in sample) > len(sample) / 2:
            numeric_columns.append(column)
    return numeric_columns


def _subheader(sheet: Sheet, numeric_columns: Collection[int]) -> list[Guess]:
    """Return a guess if the first row, which has no number, holds units or further names."""
    first_row = sheet.row(0)
    if len(sheet.lines) <= 2 or any(is_number(cell) for cell in first_row):
        return []
    cells = [first_row[column] for column in numeric_columns]
    units = [cell for cell in cells if fold(cell) not in MISSING_MARKERS]
    if units and len(numeric_columns) >= 2:
        saw = f"{_place(sheet, 0)}: it holds units ({listing(units)}) and no data; remove it"
        return [Guess("subheader", saw, "refuse", [0])]

    strangers = []
    for column, first_cell in enumerate(first_row):
        others = Counter(sheet.column(column)[1:])
        lone_values = sum(count == 1 for count in others.values())
        if first_cell and lone_values <= MAX_SHARE_OF_LONE_VALUES * others.total():
            if first_cell in others:
                return []
            strangers.append(f"'{first_cell}'")
    if len(strangers) < min(2, len(first_row)):
        return []
    saw = (
        f"{_place(sheet, 0)} may be a second header, as {listing(strangers, 3)} occur in no other "
        "row; remove it if so"
    )
    return [Guess("subheader", saw, "note")]


def _footnotes(sheet: Sheet) -> list[Guess]:
    """Return a guess for each of the last rows that holds just one text, unlike any other."""
    if len(sheet.header) < 3:  # Such a row would lack just one value.
        return []
    guesses = []
    first_column = Counter(sheet.column(0))
    for row in range(len(sheet.lines) - 1, max(len(sheet.lines) - 1 - FOOT_ROWS, 1), -1):
        text, *others = sheet.row(row)
        if any(cell != "" for cell in others) or is_number(text) or first_column[text] > 1:
            break
        saw = f"{_place(sheet, row)} was left out as a footnote: it has only '{text_of(text)[:40]}'"
        guesses.append(Guess("footnote", saw, "skip", [row]))
    return guesses[::-1]
