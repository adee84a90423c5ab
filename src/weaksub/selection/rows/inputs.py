"""Read the array or the frame that `select_rows` is given, with its groups and missing values.

A *frame* is a table of pandas, polars or Arrow. A ``note`` is a function that passes a remark on to
the user.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from itertools import compress
from numbers import Integral
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from weaksub.arrays import Mask, as_floats, is_sparse
from weaksub.constraints.prices import as_cost
from weaksub.names import listing, suggest
from weaksub.selection import frames
from weaksub.selection.encoding import MISSING_TEXT, Column
from weaksub.selection.rows.preparation import RowData

MISSING_POLICIES = ("refuse", "drop", "impute")

Note = Callable[[str], None]


def read_rows(X: Any, by: Any, costs: Any, missing: str, note: Note) -> RowData:
    """Return the rows that the policy `missing` keeps."""
    if missing not in MISSING_POLICIES:
        raise ValueError(
            f"missing: unknown value {missing!r}; {suggest(missing, MISSING_POLICIES)}"
        )
    frame = _as_frame(frames.in_memory(X))
    row_count = len(frame)
    if row_count == 0:
        raise ValueError("X has no rows")

    labels = None if by is None else _cells_of("by", by, frame, X)
    prices = None
    if costs is not None:
        cells = enumerate(_cells_of("costs", costs, frame, X))
        prices = np.array([as_cost(cell, f"position {position}") for position, cell in cells])
    named = [name for name in (by, costs) if isinstance(name, str | Integral)]
    if named:
        frame = frame[:, [place for place, name in enumerate(frame.columns) if name not in named]]
    columns = _read_columns(frame, note)

    is_kept = _rows_to_keep(columns, labels, row_count, missing, note)
    if not is_kept.all():
        columns = {name: keep_rows(column, is_kept) for name, column in columns.items()}
        if labels is not None:
            labels = list(compress(labels, is_kept))
        if prices is not None:
            prices = prices[is_kept]
    return RowData(columns, np.flatnonzero(is_kept), labels, row_count, prices)


def keep_rows(column: Column, is_kept: Mask) -> Column:
    """Return the cells of a column where `is_kept` is true."""
    if isinstance(column, list):
        return list(compress(column, is_kept))
    return column[is_kept]


def _as_frame(X: Any) -> nw.DataFrame[Any]:
    """Return X as a frame of narwhals. The columns of an array are called x0, x1, and so on."""
    if frames.is_frame(X):
        labels = [str(label) for label in frames.column_labels(X) or []]
        if len(set(labels)) < len(labels):
            raise ValueError("X has two columns of one name")
        return nw.from_native(X, eager_only=True)

    holds_objects = not is_sparse(X) and np.asarray(X).dtype.kind in "OSU"
    if holds_objects and np.ndim(X) == 2:
        frame = pd.DataFrame(np.asarray(X, dtype=object)).infer_objects()
    else:
        frame = pd.DataFrame(as_floats(X, "X", 2), copy=False)
    frame.columns = pd.Index([f"x{position}" for position in range(frame.shape[1])])
    return nw.from_native(frame, eager_only=True)


def _cells_of(parameter: str, given: Any, frame: nw.DataFrame[Any], X: Any) -> list[Hashable]:
    """Return a value for each row, from a `parameter` that names a column or is a sequence."""
    if isinstance(given, str | Integral):
        names: list[Any] = frame.columns
        if given not in names:
            hint = suggest(given, map(str, names))
            raise ValueError(f"{parameter}: no column is named {given!r}; {hint}")
        return frame[:, names.index(given)].to_list()

    noun = "label" if parameter == "by" else "number"
    if isinstance(given, Mapping | Set) or not isinstance(given, Iterable):
        raise ValueError(
            f"{parameter} must be a column's name or a {noun} for each row, not {given!r}"
        )
    labels = given.to_pylist() if hasattr(given, "to_pylist") else list(given)  # For Arrow.
    if len(labels) != len(frame):
        raise ValueError(f"{parameter} has {len(labels):,} {noun}s, but X has {len(frame):,} rows")
    has_index = isinstance(X, pd.DataFrame)
    if has_index and isinstance(given, pd.Series) and not given.index.equals(X.index):
        raise ValueError(
            f"{parameter} and X have different indexes; align them, or pass "
            f"`{parameter}.to_numpy()`"
        )
    return [label.item() if isinstance(label, np.generic) else label for label in labels]


def _read_columns(frame: nw.DataFrame[Any], note: Note) -> dict[str, Column]:
    """Return each column as numbers or as categories, by its name."""
    if not frame.columns:
        raise ValueError("X has no column that describes the rows")
    columns = frames.read_mixed_frame(frame.to_native(), note)
    if columns is None:
        columns = [np.asarray(series.to_numpy(), dtype=float) for series in frame.iter_columns()]

    by_name = dict(zip(map(str, frame.columns), columns, strict=True))
    for name, column in by_name.items():
        if not isinstance(column, list):
            frames.note_row_numbers(column[:, None], [name], note)
    return by_name


def _rows_to_keep(
    columns: dict[str, Column], labels: list[Any] | None, row_count: int, missing: str, note: Note
) -> Mask:
    """Return which rows the policy keeps. A row without a group is never imputed, but dropped."""
    is_dropped = np.zeros(row_count, dtype=bool)
    if labels is not None:
        series = pd.Series(labels, dtype=object)
        is_dropped |= series.isna().to_numpy() | series.isin([MISSING_TEXT]).to_numpy()
    if is_dropped.any():
        cause = f"by: no group is given at position {listing(np.flatnonzero(is_dropped))}"
        if missing == "refuse":
            raise ValueError(f'{cause}; fill the labels, or set missing="drop"')
        note(f"{cause}, so those rows were dropped")

    is_incomplete = np.zeros(row_count, dtype=bool)
    incomplete_columns = []
    for name, column in columns.items():
        is_missing = _find_missing(column)
        if is_missing.any():
            is_incomplete |= is_missing
            incomplete_columns.append(f"{is_missing.sum():,} in '{name}'")
    if incomplete_columns:
        cause = f"X has missing values: {listing(incomplete_columns)}"
        if missing == "refuse":
            raise ValueError(f'{cause}; fill them, or set missing="drop" or missing="impute"')
        if missing == "drop":
            is_dropped |= is_incomplete
            note(f"{cause}. Dropped {is_incomplete.sum():,} of {row_count:,} rows")
        else:
            note(f"{cause}. Each counts as its column's mean")

    if is_dropped.all():
        raise ValueError("no row is left, since every row has a missing value")
    return ~is_dropped


def _find_missing(column: Column) -> Mask:
    """Return which cells of a column are missing."""
    if isinstance(column, list):
        return np.array([cell == MISSING_TEXT for cell in column])
    return np.isnan(column)
