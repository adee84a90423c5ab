"""Reading the columns of a file that are to be predicted.

A column's cells are a `Column`: an array if they are numbers, and a list of strings if they are
text. A ``note`` is a function that passes a remark on to the user.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import fold, listing, suggest
from weaksub.notes import Note
from weaksub.problems.readers.cells import text_of
from weaksub.problems.readers.columns import NamedColumn
from weaksub.problems.readers.numbers import parse_number
from weaksub.selection.levels import YES
from weaksub.selection.models.least_squares import LeastSquaresModel
from weaksub.selection.models.several_targets import (
    check_no_text,
)
from weaksub.selection.models.target import Target
from weaksub.setting_names import setting


def read_targets(
    columns: Sequence[NamedColumn], same_units: bool, positive: str | None, note: Note
) -> Target | Floats | None:
    """Return a file's targets as a `TypedTable` holds them.

    A ValueError is raised if one is constant, or if one of several is text of more than two values.
    """
    if len(columns) == 1:
        target = _read_target(columns[0])
        return target if positive is None else _with_positive(target, positive)
    if positive is not None:
        raise ValueError(f"{setting('positive')} needs a single {setting('target')}")
    if not columns:
        return None

    if same_units:
        check_no_text([column.name for column in columns if isinstance(column.values, list)])
    encoded = []
    for column in columns:
        target = _read_target(column)
        if target.is_text and len(target.values) > 2:
            raise ValueError(
                f"{target.name} holds text ({listing(target.values)}). Several targets are fitted "
                "by least squares, so each must hold numbers or have only two values"
            )
        if target.is_text:
            note(f"{target.name} was fitted as 1 for {target.values[1]}, and otherwise as 0")
        elif len(target.values) == 2:
            note(
                f"{target.name} has two values, but several targets are all fitted by least "
                "squares. Alone it would be logistic. This is no model of survival"
            )
        else:
            LeastSquaresModel().note_doubtful_default(target, note)
        encoded.append(LeastSquaresModel().encode_target(target))
    return np.column_stack(encoded)


def _with_positive(target: Target, positive: str) -> Target:
    """Return a target of two classes, with the named one last."""
    names = [text_of(value) for value in target.values]
    if len(names) != 2:
        raise ValueError(f"{setting('positive')}: {target.name} has {len(names):,} values, not two")
    spelling = positive if target.is_text else text_of(parse_number(positive, "."))
    matches = [name for name in names if name == spelling]
    matches = matches or [name for name in names if fold(name) == fold(spelling)]
    if not matches:
        raise ValueError(
            f"{setting('positive')}: '{positive}' is no class; {suggest(positive, names)}"
        )
    return target if matches[0] == names[1] else replace(target, values=target.values[::-1])


def _read_target(column: NamedColumn) -> Target:
    """Return a target with its distinct values. Raise a ValueError if it has only one."""
    cells = np.asarray(column.values)
    values = np.unique(cells).tolist()
    is_text = isinstance(column.values, list)
    if is_text:
        values.sort(key=_class_order)
    if len(values) == 1:
        raise ValueError(f"the target '{column.name}' is constant: it is always {values[0]}")
    return Target(f"the target '{column.name}'", cells, values, is_categorical=is_text)


def _class_order(level: str) -> tuple[bool, str]:
    """Return a sort key that orders text alphabetically, but puts words for "yes" at the end.

    Of two classes, the later is the positive one. Letter case and spacing are ignored.
    """
    plain = fold(level)
    return plain in YES, plain
