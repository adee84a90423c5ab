"""Reading the columns of a table that are neither features nor targets: weights, groups and times.

Each function takes the column's name, for messages, and its cells. The cells are a `Column`: an
array if they are numbers, and a list of strings if they are text.
"""

import re
import warnings
from contextlib import suppress
from datetime import datetime

import numpy as np

from weaksub.arrays import Floats, Indices, as_weights
from weaksub.selection.encoding import Column

# Dates that start as 2024-01 or 2024-01-31 do leave no doubt about which number is the month.
YEAR_FIRST_DATE = re.compile(r"\d{4}[-/]\d\d([-/]\d\d|$)")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d")


def read_weights(name: str, cells: Column) -> Floats:
    """Return a column as sample weights. Raise a ValueError if it cannot serve as such."""
    if isinstance(cells, list):
        raise ValueError(f"weights: the column '{name}' holds text, such as '{cells[0]}'")
    return as_weights(cells, len(cells), f"the weights' column '{name}'")


def read_groups(cells: Column) -> Indices:
    """Return for each row the rank of its cell among the column's distinct values."""
    _, ranks = np.unique(cells, return_inverse=True)
    return ranks


def read_times(name: str, cells: Column) -> Indices:
    """Return for each row the rank of its time, from 0 for the earliest.

    Times with an offset, such as +09:00, are compared as instants. A ValueError is raised for text
    that is no time, and if only some of the times have an offset.
    """
    if not isinstance(cells, list):
        return read_groups(cells)

    # Times of day are put on one day. Among dates they have no order, and so are refused.
    day = "2000-01-01 " if all(map(TIME_OF_DAY.match, cells)) else ""
    times = {cell: _parse_time(name, cell, day) for cell in dict.fromkeys(cells)}
    with_offset = [cell for cell, time in times.items() if time.tzinfo is not None]
    without_offset = [cell for cell, time in times.items() if time.tzinfo is None]
    if with_offset and without_offset:
        raise ValueError(
            f"cv_time: in the column '{name}', '{with_offset[0]}' has a time zone and "
            f"'{without_offset[0]}' has none, so their order is unknown"
        )
    rank_of = {time: rank for rank, time in enumerate(sorted(set(times.values())))}
    return np.array([rank_of[times[cell]] for cell in cells], dtype=np.intp)


def _parse_time(name: str, cell: str, day: str) -> datetime:
    """Return the time in a cell of the column `name`. Raise a ValueError if it holds none."""
    import pandas as pd  # It is too slow to load whenever a config is checked.

    if YEAR_FIRST_DATE.match(day + cell):
        # Some versions of pandas only warn of a time zone that they do not know, and drop it.
        with suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
            return pd.Timestamp(day + cell)
    raise ValueError(
        f"cv_time: '{cell}' in the column '{name}' is neither a number nor a date "
        "that is written as 2024-01-31 or 2024-01-31T09:30+01:00"
    )
