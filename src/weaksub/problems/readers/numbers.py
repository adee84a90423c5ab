"""Numbers as spreadsheets write them, with either decimal mark."""

import math
import re
from collections.abc import Sequence

import numpy as np

from weaksub.arrays import Floats
from weaksub.problems.readers.sheet import Cell

MARKS = ".,"
CURRENCIES = "$€£¥₹"
SPACES = " \u00a0\u202f\u2009"


def _grammar(mark: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """A bare number, and one with thousands separators (Indian grouping too)."""
    tail = rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    separator = f"[{MARKS.replace(mark, '')}{SPACES}'’]"
    grouped = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"[+-]?(?=[{mark}]?\d)\d*{tail}"), re.compile(rf"[+-]?(?:{grouped}){tail}")


GRAMMARS = {mark: _grammar(mark) for mark in MARKS}


def number(cell: Cell, mark: str) -> float:
    """The cell's value if `mark` is the decimal mark, or NaN if it is then no number."""
    if not isinstance(cell, str):
        return cell
    bare, grouped = GRAMMARS[mark]
    if bare.fullmatch(cell):
        return float(cell.replace(",", "."))
    text = re.sub(rf"[{SPACES}]?[{CURRENCIES}][{SPACES}]?", "", cell.replace("−", "-"), count=1)
    text = re.sub(r"^\((.+)\)$", r"-\1", text)  # an accountant's negative
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip(SPACES)
    if bare.fullmatch(text) or grouped.fullmatch(text):
        try:
            return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", ".")) / divisor
        except ValueError:
            pass
    return math.nan


def is_number(cell: Cell) -> bool:
    return any(not math.isnan(number(cell, mark)) for mark in MARKS)


def readings(cells: Sequence[Cell], marks: str) -> dict[str, Floats]:
    """The column under each decimal mark that makes all of it numbers."""
    found = {}
    for mark in marks:
        values = []
        for cell in cells:
            if math.isnan(value := number(cell, mark)):
                break
            values.append(value)
        else:
            found[mark] = np.array(values)
    return found


def units(cells: Sequence[Cell]) -> list[str]:
    """The signs of currency and per cent in a column. Bare numbers clash with per cents."""
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    signs = [sign for sign in CURRENCIES + "%" if sign in text]
    return [*signs, "no sign"] if 0 < text.count("%") < len(cells) else signs


def split_unit(text: str) -> tuple[str, str]:
    """39.1 mm is a number and its unit. What is not, has no unit."""
    found = re.fullmatch(r"(.*\d)\s?((?:[^\W\d_]|°)[\w/°.·]{0,11})", text)
    return (found[1], found[2]) if found and is_number(found[1]) else (text, "")
