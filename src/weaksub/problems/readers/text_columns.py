"""Read a column whose cells are not all numbers: as numbers with a unit, or as categories.

A column of categories is returned as a list of texts. Its *levels* are its distinct texts. Each
level later becomes a feature, so a column of prices with one typing error, or a column of names,
would give hundreds of meaningless features. Such columns are refused here. A user who does mean
them as categories lists them under `categorical`, and then they never reach this module.

The *decimal mark* is the character before a number's decimals. Throughout, `allowed_marks` is the
mark that the user has set, or else both ".,". The *target* is the column to be predicted.
"""

import math
import re
from dataclasses import replace

from weaksub.names import fold, listing
from weaksub.notes import Note
from weaksub.problems.readers.numbers import (
    is_number,
    parse_number,
    parse_under_each_mark,
    split_unit,
)
from weaksub.problems.readers.numeric_columns import read_numeric_column
from weaksub.problems.readers.raw_column import RawColumn
from weaksub.selection.encoding import Column
from weaksub.selection.levels import merged_answers
from weaksub.setting_names import setting

# Up to this many values that start with a number, such as doses or months, pass for levels.
MAX_NUMBER_LIKE_LEVELS = 10
# Up to this many levels are accepted even in a short table, provided that one of them is repeated.
FEW_LEVELS = 20

# A digit at the start, or after nothing but signs and spaces: "2024-01-31", "12:30" or "<5 mg".
STARTS_WITH_DIGIT = re.compile(r"\W*\d")

# What copying may leave around a text: a terminal's colours, HTML's tags and entities, Markdown's
# marks, closing punctuation, and whatever follows a tab or a line break.
STRAY_CHARACTERS = re.compile(r"\x1b\[[\d;]*m|</?\w+>|&\w+;|[*`]|[.,;:]+$|[\t\n].*", re.DOTALL)


def read_text_column(
    column: RawColumn, allowed_marks: str, proven_marks: set[str], is_target: bool, note: Note
) -> Column:
    """Return the column as numbers if its cells are like "39.1 mm", and otherwise as categories.

    Numbers with a unit are still categories if they have few distinct values, as the arms "5 mg"
    and "10 mg" of a trial do. `proven_marks` holds the decimal marks that the other columns are
    known to use. Raise ValueError if the units are mixed, or if the categories are implausible.
    """
    texts = column.texts()
    quantities = {level: split_unit(level) for level in dict.fromkeys(texts)}
    units = list(dict.fromkeys(quantity.unit for quantity in quantities.values()))
    all_are_numbers = all(is_number(quantity.number) for quantity in quantities.values())
    if not all_are_numbers or units == [""]:
        _note_stray_characters(column, list(quantities), note)
        return _read_categories(column, allowed_marks, is_target)

    all_have_units = "" not in units
    if all_have_units and _are_few_values(len(quantities), len(texts), is_target):
        if len(units) == 1:
            note(column.about_column(f"its few values in {units[0]} were read as categories"))
        return _read_categories(column, allowed_marks, is_target)

    if len(units) > 1:
        mixed = listing(unit or "none" for unit in units)
        cause = f"its numbers mix units: {mixed}; convert it, {ignore_or_declare()}"
        raise ValueError(column.about_column(cause))

    without_unit = replace(column, cells=[quantities[text].number for text in texts])
    values_by_mark = parse_under_each_mark(without_unit.cells, allowed_marks)
    if not values_by_mark:
        raise _decimal_mark_error(without_unit, allowed_marks)
    note(column.about_column(f"it was read as numbers, in {units[0]}"))
    return read_numeric_column(without_unit, values_by_mark, proven_marks, note)


def _note_stray_characters(column: RawColumn, levels: list[str], note: Note) -> None:
    """Tell the user of the first level that is another with punctuation or markup, like "Bern."."""
    known_levels = set(levels)
    for level in levels:
        bare_level = STRAY_CHARACTERS.sub("", level).strip()
        if bare_level != level and bare_level in known_levels:
            note(column.about_column(f"'{level}' and '{bare_level}' were read as two levels"))
            return


def _are_few_values(value_count: int, row_count: int, is_target: bool) -> bool:
    """Return whether numbers with a unit have so few distinct values that they pass for levels.

    For a target that means two values, which are then its classes. For a feature it means up to
    `MAX_NUMBER_LIKE_LEVELS` values, of which at least one is repeated.
    """
    if is_target:
        return value_count <= 2
    return value_count <= MAX_NUMBER_LIKE_LEVELS and value_count < row_count


def _read_categories(column: RawColumn, allowed_marks: str, is_target: bool) -> list[str]:
    """Return the column's texts, after checking that they are plausible as categories.

    Several spellings of yes and no are merged into the two levels "yes" and "no".
    """
    texts = column.texts()
    levels = list(dict.fromkeys(texts))

    words = [level for level in levels if not is_number(level)]
    if not words:
        # Each cell is a number, yet the column is not numeric: no allowed mark fits all of them.
        raise _decimal_mark_error(column, allowed_marks)
    if len(words) < len(levels):
        # A word among numbers, such as "high" or "<0.1", is more likely a flaw than a level.
        remedy = "fix it"
        if fold(words[0]) == "none":  # Python writes it for a missing value, and people for zero.
            remedy = "empty the cell if it is missing, write 0 if it is zero"
        cause = f"is not a number, as others are; {remedy}, {ignore_or_declare()}"
        raise ValueError(column.about_cell(texts.index(words[0]), cause))

    if answers := merged_answers(levels):
        return [answers[text] for text in texts]
    _check_one_spelling_each(column, levels)
    if not is_target:
        _check_not_dates(column, levels)
        check_not_identifiers(column, len(levels))
    return texts


def _decimal_mark_error(column: RawColumn, allowed_marks: str) -> ValueError:
    """Return the error for numbers that no single allowed mark fits, such as "0.5" and "1,25".

    The mark that fits the most cells is taken to be the one in use. The error points at the first
    cell that this mark does not fit.
    """
    misfits_by_mark = [
        [math.isnan(parse_number(cell, mark)) for cell in column.cells] for mark in allowed_marks
    ]
    is_misfit = min(misfits_by_mark, key=sum)
    first_misfit = is_misfit.index(True)
    return ValueError(column.about_cell(first_misfit, "does not fit the decimal mark in use"))


def _check_one_spelling_each(column: RawColumn, levels: list[str]) -> None:
    """Raise ValueError if two levels differ only in case or spacing, as "Bern" and "bern" do.

    They are not merged, because case can carry meaning, as in the genotypes "AA" and "Aa".
    """
    first_spellings: dict[str, str] = {}
    for level in levels:
        folded = fold(level)
        if folded in first_spellings:
            advice = f"fix it, or list the column under {setting('categorical')}"
            cause = f"is also spelt '{first_spellings[folded]}'; {advice}"
            raise ValueError(column.about_cell(column.texts().index(level), cause))
        first_spellings[folded] = level


def _check_not_dates(column: RawColumn, levels: list[str]) -> None:
    """Raise ValueError if the levels all start with a digit, and are many or never repeated.

    Such a column holds dates, times or measurements, whose order would be lost in categories.
    """
    are_many = len(levels) > MAX_NUMBER_LIKE_LEVELS
    none_is_repeated = len(levels) == len(column.cells)
    if (are_many or none_is_repeated) and all(STARTS_WITH_DIGIT.match(level) for level in levels):
        remedy = f"turn it into plain numbers, such as days since the start, {ignore_or_declare()}"
        cause = f"looks like a date or a number with a unit; {remedy}"
        raise ValueError(column.about_cell(0, cause))


def check_not_identifiers(column: RawColumn, level_count: int) -> None:
    """Raise ValueError if the levels are so many that they single out rows, as names do."""
    row_count = len(column.cells)
    are_many = level_count > FEW_LEVELS and level_count > row_count / 2
    none_is_repeated = level_count == row_count
    if are_many or none_is_repeated:
        # A level that no two rows share can predict nothing, and so many levels are slow to fit.
        remedy = f"{setting('ignore')} the column" if none_is_repeated else ignore_or_declare()
        cause = f"{level_count:,} levels in {row_count:,} rows identify rows; {remedy}"
        raise ValueError(column.about_column(cause))


def ignore_or_declare() -> str:
    """Return the two ways out for a column that is neither numbers nor plausible categories."""
    return f"{setting('ignore')} the column, or list it under {setting('categorical')}"
