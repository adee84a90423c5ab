"""A finished run, and the rows that the runs on one instance give to an experiment's tables.

A job saves its run in two files, from which later jobs read it back. The commands keep theirs in
memory. Both then make their tables here.
"""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from weaksub.csv_files import Row, read_rows, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.problems.instance import Facts


@dataclass(frozen=True)
class FinishedRun:
    """What one algorithm did, with one seed, on one instance.

    Attributes
    ----------
    selected, labels, values
        For each step: the element that it added, that element's label, and the value so far.
    bound
        An upper bound on the optimum that the run has proven, or infinity.
    rank
        The most elements that an allowed set can have.
    progress
        The value queries so far and the best value held, at each improvement.
    first_full_at
        The value queries up to its first set that nothing could join, or else all of them.
    cpu_seconds
        The processor time of the algorithm alone. Nothing else differs between repeats of a run.
    cost
        What its set costs, if there is one budget.
    cut_short
        Whether the objective's allowance of work ran out.
    ties
        Greedy's other paths through its ties, as the fields of `weaksub.algorithms.ties.Paths`.
    """

    algorithm: str
    seed: int
    selected: list[int]
    labels: list[str]
    values: list[float]
    value_queries: int
    independence_queries: int
    bound: float
    rank: int
    progress: Sequence[Sequence[Any]]
    first_full_at: int
    cpu_seconds: float
    cost: float | None = None
    cut_short: bool = False
    ties: dict[str, Any] = field(default_factory=dict)

    @property
    def value(self) -> float:
        """The value of the final set."""
        return self.values[-1]

    def names(self, experiment: str, dataset: str) -> Row:
        """Return the cells with which each of the run's rows starts."""
        return {
            "experiment": experiment,
            "dataset": dataset,
            "algorithm": self.algorithm,
            "seed": self.seed,
        }

    def steps(self, experiment: str, dataset: str) -> Iterator[Row]:
        """Yield the run's rows of the trace, without the swept columns."""
        names = self.names(experiment, dataset)
        for step, element in enumerate(self.selected):
            cells = {"element": element, "label": self.labels[step], "value": self.values[step]}
            yield {**names, "step": step + 1, **cells}

    def save(self, experiment: str, dataset: str, steps: Path, details: Path) -> None:
        """Write the run's steps as a table, and what describes it as a whole as JSON."""
        write_rows(steps, self.steps(experiment, dataset))
        in_the_table = ("algorithm", "seed", "selected", "labels", "values")
        others = {name: value for name, value in vars(self).items() if name not in in_the_table}
        details.write_text(json.dumps(others))


def save_left_out(steps: Path, details: Path) -> None:
    """Write the files of a run that was not made, since its algorithm needs a matroid."""
    steps.write_text("")
    details.write_text("null")


def load_runs(files: RunFiles, swept: Swept, seeds: dict[str, list[int]]) -> list[FinishedRun]:
    """Return the saved runs at one point of an experiment's grid, but for those left out."""
    runs = []
    for algorithm in seeds:
        for seed in seeds[algorithm]:
            details_file = files.of_run(layout.RUN_DETAILS, swept, algorithm, seed)
            details = json.loads(details_file.read_text())
            if details is None:
                continue
            steps = read_rows(files.of_run(layout.RUN, swept, algorithm, seed))
            run = FinishedRun(
                algorithm=algorithm,
                seed=seed,
                selected=[int(step["element"]) for step in steps],
                labels=[step["label"] for step in steps],
                values=[float(step["value"]) for step in steps],
                **details,
            )
            runs.append(run)
    return runs


def upper_bound(runs: Sequence[FinishedRun], facts: Facts, proven: float) -> float:
    """Return the tightest bound on the optimum: the instance's own, a run's, or the `proven` one.

    A ValueError is raised if a run beats that bound by more than rounding.
    """
    bound = min(facts.bound, proven, *(run.bound for run in runs))
    best_value = max(run.value for run in runs)
    if best_value > bound + 1e-6 * abs(bound) + 1e-9:
        raise ValueError(
            f"a run reached {best_value}, so {facts.problem}'s bound of {bound:.10g} is wrong"
        )
    return max(bound, best_value)


def summary_rows(
    experiment: str, runs: Sequence[FinishedRun], facts: Facts, bound: float
) -> Iterator[Row]:
    """Yield each algorithm's row of the summary, without the swept columns."""
    best_value = max(run.value for run in runs)
    is_reached = bound <= best_value + 1e-9 * abs(best_value)
    optimum = bound if is_reached else facts.optimum
    # The paper's theorem guarantees RRG the share (1 + 1/γ)⁻² of the optimum, and nothing at γ = 0.
    guarantee = (1 + 1 / facts.gamma) ** -2 if facts.gamma else facts.gamma

    for algorithm in dict.fromkeys(run.algorithm for run in runs):
        own_runs = [run for run in runs if run.algorithm == algorithm]
        values = [run.value for run in own_runs]
        has_gap = bound < math.inf and mean(values) > 0
        yield {
            "experiment": experiment,
            "dataset": facts.dataset,
            "algorithm": algorithm,
            "runs": len(values),
            "mean": mean(values),
            "std": stdev(values) if len(values) > 1 else None,
            "best": max(values),
            "share_of_optimum": _share_of_optimum(values, optimum, bool(facts.logarithm_of)),
            "value_queries": mean(run.value_queries for run in own_runs),
            "independence_queries": mean(run.independence_queries for run in own_runs),
            "ground_truth": facts.ground_truth,
            "measure": facts.measure,
            "logarithm_of": facts.logarithm_of,
            "guarantee": guarantee,
            "bound": bound if bound < math.inf else None,
            "gap": bound / mean(values) - 1 if has_gap else None,
        }


def _share_of_optimum(
    values: list[float], optimum: float | None, are_logarithms: bool
) -> float | None:
    """Return the mean value as a share of the optimum, or None if that is unknown or 0."""
    if optimum is not None and are_logarithms:
        # The share is of the quantity itself, such as a determinant, and not of its logarithm.
        return mean(math.exp(value - optimum) for value in values)
    if optimum:
        return mean(values) / optimum
    return None
