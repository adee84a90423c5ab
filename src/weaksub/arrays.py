"""The library's array types, and the checks that turn callers' arguments into them."""

import math
import operator
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Matrix = Any  # an array, or one of SciPy's sparse arrays

MAX_ENTRIES = 200_000_000  # of a design matrix that is built from a file or from settings


def as_count(value: Any, name: str) -> int:
    """`value` as a whole number of at least 0."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
        raise ValueError(f"{name} must be a whole number of at least 0, not {value!r}")
    return operator.index(value)


def as_elements(elements: Iterable[int], n: int) -> list[int]:
    """`elements` as a list of distinct members of 0..n-1, in their order."""
    if not isinstance(elements, Iterable):
        raise ValueError(f"expected a collection of elements, not {elements!r}")
    checked: dict[int, None] = {}
    for given in elements:
        element = as_count(given, "an element")
        if element >= n:
            raise ValueError(f"element {element} is out of range: there are {n} elements")
        if element in checked:
            raise ValueError(f"element {element} is repeated")
        checked[element] = None
    return list(checked)


def as_floats(values: ArrayLike, name: str, ndim: int) -> Floats:
    """A read-only float view of `values`, copied only if its type or layout needs it."""
    if is_sparse(values):
        raise ValueError(f"{name} is sparse; pass {name}.toarray()")
    if hasattr(values, "filled"):  # masked entries are missing, whatever lies under them
        values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"it holds {array.dtype}")
        array = array.astype(np.float64, copy=not array.flags.forc).view()
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    if array.ndim != ndim:
        raise ValueError(f"{name} must be {ndim}-dimensional, not of shape {array.shape}")
    array.flags.writeable = False
    return array


def finite(value: Any, elements: Iterable[int], objective: object) -> float:
    """`value`, which the objective gave for these elements, as a number."""
    try:
        if math.isfinite(value):
            return float(value)
    except (TypeError, OverflowError):
        pass
    name = type(objective).__name__
    raise ValueError(f"{name}: f({sorted(elements)}) is {value!r}, not a finite number")


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_ENTRIES:
        raise ValueError(f"{rows:,} rows × {columns:,} features pass the limit of {MAX_ENTRIES:,}")


def is_sparse(values: object) -> bool:
    return hasattr(values, "tocsc")


def require_finite(array: Matrix, name: str) -> None:
    if not np.isfinite(array.data if is_sparse(array) else array).all():
        cells = array.tocoo() if is_sparse(array) else None
        found = (
            np.transpose(cells.coords)[~np.isfinite(cells.data)]
            if cells is not None
            else np.argwhere(~np.isfinite(array))
        )
        raise ValueError(f"{name} holds NaN or infinity, first at {min(found.tolist())}")


def as_real(X: Matrix) -> Matrix:
    return X if is_sparse(X) else as_floats(X, "X", 2)


def as_samples(X: Any, y: ArrayLike) -> tuple[Matrix, Floats]:
    """A design matrix, whose integers stay as they are, and a finite target for its rows."""
    if is_sparse(X):
        from scipy.sparse import csc_array

        if X.ndim != 2 or X.dtype.kind == "c":
            raise ValueError("X must be a 2-dimensional array of real numbers")
        X = csc_array(X, dtype=float, copy=True)
        X.sum_duplicates()
    elif not (type(X) is np.ndarray and X.dtype.kind in "biu" and X.ndim == 2):
        X = as_floats(X, "X", 2)
    y = as_floats(y, "y", 1)
    if X.shape[0] != len(y):
        raise ValueError(f"X has {X.shape[0]} rows but y has {len(y)} values")
    if len(y) == 0:
        raise ValueError("X and y have no rows")
    require_finite(y, "y")
    return X, y


def as_weights(values: ArrayLike, rows: int, name: str = "sample_weight") -> Floats:
    weights = as_floats(values, name, 1)
    if len(weights) != rows:
        raise ValueError(f"X has {rows} rows but {name} has {len(weights)} values")
    require_finite(weights, name)
    if weights.min() < 0:
        raise ValueError(f"{name} holds {weights.min():g}, and no weight may be negative")
    if not weights.any():
        raise ValueError(f"{name} is zero for every row, and one weight must be non-zero")
    if not 1e-30 < weights.max() < 1e30:
        raise ValueError(f"{name} is too large or too small; rescale it")
    return weights


def number_labels(labels: Iterable[Hashable], name: str) -> tuple[Indices, list[Hashable]]:
    """A number for each label, by first appearance, and the distinct labels in that order."""
    if isinstance(labels, Mapping | Set):
        raise ValueError(f"{name} must be a sequence of labels, not a {type(labels).__name__}")
    numbers: dict[Hashable, int] = {}
    try:
        numbered = [
            numbers.setdefault(label, len(numbers))
            for label in (labels.tolist() if isinstance(labels, np.ndarray) else labels)
        ]
    except TypeError as error:
        raise ValueError(f"{name} must hold labels such as numbers or strings: {error}") from None
    if any(str(label == label) != "True" for label in numbers):  # pandas' NA answers NA
        raise ValueError(f"{name} holds NaN, which is no label")
    return np.array(numbered, dtype=np.intp), list(numbers)
