"""From a sheet's cells to columns of numbers or of categories, with nothing guessed silently."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import Names, fold, listing
from weaksub.problems.readers.numbers import MARKS, is_number, number, readings, units
from weaksub.problems.readers.rows import complete_rows, refuse_bare_total, refuse_named_summary
from weaksub.problems.readers.sheet import Cell, Sheet, text_of
from weaksub.problems.readers.text import Note

Column = Floats | list[str]

YES = {"yes", "y", "true", "t", "ja", "oui", "sí", "si", "wahr", "vrai"}
NO = {"no", "n", "false", "f", "nein", "non", "falsch", "faux"}
BOTH_WAYS = re.compile(r"[+-]?\d{1,3}[.,]\d{3}")  # thousands, or three decimals
FEW_LEVELS = 20  # so many are categories even in a short table


@dataclass(frozen=True)
class Table:
    target: str
    columns: dict[str, Column]  # the target too
    ignored: list[str]


def read_columns(
    sheet: Sheet,
    target: str,
    note: Note,
    ignore: Sequence[str] = (),
    categorical: Sequence[str] = (),
    decimal: str | None = None,
    drop_missing: bool = False,
) -> Table:
    cells, target, ignored = _named_columns(sheet, target, ignore)
    names = Names([*cells, *ignored])
    verbatim = {names.names[i] for i in names.find_all(categorical, "categorical")}
    refuse_named_summary(sheet, verbatim)
    lines, cells = complete_rows(sheet, cells, verbatim, drop_missing, note)

    numeric = {n: readings(c, decimal or MARKS) for n, c in cells.items() if n not in verbatim}
    evident = {mark for found in numeric.values() if len(found) == 1 for mark in found}
    columns: dict[str, Column] = {}
    for name, column in cells.items():
        place = _Place(sheet, name, lines, column)
        if name in verbatim:
            columns[name] = [text_of(cell) for cell in column]
        elif numeric[name]:
            columns[name] = _numbers(place, numeric[name], evident, note)
        else:
            columns[name] = _categories(place, decimal, is_target=name == target)
    refuse_bare_total(sheet, lines, [c for c in columns.values() if not isinstance(c, list)])
    return Table(target, columns, ignored)


@dataclass(frozen=True)
class _Place:
    sheet: Sheet
    name: str
    lines: list[int]
    cells: list[Cell]

    def error(self, cause: str, row: int | None = None) -> ValueError:
        where = f"{self.sheet.name}, column '{self.name}'"
        if row is None:
            return ValueError(f"{where}: {cause}")
        return ValueError(f"{where}, line {self.lines[row]}: '{text_of(self.cells[row])}' {cause}")


def _named_columns(
    sheet: Sheet, target: str, ignore: Sequence[str]
) -> tuple[dict[str, list[Cell]], str, list[str]]:
    """The cells of each column in use, the target as the file spells it, and the ignored names."""
    header = [name or f"column {i + 1}" for i, name in enumerate(sheet.header)]
    try:
        skipped = set(Names(header).find_all(ignore, "ignore"))
    except ValueError as error:
        raise ValueError(f"{sheet.name}: {error}") from None
    cells: dict[str, list[Cell]] = {}
    first: dict[str, int] = {}
    for i, name in enumerate(header):
        if i in skipped and fold(name) != fold(target):
            continue
        column = [row[i] for _, row in sheet.rows]
        if not sheet.header[i]:
            if column.count("") == len(column):
                continue
            raise ValueError(f"{sheet.name}: {name} has no name; name it, or `ignore: [{name}]`")
        if first.setdefault(fold(name), i) != i:
            raise ValueError(
                f"{sheet.name}: the column name '{name}' is repeated, "
                f"in columns {first[fold(name)] + 1} and {i + 1}"
            )
        cells[name] = column
    return (
        cells,
        header[first[fold(target)]],
        [header[i] for i in skipped if header[i] not in cells],
    )


def _numbers(place: _Place, found: dict[str, Floats], evident: set[str], note: Note) -> Floats:
    if len(signs := units(place.cells)) > 1:
        raise place.error(f"its numbers mix units: {listing(signs)}")
    values, *other = found.values()
    if other and (differs := values != other[0]).any():  # 1.234 or 1,234
        values = found[_decimal_mark(place, int(differs.argmax()), evident, note)]
    if not np.isfinite(values).all():
        raise place.error("is too large", int(np.isfinite(values).argmin()))
    for row in (np.abs(values) >= 1000).nonzero()[0].tolist():
        if isinstance(cell := place.cells[row], str) and BOTH_WAYS.fullmatch(cell):
            note(str(place.error(f"was read as {values[row]:.0f}", row)))
            break
    if len(values) > FEW_LEVELS and (np.diff(np.sort(values)) == 1).all():
        note(str(place.error("it numbers the rows; `ignore` it if it is an identifier")))
    return values


def _decimal_mark(place: _Place, row: int, evident: set[str], note: Note) -> str:
    """For a column that reads both ways: the mark of the other columns, or of the file's kind."""
    if len(evident) == 1:
        return next(iter(evident))
    texts, delimiter = [text_of(cell) for cell in place.cells], place.sheet.delimiter
    if delimiter == "," and not any("," in text for text in texts):
        return "."
    usual = "," if delimiter == ";" else "."
    if all(usual in text for text in texts):
        note(str(place.error(f"was read with '{usual}' as its decimal mark", row)))
        return usual
    raise place.error('may have decimals or thousands; set `decimal: "."` or `decimal: ","`', row)


def _categories(place: _Place, decimal: str | None, is_target: bool) -> list[str]:
    texts = [text_of(cell) for cell in place.cells]
    levels = list(dict.fromkeys(texts))
    words = [level for level in levels if not is_number(level)]
    if not words:
        misfits = [[math.isnan(number(c, mark)) for c in place.cells] for mark in decimal or MARKS]
        raise place.error("does not fit the decimal mark in use", min(misfits, key=sum).index(True))
    advice = "`ignore` the column, or list it under `categorical`"
    if len(words) < len(levels):
        raise place.error(
            f"is not a number, as others are; fix it, {advice}", texts.index(words[0])
        )

    folded = {level: fold(level) for level in levels}
    answers = set(folded.values())
    # Two levels keep their names, and bare letters such as T, N and F may mean anything.
    several_spellings = len(levels) > 2 and (len(answers) == 2 or max(map(len, answers)) > 1)
    if several_spellings and answers <= YES | NO and answers & YES and answers & NO:
        return ["yes" if folded[text] in YES else "no" for text in texts]
    spelling: dict[str, str] = {}
    for level, key in folded.items():
        if spelling.setdefault(key, level) != level:
            cause = (
                f"is also spelt '{spelling[key]}'; fix it, or list the column under `categorical`"
            )
            raise place.error(cause, texts.index(level))
    if not is_target:
        if len(levels) == len(texts) or len(levels) > max(len(texts) / 2, FEW_LEVELS):
            raise place.error(
                f"{len(levels):,} levels in {len(texts):,} rows identify rows; {advice}"
            )
        if len(levels) > 10 and all(re.match(r"\W*\d", level) for level in levels):
            raise place.error(f"looks like a date or a number with a unit; convert it, {advice}", 0)
    return texts
