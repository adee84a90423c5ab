"""Several constraints at once."""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

import numpy as np

from weaksub.arrays import Floats, Indices, Mask, as_elements
from weaksub.matroids.base import Constraint as Constraint
from weaksub.matroids.base import Matroid
from weaksub.matroids.contraction import Contraction
from weaksub.matroids.spot_check import is_built_in


class Intersection(Constraint):
    """The constraint that each of several constraints allows the set.

    Parameters
    ----------
    *constraints : Constraint
        Matroids, budgets or other constraints on the same elements.

    Raises
    ------
    ValueError
        If there is no constraint, or they differ in their number of elements.

    Examples
    --------
    Four sensors stand in a square, and each latitude and each longitude may have one:

    >>> from weaksub.constraints import Intersection
    >>> from weaksub.matroids import Partition
    >>> both = Intersection(Partition(["N", "N", "S", "S"]), Partition(["W", "E", "W", "E"]))
    >>> both.is_independent([0, 3]), both.is_independent([0, 2])
    (True, False)
    """

    def __init__(self, *constraints: Constraint) -> None:
        if not constraints:
            raise ValueError("an Intersection needs at least one constraint")
        for part in constraints:
            if not isinstance(part, Constraint):
                raise ValueError(f"{part!r} is no Constraint; give each as an argument of its own")
        sizes = [part.n for part in constraints]
        if len(set(sizes)) > 1:
            raise ValueError(f"the constraints differ in their number of elements: {sizes}")
        self.constraints = constraints
        self.n = sizes[0]

    @cached_property
    def rank(self) -> int:
        """An upper bound on the size of an allowed set."""
        ranks = [part.rank for part in self.constraints if not _may_be_no_matroid(part)]
        return min([len(self.contraction().candidates()), *ranks])

    def is_independent(self, elements: Iterable[int]) -> bool:
        """Return whether all the constraints allow a set.

        Parameters
        ----------
        elements : iterable of int
            Distinct elements.

        Returns
        -------
        bool
        """
        members = frozenset(as_elements(elements, self.n))
        return all(part.is_independent(members) for part in self.constraints)

    def contraction(self) -> Contraction:
        """Return an object that tells which elements may join an empty set, as it grows."""
        return _Contractions(self)

    def swaps(self, independent: list[int]) -> Mask:
        """Return which swaps of a member for an outside element all the constraints allow.

        Parameters
        ----------
        independent : list of int
            An allowed set.

        Returns
        -------
        ndarray of bool, of shape (len(independent), n)
        """
        return reduce(np.logical_and, [part.swaps(independent) for part in self.constraints])

    def _budget_parts(self) -> list[tuple[Floats, float]]:
        others = [part for part in self.constraints if not isinstance(part, Matroid)]
        return [budget for part in others for budget in part._budget_parts()]

    def _matroid_part(self) -> Matroid | None:
        parts = [p if isinstance(p, Matroid) else p._matroid_part() for p in self.constraints]
        matroids = [part for part in parts if part is not None and not _may_be_no_matroid(part)]
        return min(matroids, key=lambda matroid: matroid.rank, default=None)

    def _conflict(self, elements: Iterable[int]) -> str | None:
        members = frozenset(elements)
        broken = [part for part in self.constraints if not part.is_independent(members)]
        return broken[0]._conflict(members) if broken else None


def _may_be_no_matroid(part: Constraint) -> bool:
    """Return whether the part is a matroid only by the user's word, which no proof may rely on."""
    return isinstance(part, Matroid) and not is_built_in(part)


class _Contractions(Contraction):
    """A growing set, as each constraint of an intersection sees it."""

    def __init__(self, intersection: Intersection) -> None:
        self.intersection = intersection
        self.parts = [part.contraction() for part in intersection.constraints]
        self.chosen: list[int] = []

    def add(self, element: int) -> None:
        """Put the element into S."""
        self.chosen.append(element)
        for part in self.parts:
            part.add(element)

    def candidates(self) -> Indices:
        """Return the elements that every constraint lets join S."""
        votes = np.zeros(self.intersection.n, dtype=np.intp)
        for part in self.parts:
            votes[np.asarray(part.candidates(), dtype=np.intp)] += 1
        return np.flatnonzero(votes == len(self.parts))

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Yield each element of `order` that is allowed with S and the earlier yields."""
        grown = self
        for element in order:
            if all(list(part.extend([element])) for part in grown.parts):
                yield element
                if grown is self:  # Many scans are of one element, and need no copy.
                    grown = _Contractions(self.intersection)
                    for member in self.chosen:
                        grown.add(member)
                grown.add(element)
