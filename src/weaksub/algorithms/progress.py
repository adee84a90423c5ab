"""Follow the best value that a run has reached, against the value queries that it has made."""

from collections.abc import Sequence

from weaksub.ranking import beats


class Progress:
    """The improvements of one run. Each `Solution` of the run reports every set that it holds.

    Attributes
    ----------
    required : frozenset of int
        The elements that an answer must contain. A set that lacks one of them does not count.
    improvements : list of (int, float)
        For each set that beat all earlier ones: the value queries so far, and its value.
    first_full_at : int or None
        The value queries that had been made when the run first held a set that nothing can join.
    """

    def __init__(self) -> None:
        self.required: frozenset[int] = frozenset()
        self.improvements: list[tuple[int, float]] = []
        self.first_full_at: int | None = None
        self._best_set: list[int] = []

    def record(self, elements: Sequence[int], value: float, queries: int) -> None:
        """Note that a solution holds this set, after that many value queries."""
        if self.improvements and not beats(value, self.improvements[-1][1]):
            return
        if self.required.issubset(elements):
            self.improvements.append((queries, float(value)))
            self._best_set = list(elements)

    def record_full(self, elements: Sequence[int], queries: int) -> None:
        """Note that a solution holds this set, which nothing can join."""
        if self.first_full_at is None and self.required.issubset(elements):
            self.first_full_at = queries

    def record_payment(self, elements: list[int], queries: int) -> None:
        """Note that the latest query was for the value of this set, which is held already.

        If that set was found by the query before, the query for its value belongs to its cost.
        """
        if not self.improvements or elements != self._best_set:
            return
        found_at, value = self.improvements[-1]
        if found_at == queries - 1:
            self.improvements[-1] = (queries, value)
