"""What the commands that run an algorithm share: their flags, the solver, and a run's CSV file.

There are thousands of such jobs, so this module imports little beyond NumPy.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from weaksub.algorithms import Result, solve
from weaksub.algorithms.counting import Tally
from weaksub.csv_files import write_rows
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs.flags import Flags
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.references import is_plug_in, load_algorithm, seed_global_generators
from weaksub.problems.instance import load, load_facts


def declare_run(flags: Flags) -> None:
    """Declare the flags that become the fields of a `Run`."""
    flags.input("--instance", "the prepared instance")
    flags.text("--algorithm", "a built-in name, module:function, or NAME=module:function")
    flags.value("--seed", "the seed of the algorithm's random numbers")
    flags.assignments("--options", "the algorithm's options")
    flags.optional_text("--stream", "text that gives this instance its own random numbers")


@dataclass(frozen=True)
class BuiltProblem:
    """An instance's objective and matroid, and the elements that every set must hold."""

    objective: Objective
    matroid: Matroid
    required: list[int]


class Run:
    """One algorithm, with one seed and its options, on one instance. See `declare_run`."""

    def __init__(
        self, instance: Path, algorithm: str, seed: int, options: dict[str, Any], stream: str
    ) -> None:
        self.instance_file = instance
        # An algorithm that a problem declares has a name for the tables, and a reference to load.
        self.name, _, declared_reference = algorithm.partition("=")
        self.reference = declared_reference or self.name
        self.seed = seed
        self.options = options
        self.stream = stream

    def solver(self, required: list[int]) -> Callable[[Objective, Matroid], Result]:
        """Return a function that runs the algorithm, starting from the `required` elements."""
        seed = self.seed
        if self.stream:
            # Instances that shared their random numbers would share their luck. So the seed moves
            # into the high bits, and a hash of the instance's name fills the low 32.
            seed = (seed << 32) | zlib.crc32(self.stream.encode())

        options = self.options
        if options and is_plug_in(self.reference):
            from weaksub.pipeline.config.options import typed_options  # It imports pydantic.
            from weaksub.pipeline.hidden_urls import reveal

            options = typed_options(self.reference, reveal(options))

        algorithm = load_algorithm(self.reference)
        seed_global_generators(seed)
        return partial(
            solve,
            algorithm=algorithm,
            seed=seed,
            start=required,
            options=options,
            tally=_ReportingTally(),
        )

    def write(self, experiment: str, output: Path) -> BuiltProblem:
        """Run the algorithm, write a row for each step, and return the problem that it ran on."""
        facts = load_facts(self.instance_file)
        with blame(self.reference, facts.problem):
            instance = load(self.instance_file)
            choose = self.solver(instance.required)
            objective = instance.objective.build()
            matroid = instance.matroid.build()
            result = choose(objective, matroid)
            if not result.selected:
                raise ValueError("it returned no elements")

        steps = enumerate(zip(result.selected, result.values, strict=True), start=1)
        rows = (
            {
                "experiment": experiment,
                "dataset": facts.dataset,
                "algorithm": self.name,
                "seed": self.seed,
                "step": step,
                "element": element,
                "label": instance.labels[element],
                "value": value,
                # These three describe the whole run, and are the same in every row.
                "value_queries": result.value_queries,
                "independence_queries": result.independence_queries,
                "bound": result.bound,
            }
            for step, (element, value) in steps
        )
        write_rows(output, rows)
        return BuiltProblem(objective, matroid, instance.required)


class _ReportingTally(Tally):
    """Counts a run's queries as usual, and now and then prints the count to the job's log."""

    _show = Progress()

    def tested(self, count: int) -> None:
        """Count independence queries, which every step of every algorithm makes."""
        super().tested(count)
        self._show(f"{self.values:,} value queries")
