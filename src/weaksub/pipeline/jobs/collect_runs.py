"""Gather an experiment's runs into its trace, its summary and its table of greedy's ties.

The runs are read from the folder `runs/` beside the trace.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from weaksub.csv_files import QUERY_COLUMNS, read_rows, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.problems.instance import Facts, load, load_facts

Row = dict[str, Any]

NAME_COLUMNS = ("experiment", "dataset", "algorithm")
TIE_COLUMNS = (*NAME_COLUMNS, "path", "step", "element", "label", "value", "paths")


@dataclass(frozen=True)
class UpperBound:
    """The tightest proven bound on an instance's optimum, and whether some run reached it."""

    value: float
    is_reached: bool


def main(
    grid: Grid,
    seeds: Seeds,
    certified: bool,
    leftovers: list[str],
    trace: Output,
    summary: Output,
    ties: Output,
) -> None:
    """Write the three tables, and delete the files that would now be misleading.

    Parameters
    ----------
    grid
        The points of the sweep, or `default` if nothing is swept.
    seeds
        The seeds of each algorithm, as in rrg=0-9.
    certified
        Whether each instance has a proof.json with a further bound.
    leftovers
        Tables and figures that only an earlier config would have made.
    trace
        A row for each step of each run.
    summary
        A row for each point of the grid and each algorithm.
    ties
        A row for each step of each of greedy's paths.
    """
    for file in leftovers:
        Path(file).unlink(missing_ok=True)
    files = RunFiles.beside(trace)

    # The trace can be large, so it is written as it is read. The summary is filled on the way.
    summary_rows: list[Row] = []

    def trace_rows() -> Iterator[Row]:
        for swept in grid:
            last_rows: dict[str, list[Row]] = {algorithm: [] for algorithm in seeds}
            for algorithm in seeds:
                for seed in seeds[algorithm]:
                    steps = read_rows(files.of_run(layout.RUN, swept, algorithm, seed))
                    details = _read_details(files, swept, algorithm, seed)
                    last_rows[algorithm].append(steps[-1] | details)
                    yield from (step | swept for step in steps)
            summary_rows.extend(_summarize_point(files, swept, last_rows, certified))

    write_rows(trace, trace_rows())
    write_rows(summary, summary_rows)

    points_with_greedy = grid if "greedy" in seeds else []
    tie_rows = (row for swept in points_with_greedy for row in _tie_rows(files, swept))
    write_rows(ties, tie_rows, [*TIE_COLUMNS, *grid[0]])


def _read_details(files: RunFiles, swept: Swept, algorithm: str, seed: int) -> Row:
    """Return what describes a run as a whole, such as its count of queries."""
    return json.loads(files.of_run(layout.RUN_DETAILS, swept, algorithm, seed).read_text())


def _summarize_point(
    files: RunFiles, swept: Swept, last_rows: dict[str, list[Row]], certified: bool
) -> list[Row]:
    """Return each algorithm's summary at one point, given the last row of each of its runs."""
    facts = load_facts(files.of_instance(layout.INSTANCE, swept))

    # Bounds come from preparing the instance, from algorithms that prove one, and from certifying.
    bounds = [facts.bound]
    bounds += [float(rows[0]["bound"]) for rows in last_rows.values()]
    if certified:
        proof = json.loads(files.of_instance(layout.PROOF, swept).read_text())
        bounds.append(proof["bound"])

    best_value = max(float(row["value"]) for rows in last_rows.values() for row in rows)
    upper_bound = _check_bound(min(bounds), best_value, facts.problem)
    return [_summarize_algorithm(rows, upper_bound, facts) | swept for rows in last_rows.values()]


def _check_bound(bound: float, best_value: float, problem: str) -> UpperBound:
    """Return the bound to report. One that a run beats by more than rounding is an error."""
    if best_value > bound + 1e-6 * abs(bound) + 1e-9:
        raise ValueError(
            f"a run reached {best_value}, so {problem}'s bound of {bound:.10g} is wrong"
        )
    is_reached = bound <= best_value + 1e-9 * abs(best_value)
    return UpperBound(max(bound, best_value), is_reached)


def _summarize_algorithm(last_rows: list[Row], upper_bound: UpperBound, facts: Facts) -> Row:
    """Return the summary's row for one algorithm, given the last row of each of its runs."""
    values = [float(row["value"]) for row in last_rows]
    optimum = upper_bound.value if upper_bound.is_reached else facts.optimum

    bound = None
    gap = None
    if upper_bound.value < math.inf:
        bound = upper_bound.value
        if mean(values) > 0:
            gap = bound / mean(values) - 1

    # The paper's theorem guarantees RRG the share (1 + 1/γ)⁻² of the optimum, and nothing at γ = 0.
    guarantee = (1 + 1 / facts.gamma) ** -2 if facts.gamma else facts.gamma

    return {
        **{column: last_rows[0][column] for column in NAME_COLUMNS},
        "runs": len(values),
        "mean": mean(values),
        "std": stdev(values) if len(values) > 1 else None,
        "best": max(values),
        "share_of_optimum": _share_of_optimum(values, optimum, bool(facts.logarithm_of)),
        **{column: mean(int(row[column]) for row in last_rows) for column in QUERY_COLUMNS},
        "ground_truth": facts.ground_truth,
        "measure": facts.measure,
        "logarithm_of": facts.logarithm_of,
        "guarantee": guarantee,
        "bound": bound,
        "gap": gap,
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


def _tie_rows(files: RunFiles, swept: Swept) -> Iterator[Row]:
    """Yield a row for each step of each path that greedy's job followed at this point."""
    paths = _read_details(files, swept, "greedy", 0)["ties"]
    if not paths["runs"]:
        return
    instance_file = files.of_instance(layout.INSTANCE, swept)
    dataset = load_facts(instance_file).dataset
    labels = load(instance_file).labels
    for path, (elements, values) in enumerate(paths["runs"]):
        for step, (element, value) in enumerate(zip(elements, values, strict=True), start=1):
            yield {
                "experiment": files.experiment,
                "dataset": dataset,
                "algorithm": "greedy",
                "path": path,
                "step": step,
                "element": element,
                "label": labels[element],
                "value": value,
                "paths": "all" if paths["complete"] else "sample",
                **swept,
            }
