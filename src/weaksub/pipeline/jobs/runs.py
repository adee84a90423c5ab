"""What the commands that run an algorithm share: the function that runs it.

There are thousands of such jobs, so this module imports little beyond NumPy.
"""

import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

from weaksub.algorithms import Result, solve
from weaksub.algorithms.counting import Tally
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.references import is_plug_in, load_algorithm, seed_global_generators


def solver(
    reference: str, seed: int, options: dict[str, Any], stream: str, required: list[int]
) -> Callable[[Objective, Matroid], Result]:
    """Return a function that runs an algorithm, starting from the `required` elements."""
    if stream:
        # Instances that shared their random numbers would share their luck. So the seed moves
        # into the high bits, and a hash of the instance's name fills the low 32.
        seed = (seed << 32) | zlib.crc32(stream.encode())

    if options and is_plug_in(reference):
        from weaksub.pipeline.config.options import typed_options  # It imports pydantic.
        from weaksub.pipeline.hidden_urls import reveal

        options = typed_options(reference, reveal(options))

    algorithm = load_algorithm(reference)
    seed_global_generators(seed)
    return partial(
        solve,
        algorithm=algorithm,
        seed=seed,
        start=required,
        options=options,
        tally=_ReportingTally(),
    )


class _ReportingTally(Tally):
    """Counts a run's queries as usual, and now and then prints the count to the job's log."""

    _show = Progress()

    def tested(self, count: int) -> None:
        """Count independence queries, which every step of every algorithm makes."""
        super().tested(count)
        self._show(f"{self.values:,} value queries")
