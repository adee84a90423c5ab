"""The library's array types, and the checks that turn callers' arguments into them."""

import math
import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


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
    if hasattr(values, "toarray"):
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


def require_finite(array: Floats, name: str) -> None:
    finite = np.isfinite(array)
    if not finite.all():
        first = np.unravel_index(finite.argmin(), array.shape)
        raise ValueError(f"{name} holds NaN or infinity, first at {[int(i) for i in first]}")


def as_samples(
    X: ArrayLike, y: ArrayLike, keep_integers: bool = False
) -> tuple[NDArray[Any], Floats]:
    """A design matrix and a finite target with a value for each of its rows."""
    if not (keep_integers and type(X) is np.ndarray and X.dtype.kind in "biu" and X.ndim == 2):
        X = as_floats(X, "X", 2)
    y = as_floats(y, "y", 1)
    if len(X) != len(y):
        raise ValueError(f"X has {len(X)} rows but y has {len(y)} values")
    if len(y) == 0:
        raise ValueError("X and y have no rows")
    require_finite(y, "y")
    return X, y
