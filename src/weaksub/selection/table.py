"""The typed table: what a file and a frame both become, before any question is asked of them.

A column of numbers is one *feature*. A text column is one-hot encoded, with an indicator for each
of its distinct values, or *levels*. Either the levels stay together as one feature, or each is a
feature, such as "site=Bern". Features are numbered from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.names import listing
from weaksub.notes import Note
from weaksub.selection.column_finder import ColumnFinder
from weaksub.selection.encoding import EncodedTable
from weaksub.selection.models.target import Target

MAX_LISTED = 20  # A message lists at most this many names, and only counts the others.


@dataclass(frozen=True)
class TypedTable:
    """The columns that may be chosen, as numbers, and what they are to predict."""

    encoded: EncodedTable
    """The matrix X, with the name and the origin of each of its columns."""
    column_labels: list[Any] | None
    """What the user calls the columns that may be chosen, or None if they have only positions."""
    target: Target | Floats | None
    """One target, a matrix with a column for each of several, or None to reconstruct X."""
    target_names: list[str]
    """The name of each target. With none, these are the names of the table's columns."""
    weights: Floats | None = None
    """How often each row counts, or None if all count once."""
    levels_together: bool = True
    """Whether a text column is one feature, and not a feature for each level."""
    other_columns: Sequence[str] = ()
    """The columns that are no features, such as the target. A group may mention them."""

    @property
    def n_columns(self) -> int:
        """The number of the user's columns that may be chosen."""
        return int(self.encoded.source_columns[-1]) + 1

    @property
    def column_names(self) -> list[str]:
        """What messages call those columns."""
        return names_of_columns(self.n_columns, self.column_labels)

    @property
    def labels(self) -> list[str]:
        """The name of each feature."""
        return self.column_names if self.levels_together else self.encoded.names

    @property
    def blocks(self) -> Indices | None:
        """The feature that each column of X belongs to, or None if each is one by itself."""
        has_blocks = self.levels_together and self.encoded.text_columns
        return self.encoded.source_columns if has_blocks else None

    def group_members(self, groups: Any, capacities: Any, note: Note) -> dict[Any, list[int]]:
        """Return the features in each group. `ColumnFinder.group_members` has the arguments."""
        finder = self._finder(self.other_columns, note)
        members = finder.group_members(groups, capacities)
        return {group: self.features_of(columns) for group, columns in members.items()}

    def costs(self, costs: Any, note: Note) -> Floats:
        """Return the cost of each column. One that `costs` leaves out is free, and gets a note."""
        prices = self._finder(self.other_columns, note).costs(costs)[: self.n_columns]
        free = np.flatnonzero(np.isnan(prices))
        if free.size:
            names = self.column_names
            listed = listing([names[column] for column in free], MAX_LISTED)
            note(f"these have no cost, and so are free: {listed}")
        return np.nan_to_num(prices)

    def required(self, references: Any, intercept: bool, note: Note) -> list[int]:
        """Return the features that the setting ``require`` refers to, without repeats.

        A reference may match whole columns or single levels. With an `intercept`, which stands for
        the reference level, a text column does not need its first level.
        """
        columns = set(self.column_names)
        levels = [label for label in self.labels if label not in columns]
        required = []
        for position in self._finder(levels, note).find(references, "require"):
            if position >= self.n_columns:
                required.append(self.labels.index(levels[position - self.n_columns]))
                continue
            features = self.features_of([position])
            required += features[1:] if intercept and len(features) > 1 else features
        return list(dict.fromkeys(required))

    def features_of(self, columns: Sequence[int]) -> list[int]:
        """Return the features that these columns give, in ascending order."""
        if self.levels_together:
            return sorted(column for column in columns if column < self.n_columns)
        return np.flatnonzero(np.isin(self.encoded.source_columns, columns)).tolist()

    def _finder(self, further_names: Sequence[str], note: Note) -> ColumnFinder:
        """Return a finder of the table's columns, which also knows these names after theirs."""
        labels = [*self.column_labels, *further_names] if self.column_labels else None
        return ColumnFinder(self.n_columns + len(further_names), labels, note)


def names_of_columns(n_columns: int, labels: list[Any] | None) -> list[str]:
    """Return the columns' labels as text, or else scikit-learn's names: x0, x1, and so on."""
    if labels:
        return [str(label) for label in labels]
    return [f"x{position}" for position in range(n_columns)]
