"""The budget of an algorithm that could go on searching for ever."""

from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count

DEFAULT_PASSES = 10  # Greedy makes at most one query for each element and each place in the set.


def query_budget(S: Solution, max_queries: int | None) -> int:
    """Return the option `max_queries`, or else a default that grows with the problem."""
    if max_queries is None:
        return DEFAULT_PASSES * S.matroid.n * S.room
    return as_count(max_queries, "max_queries")
