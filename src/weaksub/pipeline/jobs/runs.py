"""What the commands that run an algorithm share, with or without Snakemake.

There are thousands of such jobs, so this module imports little beyond NumPy.
"""

import math
import zlib
from functools import partial
from typing import Any

from weaksub.algorithms import Result, solve
from weaksub.algorithms.counting import Tally
from weaksub.algorithms.ties import greedy_paths
from weaksub.matroids.base import Constraint, Matroid
from weaksub.objectives.base import Objective
from weaksub.pipeline.finished_runs import FinishedRun
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.references import is_plug_in, load_algorithm, resolve, seed_global_generators
from weaksub.problems.answers import HeldOut
from weaksub.problems.instance import Instance


class Solver:
    """An algorithm with its seed, options and required elements. Call it on a problem to run it.

    `stream` is text that gives an instance its own random numbers. `tally` is the last run's.
    """

    def __init__(
        self, reference: str, seed: int, options: dict[str, Any], stream: str, required: list[int]
    ) -> None:
        if stream:
            # Instances that shared their random numbers would share their luck. So the seed moves
            # into the high bits, and a hash of the instance's name fills the low 32.
            seed = (seed << 32) | zlib.crc32(stream.encode())

        if options and is_plug_in(reference):
            from weaksub.pipeline.config.options import typed_options  # It imports pydantic.
            from weaksub.pipeline.hidden_urls import reveal

            options = typed_options(reference, reveal(options))

        algorithm = load_algorithm(reference)
        self._solve = partial(
            solve, algorithm=algorithm, seed=seed, start=required, options=options
        )
        self._takes_any_constraint = algorithm.any_constraint
        self.tally = _ReportingTally()
        seed_global_generators(seed)

    def suits(self, instance: Instance) -> bool:
        """Return whether the algorithm can work under the instance's constraint."""
        return self._takes_any_constraint or isinstance(instance.matroid.build(), Matroid)

    def __call__(self, objective: Objective, matroid: Constraint) -> Result:
        """Run the algorithm."""
        self.tally = _ReportingTally()
        return self._solve(objective, matroid, tally=self.tally)


def run_once(
    algorithm: str, seed: int, choose: Solver, instance: Instance, tie_queries: int = 0
) -> FinishedRun:
    """Run the algorithm on the instance, and then spend `tie_queries` on greedy's ties."""
    objective = instance.objective.build()
    matroid = instance.matroid.build()
    result = choose(objective, matroid)
    if not result.selected:
        if isinstance(matroid, Matroid):
            raise ValueError("it returned no elements")
        raise ValueError("nothing was chosen, as no element within the limits gains anything")

    cut_short = objective._allowance.cuts > 0
    first_full_at = choose.tally.progress.first_full_at
    ties = {}
    if tie_queries and isinstance(matroid, Matroid) and not cut_short:
        ties = vars(greedy_paths(objective, matroid, instance.required, tie_queries))
    spent = [math.fsum(costs[result.selected]) for costs, _ in matroid._budget_parts()]
    return FinishedRun(
        algorithm=algorithm,
        seed=seed,
        selected=result.selected,
        labels=[instance.labels[element] for element in result.selected],
        values=result.values,
        value_queries=result.value_queries,
        independence_queries=result.independence_queries,
        bound=result.bound,
        rank=matroid.rank,
        progress=result.progress,
        first_full_at=result.value_queries if first_full_at is None else first_full_at,
        cpu_seconds=choose.tally.cpu_seconds,
        cost=spent[0] if len(spent) == 1 else None,
        cut_short=cut_short,
        ties=ties,
    )


def validate(function: str, choose: Solver, instance: Instance) -> HeldOut:
    """Hand the algorithm to the `function` that the problem declares for its cross-validation."""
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
