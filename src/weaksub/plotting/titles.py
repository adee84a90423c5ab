"""Titles that tell the panels of a figure apart.

Each panel shows one *setting* of a sweep, which is a value for each swept column. Its title reads
like "alpha = 0.5, noise = 1".
"""

import textwrap

from weaksub.plotting.page import current_page
from weaksub.plotting.text import shorten, wrap

LINE_WIDTH = 40
MAX_FULL_TITLE_LENGTH = 2 * LINE_WIDTH  # A longer title is reduced to what differs among panels.
SEPARATORS_LENGTH = len(" = ") + len(", ")

MAX_FULL_VALUE_LENGTH = 30  # Longer values, such as paths, lose the start and end that they share.
CONTEXT_LENGTH = 6  # So many shared characters stay on each side of the part that differs.
MAX_DIFFERING_LENGTH = 70

NO_BREAK_SPACE = "\xa0"


def panel_titles(settings: list[dict[str, str]]) -> list[str]:
    """Return a title for each of the settings, which all have the same columns."""
    if len(settings) == 1:
        return [wrap(_title(settings[0]), LINE_WIDTH)]
    if _full_title_length(settings) > MAX_FULL_TITLE_LENGTH:
        settings = _keep_what_differs(settings)
    return [_title(setting) for setting in settings]


def column_title(column: str) -> str:
    """Return a swept column's name for a figure. "options.rrg.x" becomes "x of rrg"."""
    if column in current_page().setting_labels:
        return current_page().setting_labels[column]
    column = column.removesuffix("_setting")  # A setting that is named like a column has this.
    if not column.startswith("options."):
        return column
    algorithm, _, option = column.removeprefix("options.").rpartition(".")
    return f"{option} of {algorithm}" if algorithm else column


def _title(setting: dict[str, str]) -> str:
    """Return "column = value, ..." in lines that break between the pairs, if they can."""
    equals = f"{NO_BREAK_SPACE}={NO_BREAK_SPACE}"
    pairs = [f"{column_title(column)}{equals}{value}" for column, value in setting.items()]
    text = ", ".join(pairs)
    return textwrap.fill(text, LINE_WIDTH).replace(NO_BREAK_SPACE, " ")


def _full_title_length(settings: list[dict[str, str]]) -> int:
    """Return the length of a title that has the longest value of every column."""
    length = 0
    for column in settings[0]:
        longest_value = max(len(setting[column]) for setting in settings)
        length += len(column) + longest_value + SEPARATORS_LENGTH
    return length


def _keep_what_differs(settings: list[dict[str, str]]) -> list[dict[str, str]]:
    """Return the settings without the columns on which all agree, and with long values trimmed."""
    reduced_settings: list[dict[str, str]] = [{} for _ in settings]
    for column in settings[0]:
        values = [setting[column] for setting in settings]
        if len(set(values)) == 1:
            continue
        for reduced, value in zip(reduced_settings, _trim_shared_ends(values), strict=True):
            reduced[column] = value
    return reduced_settings


def _trim_shared_ends(values: list[str]) -> list[str]:
    """Return the values with "…" for the start and the end that all share, if any is long."""
    if max(len(value) for value in values) <= MAX_FULL_VALUE_LENGTH:
        return values
    reversed_values = [value[::-1] for value in values]
    cut_at_start = max(_common_prefix_length(values) - CONTEXT_LENGTH, 0)
    cut_at_end = max(_common_prefix_length(reversed_values) - CONTEXT_LENGTH, 0)

    trimmed_values = []
    for value in values:
        trimmed = shorten(value[cut_at_start : len(value) - cut_at_end], MAX_DIFFERING_LENGTH)
        if cut_at_start > 0:
            trimmed = f"…{trimmed}"
        if cut_at_end > 0:
            trimmed = f"{trimmed}…"
        trimmed_values.append(trimmed)
    return trimmed_values


def _common_prefix_length(texts: list[str]) -> int:
    """Return the number of leading characters that all the texts share."""
    length = 0
    for characters in zip(*texts, strict=False):
        if len(set(characters)) > 1:
            break
        length += 1
    return length
