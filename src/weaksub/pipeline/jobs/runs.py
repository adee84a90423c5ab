"""What the commands that run an algorithm share, with or without Snakemake.

There are thousands of such jobs, so this module imports little beyond NumPy.
"""

import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

from weaksub.algorithms import Result, solve
from weaksub.algorithms.counting import Tally
from weaksub.algorithms.ties import greedy_paths
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.pipeline.finished_runs import FinishedRun
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.references import is_plug_in, load_algorithm, resolve, seed_global_generators
from weaksub.problems.answers import HeldOut
from weaksub.problems.instance import Instance

# An algorithm, with its seed and options fixed.
Choose = Callable[[Objective, Matroid], Result]


def solver(
    reference: str, seed: int, options: dict[str, Any], stream: str, required: list[int]
) -> Choose:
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


def run_once(
    algorithm: str, seed: int, choose: Choose, instance: Instance, tie_queries: int = 0
) -> FinishedRun:
    """Run a `solver` on the instance, and then spend `tie_queries` on greedy's ties."""
    objective = instance.objective.build()
    matroid = instance.matroid.build()
    result = choose(objective, matroid)
    if not result.selected:
        raise ValueError("it returned no elements")

    ties = {}
    if tie_queries:
        ties = vars(greedy_paths(objective, matroid, instance.required, tie_queries))
    return FinishedRun(
        algorithm=algorithm,
        seed=seed,
        selected=result.selected,
        labels=[instance.labels[element] for element in result.selected],
        values=result.values,
        value_queries=result.value_queries,
        independence_queries=result.independence_queries,
        bound=result.bound,
        ties=ties,
    )


def validate(function: str, choose: Choose, instance: Instance) -> HeldOut:
    """Hand a `solver` to the `function` that the problem declares for its cross-validation."""
    outcome = resolve(function)(instance, choose)
    if not isinstance(outcome, HeldOut):
        raise ValueError(f"it returned {outcome!r}, not a HeldOut")
    return HeldOut(
        sets=[[int(element) for element in chosen] for chosen in outcome.sets],
        measures={name: float(score) for name, score in outcome.measures.items()},
    )


class _ReportingTally(Tally):
    """Counts a run's queries as usual, and now and then prints the count to the job's log."""

    _show = Progress()

    def tested(self, count: int) -> None:
        """Count independence queries, which every step of every algorithm makes."""
        super().tested(count)
        self._show(f"{self.values:,} value queries")
