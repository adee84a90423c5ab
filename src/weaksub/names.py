"""Matching the names that people type against the names that exist."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from numbers import Integral

import numpy as np

from weaksub.arrays import as_elements


def fold(name: object) -> str:
    """A name without its letter case and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def suggest(wrong: object, valid: Iterable[str]) -> str:
    """The end of an error message: the nearest valid name."""
    by_fold = {fold(name): name for name in valid}
    if close := get_close_matches(fold(wrong), by_fold, n=1, cutoff=0.5):
        return f"did you mean '{by_fold[close[0]]}'?"
    names = list(by_fold.values())
    return f"choose from {listing(names, 16)}" if names else "there is none to choose from"


def listing(items: Iterable[object], most: int = 5) -> str:
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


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

    def members(self, groups: Mapping[str, Iterable[str | int]]) -> dict[str, list[int]]:
        return {group: self.find_all(own, f"groups.{group}") for group, own in groups.items()}
