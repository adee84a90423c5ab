"""Named groups of columns, as the table problem and the scikit-learn selector take them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral

import numpy as np

from weaksub.arrays import as_count, as_elements
from weaksub.matroids.base import Matroid
from weaksub.matroids.partition import Partition
from weaksub.names import fold, suggest


class Names:
    """Finds columns by name, whatever the case and spacing, by pattern (* and ?) or by position."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._positions: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(names):
            self._positions[fold(name)].append(position)

    def find(self, wanted: str | int, where: str) -> list[int]:
        if isinstance(wanted, bool | np.bool_):
            raise ValueError(f"{where}: give names or positions, not a mask of True and False")
        if isinstance(wanted, Integral):
            return as_elements([int(wanted)], len(self.names))
        if alike := self._positions.get(fold(wanted)):
            return [i for i in alike if self.names[i] == wanted] or alike
        pattern = re.compile(re.escape(fold(wanted)).replace(r"\*", ".*").replace(r"\?", "."))
        found = [i for name, at in self._positions.items() if pattern.fullmatch(name) for i in at]
        if not found:
            raise ValueError(
                f"{where}: no column matches '{wanted}'; {suggest(wanted, self.names)}"
            )
        return sorted(found)

    def find_all(self, wanted: Iterable[str | int] | str | int, where: str) -> list[int]:
        entries = (
            [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else wanted
        )
        return list(dict.fromkeys(i for entry in entries for i in self.find(entry, where)))

    def assign(self, groups: Mapping[str, Iterable[str | int]]) -> list[str | None]:
        """The group of each column, or None for a free one."""
        assigned: list[str | None] = [None] * len(self.names)
        for group, wanted in groups.items():
            for i in self.find_all(wanted, f"groups.{group}"):
                if assigned[i] is not None:
                    raise ValueError(
                        f"groups: the column '{self.names[i]}' is in both '{assigned[i]}' and "
                        f"'{group}', but groups may not overlap"
                    )
                assigned[i] = group
        return assigned


def quota_matroid(
    groups: Sequence[str | None], capacities: int | Mapping[str, int], select: int | None = None
) -> Matroid:
    """At most a capacity from each group (1 if not given), any of the rest, `select` in all."""
    if not isinstance(capacities, Mapping):
        capacities = dict.fromkeys((group for group in groups if group is not None), capacities)
    quotas = {group: len(groups) if group is None else capacities.get(group, 1) for group in groups}
    matroid = Partition(groups, quotas)
    return matroid if select is None else matroid.truncate(as_count(select, "select"))


def check_capacities(capacities: int | Mapping[str, int], groups: Iterable[str]) -> None:
    names = list(groups)
    for name in capacities if isinstance(capacities, Mapping) else ():
        if name not in names:
            raise ValueError(f"capacities: no group is named '{name}'; {suggest(name, names)}")
