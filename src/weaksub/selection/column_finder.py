"""Finding the columns of a table that settings such as ``groups`` and ``require`` refer to.

A user refers to a column by its name, by a pattern such as "tg_*", or by its position. A whole
number is always a position, even in a DataFrame whose columns are labelled with numbers.
"""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from weaksub.arrays import Floats, number_labels
from weaksub.constraints.prices import amount, as_cost
from weaksub.matroids.quotas import check_capacities
from weaksub.names import Names, fold
from weaksub.setting_names import setting

NO_NAMES_ADVICE = (
    "X has no column names, so give positions or a DataFrame. In a pipeline, "
    '`set_output(transform="pandas")` keeps the names'
)


class ColumnFinder:
    """Turns references to the columns of one X into positions.

    Parameters
    ----------
    n_columns : int
        The number of columns of X.
    frame_labels : list or None
        The labels of the columns, if they have any. They serve as names only if all of them are
        strings. Otherwise the columns go by scikit-learn's default names: x0, x1, and so on.
    note : callable
        Receives a remark for the user when a reference may not mean what they intended.
    """

    def __init__(
        self, n_columns: int, frame_labels: list[Any] | None, note: Callable[[str], None]
    ) -> None:
        self._n_columns = n_columns
        self._frame_labels = frame_labels or []
        self._note = note
        self._has_names = bool(frame_labels) and all(
            isinstance(label, str) for label in self._frame_labels
        )
        if self._has_names:
            names = self._frame_labels
        else:
            names = [f"x{position}" for position in range(n_columns)]
        self._names = Names(names)

    def find(self, references: Any, parameter: str) -> list[int]:
        """Return the positions that one or several references match, in order and without repeats.

        `parameter` says where the references came from, and starts each error message or note.
        """
        if isinstance(references, str) or not isinstance(references, Iterable):
            references = [references]
        positions: list[int] = []
        for reference in references:
            positions += self._find_one(reference, parameter)
        return list(dict.fromkeys(positions))

    def group_members(self, groups: Any, capacities: Any) -> dict[Any, list[int]]:
        """Return the positions of the columns in each group.

        `groups` is None, a mapping from each group to references, or a sequence that gives each
        column's group (None for a column in no group). `capacities` is only checked here: if it is
        a mapping, then each of its keys must be a group.
        """
        if groups is None:
            groups = {}
        if isinstance(groups, Mapping):
            check_capacities(capacities, groups)
            return {
                group: self.find(references, f"groups.{group}")
                for group, references in groups.items()
            }

        group_numbers, distinct_groups = number_labels(groups, "groups")
        columns_by_entry = self._columns_by_entry(groups, len(group_numbers), "groups")
        members: dict[Any, list[int]] = {group: [] for group in distinct_groups}
        for columns, number in zip(columns_by_entry, group_numbers, strict=True):
            members[distinct_groups[number]] += columns
        members.pop(None, None)
        check_capacities(capacities, distinct_groups)  # type: ignore[arg-type]
        return members

    def costs(self, costs: Any) -> Floats:
        """Return each column's cost, which is NaN if it is given none.

        `costs` maps references to costs, or is a sequence with each column's cost. A column's own
        name overrules a pattern, and two references of the same kind must not disagree.
        """
        if isinstance(costs, str) or not isinstance(costs, Iterable):
            raise ValueError(f"costs must be a dict, or have a number for each column: {costs!r}")
        if isinstance(costs, Mapping):
            entries = [(self.find(key, "costs"), key, cost) for key, cost in costs.items()]
        else:
            values = list(costs)
            columns_by_entry = self._columns_by_entry(costs, len(values), "costs")
            entries = [
                (columns, self._names.names[columns[0]], cost)
                for columns, cost in zip(columns_by_entry, values, strict=True)
            ]

        by_name = np.full(self._n_columns, np.nan)
        by_pattern = by_name.copy()
        for columns, reference, value in entries:
            cost = as_cost(value, repr(reference))
            for column in columns:
                name = self._names.names[column]
                is_pattern = isinstance(reference, str) and fold(reference) != fold(name)
                known = by_pattern if is_pattern else by_name
                if not np.isnan(known[column]) and known[column] != cost:
                    raise ValueError(
                        f"{setting('costs')}: '{name}' is given both {amount(known[column])} "
                        f"and {amount(cost)}"
                    )
                known[column] = cost
        return np.where(np.isnan(by_name), by_pattern, by_name)

    def _find_one(self, reference: Any, parameter: str) -> list[int]:
        """Return the positions that a single name, pattern or position matches."""
        try:
            positions = self._names.find(reference, parameter)
        except ValueError:
            if isinstance(reference, str) and not self._has_names:
                raise ValueError(
                    f"{parameter}: no column matches '{reference}'. {NO_NAMES_ADVICE}"
                ) from None
            raise
        if isinstance(reference, Integral) and self._frame_labels:
            self._note_ambiguous_position(reference, parameter)
        return positions

    def _note_ambiguous_position(self, position: Integral, parameter: str) -> None:
        """Tell the user if a position could be mistaken for the label of a different column."""
        label = self._frame_labels[int(position)]
        if str(label) == str(position):
            return
        if isinstance(label, Integral) or str(position) in map(str, self._frame_labels):
            self._note(
                f"{parameter}: {position} is a position, and the column there is named {label!r}"
            )

    def _columns_by_entry(self, entries: Any, n_entries: int, parameter: str) -> list[list[int]]:
        """Return, for each entry of a sequence of groups or costs, the columns that it is about.

        Normally entry i is about column i. A pandas Series whose index names columns is matched to
        them by that index instead, so its order does not matter.
        """
        is_series = hasattr(entries, "loc")
        index = list(entries.index) if is_series else []

        # The index holds exactly the frame's labels, which need not be strings.
        if self._frame_labels and set(index) == set(self._frame_labels):
            position_of = {label: position for position, label in enumerate(self._frame_labels)}
            return [[position_of[label]] for label in index]

        # The index holds names or patterns, perhaps for only some of the columns.
        if any(isinstance(label, str) for label in index):
            return [self.find(label, parameter) for label in index]

        if n_entries != self._n_columns:
            noun = "labels" if parameter == "groups" else "numbers"
            raise ValueError(f"{parameter} has {n_entries} {noun} for {self._n_columns} columns")
        if index and index != list(range(n_entries)):
            self._note(
                f"{parameter} is a Series whose index names no columns, so it is read by position"
            )
        return [[position] for position in range(n_entries)]
