"""A limit on the arithmetic that an objective may do, so that a search on it always ends soon.

Work is counted in operations, of which a core does about 10¹⁰ in a second. No clock is read, so
every machine gives the same answer. An objective has no limit unless it is given one.

Once the allowance is spent, searches stop improving their sets, and a likelihood gives estimates
in place of exact gains. Each such shortcut is a *cut*, and no proof may rest on one.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager


class Allowance:
    """The work that has been `spent`, its `limit`, and how many `cuts` that has forced."""

    def __init__(self) -> None:
        self.limit = math.inf
        self.spent = 0.0
        self.cuts = 0

    @property
    def is_limited(self) -> bool:
        """Whether there is a limit."""
        return self.limit < math.inf

    def spend(self, work: float) -> None:
        """Count work that has been done."""
        self.spent += work

    def has_left(self, work: float) -> bool:
        """Return whether this much more work would stay within the limit."""
        return self.spent + work <= self.limit

    def forbids(self, work: float = 0) -> bool:
        """Return whether this much more work must be left undone, and count a cut if so."""
        if self.has_left(work):
            return False
        self.cuts += 1
        return True

    @contextmanager
    def of(self, work: float) -> Iterator[None]:
        """Allow just this much work within the `with` block, whatever was left before it."""
        outer_limit = self.limit
        self.limit = self.spent + work
        try:
            yield
        finally:
            self.limit = outer_limit

    def share(self, fraction: float) -> float:
        """Return a fraction of the work that is left."""
        return fraction * (self.limit - self.spent)
