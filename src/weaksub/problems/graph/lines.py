"""Read a text file in which each line holds a pair: an edge, or a vertex and its group or cost."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from weaksub.notes import Note
from weaksub.problems.readers.numbers import is_number
from weaksub.problems.readers.text import read_text

COMMENT_MARKS = ("#", "%", "//")
DELIMITERS = "\t;,|"  # The first of these that the first line holds is taken, or else a space.
EXCEL_HINT = re.compile(r"sep=(.)", re.IGNORECASE)
# Between spaces, a line may end with a comment, or with the attributes that NetworkX writes.
ENDING = re.compile(r"\s+(#\s.*|\{.*\})$")
MAX_QUOTED = 60


@dataclass(frozen=True)
class Pairs:
    """The first two fields of a file's lines, as they are written, and each line's number."""

    path: Path
    numbers: list[int]
    firsts: list[str]
    seconds: list[str]

    def without_header(self, note: Note) -> "Pairs":
        """Return all but the first pair, and tell the user."""
        note(f"{self.place(0)} was read as a header: '{self.firsts[0]}', '{self.seconds[0]}'")
        if len(self.numbers) == 1:
            raise ValueError(f"{self.path} has nothing under its header")
        return Pairs(self.path, self.numbers[1:], self.firsts[1:], self.seconds[1:])

    def place(self, position: int) -> str:
        """Return where a pair stands, for a message."""
        return f"{self.path}, line {self.numbers[position]}"


def read_pairs(path: Path, expected: str, note: Note) -> Pairs:
    """Return the pairs of a file, or raise a ValueError that names a bad line.

    `expected` says what a line should hold, such as "two vertices".
    """
    lines = _lines_of_data(path, note)
    if lines and (hint := EXCEL_HINT.fullmatch(lines[0][1])):
        delimiter = hint[1]
        del lines[0]
    elif lines:
        unquoted = re.sub(r'"[^"]*"', "", lines[0][1].strip())
        delimiter = next((mark for mark in DELIMITERS if mark in unquoted), " ")
    if not lines:
        raise ValueError(f"{path} has no data; each line should hold {expected}")

    pairs = Pairs(path, [], [], [])
    width = len(_split(lines[0][1], delimiter))
    for number, line in lines:
        fields = _split(line, delimiter)
        if not fields:  # A spreadsheet writes an empty row as its delimiters.
            continue
        is_pair = len(fields) >= 2 and fields[0] and fields[1]
        # Between spaces, a further word is more likely a part of a name than a column.
        splits_a_name = delimiter == " " and pairs.numbers and not all(map(is_number, fields[2:]))
        if not is_pair or len(fields) > width or splits_a_name:
            raise ValueError(
                f"{path}, line {number}: expected {expected}, but found '{line[:MAX_QUOTED]}'"
            )
        pairs.numbers.append(number)
        pairs.firsts.append(fields[0])
        pairs.seconds.append(fields[1])
    if not pairs.numbers:
        raise ValueError(f"{path} has no data; each line should hold {expected}")
    if width > 2:
        note(f"{path}: only the first two of its {width} columns were read")
    return pairs


def _lines_of_data(path: Path, note: Note) -> list[tuple[int, str]]:
    """Return the lines that are neither empty nor comments, each with its number."""
    text = unicodedata.normalize("NFC", read_text(path, note))
    lines: list[tuple[int, str]] = []
    later_comments = []
    for number, line in enumerate(text.split("\n"), start=1):
        stripped = line.strip()
        if stripped.startswith(COMMENT_MARKS):
            if lines:
                later_comments.append(number)
        elif stripped:
            lines.append((number, line))
    if later_comments:
        note(
            f"{path}: lines that start with #, % or // were skipped as comments: "
            f"{len(later_comments):,} among the data, from line {later_comments[0]}"
        )
    return lines


def _split(line: str, delimiter: str) -> list[str]:
    """Return a line's fields, without the spaces around them or any empty ones at its end."""
    if delimiter == " " or (delimiter == "\t" and delimiter not in line):
        delimiter = " "
        line = " ".join(ENDING.sub("", line).split())
    if '"' in line:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        fields = line.split(delimiter)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields
