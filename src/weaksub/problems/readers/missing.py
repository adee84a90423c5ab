"""Find the missing values of a table, and apply the user's setting `missing` to them.

That setting, called the *policy* here, is one of:

- "refuse": any missing value is an error.
- "drop": every row with a missing value is dropped.
- "impute": missing values of features stay, to be filled in when a model is fitted. A row is still
  dropped if it lacks a value in an *essential* column: the target, the sample weights, or the
  column that forms the folds of cross-validation. These are never filled in.

Throughout, `masks` maps a column's name to an array that is true where the column lacks a value.
"""

import re

import numpy as np

from weaksub.arrays import Mask
from weaksub.names import listing
from weaksub.notes import Note
from weaksub.problems.readers.cells import StoredType
from weaksub.problems.readers.numbers import is_number
from weaksub.problems.readers.sheet import Sheet
from weaksub.setting_names import setting

# The texts, in lower case, that stand for a missing value.
PLACEHOLDERS = {"", "na", "n/a", "nan", "<na>", "null", "?", "-", "–", "—", "."}
SPREADSHEET_ERRORS = {
    *("#n/a", "#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!", "#spill!", "#calc!"),
    *("#field!", "#blocked!", "#connect!", "#busy!", "#unknown!", "#python!", "#getting_data"),
    *("#nv", "#bezug!", "#wert!", "#zahl!"),  # German.
}
MISSING_MARKERS = PLACEHOLDERS | SPREADSHEET_ERRORS

DASHES = {"-", "–", "—"}
PLUS_SIGNS = re.compile(r"\(?(\++|±|\+/-)\)?")  # Beside one of these, a dash is a minus.

MAX_COLUMNS_LISTED = 20  # In a message that counts the missing values of each column.


def find_missing(sheet: Sheet, position: int, is_categorical: bool, note: Note) -> Mask:
    """Return an array that is true where the column at `position` lacks a value.

    `is_categorical` says whether the user listed the column under `categorical`. In such a column,
    a marker among words is kept as a level: beside "ZA" and "BW", "NA" is Namibia. The same holds
    for all the text of a Parquet or Arrow file, which marks missing values in a way of its own.
    The user gets a note of either. An empty cell is always missing.
    """
    cells = sheet.column(position)
    distinct = set(cells)
    markers = {
        cell for cell in distinct if isinstance(cell, str) and cell.lower() in MISSING_MARKERS
    }
    if markers & DASHES and any(PLUS_SIGNS.fullmatch(str(cell)) for cell in distinct):
        markers -= DASHES
    written_markers = markers - {""}
    if written_markers:
        is_stored_as_text = sheet.types[position] is StoredType.TEXT
        is_among_words = is_categorical and not all(map(is_number, distinct - markers))
        if is_stored_as_text or is_among_words:
            note(
                f"{sheet.name}, column '{sheet.header[position]}': "
                f"{listing(sorted(written_markers))} is kept as a level, and is no missing value"
            )
            markers -= written_markers
    if not markers:
        return np.zeros(len(cells), dtype=bool)
    return np.array([cell in markers for cell in cells])


def rows_to_keep(
    sheet: Sheet, masks: dict[str, Mask], essential: set[str], policy: str, note: Note
) -> Mask:
    """Return an array that is true for the rows that the policy keeps, and note what was done.

    `essential` holds the names of the essential columns. Raise ValueError if a value is missing
    and the policy is "refuse", or if no row would be left.
    """
    incomplete = {name: mask for name, mask in masks.items() if mask.any()}
    if not incomplete:
        return np.ones(len(sheet.lines), dtype=bool)

    description = f"{sheet.name}: {_describe_missing(incomplete, sheet)}"
    if sheet.is_workbook:
        description += " (a formula counts as missing if no spreadsheet has calculated it)"

    if policy == "refuse":
        if essential.issuperset(incomplete):
            remedies = f"or set {setting('missing', 'drop')}"
        else:
            remedies = f"ignore the column, or set {setting('missing', 'drop')} or `impute`"
        raise ValueError(f"{description}. Fill them, {remedies}")

    if policy == "drop":
        must_be_complete = masks
    else:
        must_be_complete = {name: mask for name, mask in masks.items() if name in essential}
    dropped = np.zeros(len(sheet.lines), dtype=bool)
    for mask in must_be_complete.values():
        dropped |= mask
    advice = _advise_ignoring(must_be_complete, essential)
    if dropped.all():
        raise ValueError(f"{description}. No row is complete{advice}")

    sentences = [description]
    if dropped.any():
        sentences.append(f"Dropped {dropped.sum():,} of {len(dropped):,} rows{advice}")
    if policy == "impute":
        sentences.append("Missing values of features get the training rows' mean")
    note(". ".join(sentences))
    return ~dropped


def _describe_missing(masks: dict[str, Mask], sheet: Sheet) -> str:
    """Return a phrase that says how many values are missing, and where.

    Every column in `masks` has a missing value. If none has more than one, the phrase names their
    places. Otherwise it gives the columns' counts, the largest first, and only the first place:
    "3 missing values (2 in 'b', 1 in 'a'), the first at line 2 of 'a'".
    """
    counts = {name: int(mask.sum()) for name, mask in masks.items()}
    total = sum(counts.values())
    noun = "missing values" if total > 1 else "missing value"

    first_places = sorted((sheet.lines[mask.argmax()], name) for name, mask in masks.items())
    places = [f"{sheet.place(line)} of '{name}'" for line, name in first_places]
    if total == len(places):
        return f"{total:,} {noun}, at {listing(places)}"

    largest_first = sorted(counts, key=lambda name: -counts[name])
    tallies = [f"{counts[name]:,} in {name!r}" for name in largest_first]
    return f"{total:,} {noun} ({listing(tallies, MAX_COLUMNS_LISTED)}), the first at {places[0]}"


def _advise_ignoring(masks: dict[str, Mask], essential: set[str]) -> str:
    """Return a clause that names the column which, if ignored, would save the most rows.

    `masks` holds the columns whose missing values cause rows to be dropped. An essential column
    cannot be ignored. Return "" if ignoring a single column would save no row.
    """
    if not masks:
        return ""
    missing_per_row = np.sum(list(masks.values()), axis=0)
    kept_now = int((missing_per_row == 0).sum())

    kept_without = {}
    for name, mask in masks.items():
        if name not in essential:
            missing_elsewhere = missing_per_row - mask
            kept_without[name] = int((missing_elsewhere == 0).sum())
    if not kept_without:
        return ""

    best_to_ignore = max(kept_without, key=lambda name: kept_without[name])
    if kept_without[best_to_ignore] == kept_now:
        return ""
    return f"; ignoring '{best_to_ignore}' would keep {kept_without[best_to_ignore]:,}"
