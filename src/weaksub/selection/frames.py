"""Reading the data frames and arrays that an estimator is given as X and y.

A *frame* is a table of pandas, polars or Arrow, all of which narwhals lets us read in one way. Each
of its columns is read either as numbers or as categories. The result is a `Column`: an array of
floats in which NaN is a missing value, or a list of strings in which "" is one. The *levels* of a
column of categories are its distinct values. A ``note`` is a function that passes a remark on to
the user.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from weaksub.arrays import Floats, Matrix, is_sparse
from weaksub.names import fold, listing
from weaksub.selection.encoding import (
    MIN_ROWS_OF_ROW_NUMBERS,
    MISSING_TEXT,
    Column,
    EncodedTable,
    one_hot,
)
from weaksub.selection.levels import NO, YES, merged_answers
from weaksub.selection.models.target import Target

# These are NumPy's one-letter codes for kinds of dtype.
NUMERIC_KINDS = "biufc"
TIME_KINDS = "mM"
OBJECT_KIND = "O"

# A column with up to this many levels is accepted as categories, however few rows there are.
ALWAYS_ALLOWED_LEVELS = 20

MAX_DIGITS = 300  # A text that spells a larger number is only a name.
WHOLE_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.0)?|False|True")

CATEGORY_ADVICE = 'give it a categorical dtype, as `.astype("category")` does in pandas'


def is_frame(X: Any) -> bool:
    """Return whether X is a frame of a library that narwhals knows."""
    return nw.dependencies.is_into_dataframe(X)


def in_memory(X: Any) -> Any:
    """Return X, with a lazy frame collected, and any column of 128-bit integers made readable."""
    if isinstance(X, pd.DataFrame):
        return X
    frame = nw.from_native(X, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
        X = frame.to_native()
    if not isinstance(frame, nw.DataFrame):
        return X
    wide = [name for name, dtype in frame.schema.items() if dtype in (nw.Int128, nw.UInt128)]
    return frame.with_columns(nw.col(*wide).cast(nw.Float64)).to_native() if wide else X


def as_library(X: Any, library: str) -> Any:
    """Return a frame as one of "pandas" or "polars", with the types of its columns."""
    frame = _as_frame(X)
    if library == "polars" and not frame.implementation.is_polars():
        return frame.to_polars()
    return frame.to_pandas() if library == "pandas" else X


def column_labels(X: Any) -> list[Any] | None:
    """Return the labels of a frame's columns, or None if X is no frame."""
    if isinstance(X, pd.DataFrame):  # Its labels may repeat, which narwhals does not allow.
        return list(X.columns)
    return list(_as_frame(X).columns) if is_frame(X) else None


def has_only_numeric_dtypes(X: Any) -> bool:
    """Return whether all the columns of a frame have dtypes of numbers."""
    if isinstance(X, pd.DataFrame):  # This also knows pandas' sparse dtypes, unlike narwhals.
        return all(dtype.kind in NUMERIC_KINDS for dtype in X.dtypes)
    return all(dtype.is_integer() or dtype.is_float() for dtype in _as_frame(X).schema.dtypes())


def take_columns(X: Any, positions: list[int]) -> Any:
    """Return the columns of a frame at these positions, as a frame of the same library."""
    return _as_frame(X)[:, positions].to_native()


def check_target_dtype(y: Any) -> None:
    """Raise a ValueError if y holds dates, or holds objects of which some are missing.

    scikit-learn's own validation either accepts such a target or fails with an obscure message.
    """
    if nw.dependencies.is_into_series(y):
        y = np.asarray(y)
    kind = getattr(getattr(y, "dtype", None), "kind", None)
    if kind is None:
        return
    if kind in TIME_KINDS:
        raise ValueError("y holds dates or times; convert it to numbers")
    if kind == OBJECT_KIND and pd.isna(y).any():
        raise ValueError("y has missing values; drop those rows")


def has_category_dtype(y: Any) -> bool:
    """Return whether y is a series or a pandas array of a categorical dtype."""
    if nw.dependencies.is_into_series(y):
        return _is_categorical(nw.from_native(y, series_only=True))
    return isinstance(getattr(y, "dtype", None), pd.CategoricalDtype)


def read_target(y: NDArray[Any], weights: Floats | None, is_category: bool) -> Target:
    """Return the array y as a `Target`, whose values are those of the rows of positive weight.

    `is_category` says whether y had a categorical dtype before it became an array.
    """
    counted = y if weights is None else y[weights > 0]
    try:
        values = np.unique(counted)
    except TypeError:  # The values cannot be sorted.
        raise ValueError("y has missing values, or mixes text and numbers") from None
    is_text = isinstance(values[0], str)
    return Target("y", y, values.tolist(), is_categorical=is_text or is_category)


def read_mixed_frame(X: Any, note: Callable[[str], None]) -> list[Column] | None:
    """Return the columns of X, or None if scikit-learn can turn X into numbers by itself.

    Only a frame with a column that is not of a numeric dtype is read here. Even then the result is
    None if all its columns turn out to be numbers with no missing value.
    """
    if not is_frame(X) or has_only_numeric_dtypes(X):
        return None
    columns = [_read_column(series, note) for series in _as_frame(X).iter_columns()]
    if any(isinstance(column, list) or np.isnan(column).any() for column in columns):
        return columns
    return None


def read_like_training(
    X: Any, names: list[str], levels: Mapping[str, list[str]], note: Callable[[str], None]
) -> list[Column]:
    """Return the columns of new rows, each read as it was in training, whatever its dtype is now.

    `names` has the name of each column in training, and `levels` the levels of those that were
    categories. A word in a column that held only numbers counts as missing, with a note.
    """
    if not is_frame(X):
        X = pd.DataFrame(np.asarray(X, dtype=object))
    columns: list[Column] = []
    for name, series in zip(names, _as_frame(X).iter_columns(), strict=True):
        if name in levels:
            texts = _match_levels(series, levels[name])
            known = {MISSING_TEXT, *levels[name]}
            unknown = [text for text in texts if text not in known]
            if 2 * len(unknown) > len(texts):
                note(
                    f"most values of the column '{name}' were not seen in `fit`, and count as an "
                    f"average level: {listing(dict.fromkeys(unknown))}"
                )
            columns.append(texts)
            continue
        if series.dtype.is_numeric():
            columns.append(_numbers(series))
            continue
        cells = _cells(series)
        words = {str(cell) for cell in cells if cell is not None and not _converts_to_float(cell)}
        if words:
            unread = listing(sorted(words))
            note(f"the column '{name}' held numbers in `fit`, so {unread} counts as missing")
        numbers = [float(cell) if _converts_to_float(cell) else np.nan for cell in cells]
        columns.append(np.array(numbers))
    return columns


def encode_frame(
    names: list[str],
    columns: list[Column],
    allow_missing: bool,
    known_levels: Mapping[str, list[str]] | None = None,
) -> EncodedTable:
    """Return a frame's columns as a matrix of numbers, with categories one-hot encoded.

    `known_levels` has the levels of the training rows, if these are new rows. A ValueError is
    raised if two columns share a name, or if a value is missing and may not be.
    """
    if len(set(names)) < len(names):
        raise ValueError("X has two columns of one name")
    encoded = one_hot(dict(zip(names, columns, strict=True)), len(columns[0]), known_levels)
    has_missing = np.isnan(encoded.X).any(axis=0)
    if has_missing.any() and not allow_missing:
        name = names[encoded.source_columns[has_missing.argmax()]]
        raise ValueError(
            f"the column '{name}' has missing values (NaN); fill them, or set missing=\"impute\""
        )
    return encoded


def note_row_numbers(X: Matrix, names: list[str], note: Callable[[str], None]) -> None:
    """Tell the user of each column of X that holds consecutive numbers, as identifiers do."""
    n_rows = X.shape[0]
    if is_sparse(X) or n_rows < MIN_ROWS_OF_ROW_NUMBERS:
        return
    # Only a column of the right range is worth sorting.
    for column in np.flatnonzero(X.max(axis=0) == X.min(axis=0) + (n_rows - 1)):
        if (np.diff(np.sort(X[:, column])) == 1).all():
            note(f"the column '{names[column]}' numbers the rows; drop it if it is an identifier")


def _as_frame(X: Any) -> nw.DataFrame[Any]:
    """Return a frame behind the interface of narwhals."""
    if isinstance(X, pd.DataFrame) and not X.columns.is_unique:
        raise ValueError("X has two columns of one name")
    return nw.from_native(X, eager_only=True)


def _is_categorical(series: nw.Series[Any]) -> bool:
    """Return whether the series has a dtype that declares its values to be categories."""
    return series.dtype in (nw.Categorical, nw.Enum)


def _read_column(series: nw.Series[Any], note: Callable[[str], None]) -> Column:
    """Return a series as numbers or as categories: by its dtype if possible, else by its cells."""
    name = series.name
    if series.dtype.is_temporal():
        raise ValueError(f"the column '{name}' holds dates or times; convert it, or drop it")
    if series.dtype.is_nested():
        raise ValueError(f"the column '{name}' holds lists or records; unpack it, or drop it")
    if _is_categorical(series):
        return _read_categories(series, note)
    if series.dtype.is_numeric():
        return _numbers(series)

    # The column holds text or other objects. It is numeric if every cell converts to a number.
    cells = [cell for cell in _cells(series) if cell is not None]
    non_numbers = sorted({str(cell) for cell in cells if not _converts_to_float(cell)})
    if not non_numbers:
        if any(isinstance(cell, str) for cell in cells):
            note(
                f"the column '{name}' is text, and is read as numbers; for codes, {CATEGORY_ADVICE}"
            )
        return _numbers(series)

    # If most distinct cells are numbers, the others may be typing errors or marks such as "?".
    n_distinct = len(set(map(str, cells)))
    if 2 * len(non_numbers) < n_distinct:
        note(
            f"the column '{name}' is read as categories, for the {listing(non_numbers)} among its "
            f"numbers; if that is meant, {CATEGORY_ADVICE}"
        )
    texts = _read_categories(series, note)
    answers = merged_answers(set(texts) - {MISSING_TEXT})
    return [answers.get(text, text) for text in texts]


def _read_categories(series: nw.Series[Any], note: Callable[[str], None]) -> list[str]:
    """Return each cell of a series as text. Raise a ValueError if it looks like an identifier."""
    texts = _texts(series)
    n_levels = len(set(texts))
    remark = (
        f"the column '{series.name}' has {n_levels:,} levels in {len(texts):,} rows, "
        "and would only identify them; drop it, or convert it to numbers"
    )
    if n_levels > max(len(texts) / 2, ALWAYS_ALLOWED_LEVELS):
        raise ValueError(remark)
    if n_levels == len(texts):
        note(remark)
    return texts


def _cells(series: nw.Series[Any]) -> list[Any]:
    """Return the cells of a series as Python objects, with None for each missing value."""
    is_missing = series.is_null().to_list()
    return [
        None if missing else cell
        for cell, missing in zip(series.to_list(), is_missing, strict=True)
    ]


def _numbers(series: nw.Series[Any]) -> Floats:
    """Return a series as floats, with NaN for each missing value."""
    if series.dtype.is_numeric() and series.null_count() == 0:
        return np.asarray(series.to_numpy(), dtype=float)
    return np.array([np.nan if cell is None else float(cell) for cell in _cells(series)])


def _texts(series: nw.Series[Any]) -> list[str]:
    """Return each cell of a series as text, with MISSING_TEXT for each missing value."""
    # A cell that really is the empty string becomes a space, so that it stays a level.
    return [MISSING_TEXT if cell is None else str(cell) or " " for cell in _cells(series)]


def _match_levels(series: nw.Series[Any], levels: list[str]) -> list[str]:
    """Return the cells as text, with each number or truth value spelt as its level is.

    A missing value makes pandas turn whole numbers into floats, and so the code 3 into "3.0". Text
    is a name, so "1.10" is not the level "1.1".
    """
    texts = _texts(series)
    known = set(levels)
    level_by_value = {_value_of(level): level for level in levels}
    level_by_value.pop(None, None)
    respelt = {}
    for text, cell in dict(zip(texts, _cells(series), strict=True)).items():
        if text in known or cell is None:
            continue
        value = _value_of(text)
        if value is None or (isinstance(cell, str) and not WHOLE_NUMBER.fullmatch(text)):
            continue
        if value not in level_by_value and value % 1:
            value = _nearest_in_single_precision(value, level_by_value)
        respelt[text] = level_by_value.get(value, text)
    if levels == ["no", "yes"]:  # They may have been merged from several spellings.
        respelt |= {text: "yes" for text in set(texts) if fold(text) in YES}
        respelt |= {text: "no" for text in set(texts) if fold(text) in NO}
    return [respelt.get(text, text) for text in texts]


def _nearest_in_single_precision(value: Any, levels: Iterable[Any]) -> Any:
    """Return the one level that equals the value once both are 32-bit floats, or else the value."""
    with np.errstate(over="ignore"):
        alike = [level for level in levels if np.float32(float(level)) == np.float32(float(value))]
    return alike[0] if len(alike) == 1 else value


def _value_of(text: str) -> Any:
    """Return the exact number that a text spells, with False as 0 and True as 1, or else None."""
    try:
        value = Decimal({"False": "0", "True": "1"}.get(text, text))
    except InvalidOperation:
        return None
    return Fraction(value) if value.is_finite() and abs(value.adjusted()) < MAX_DIGITS else None


def _converts_to_float(cell: Any) -> bool:
    """Return whether ``float(cell)`` succeeds."""
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True
