"""Gather an experiment's runs into its trace, its summary and its table of greedy's ties.

The runs are read from the folder `runs/` beside the trace.
"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from weaksub.algorithms.catalog import needs_matroid
from weaksub.csv_files import TIE_COLUMNS, Row, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.finished_runs import load_runs, summary_rows, upper_bound
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.pipeline.ownership import is_ours
from weaksub.problems.instance import load, load_facts


def main(
    grid: Grid,
    seeds: Seeds,
    named_algorithms: list[str],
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
    named_algorithms
        The algorithms that may not be left out where they do not suit the constraint.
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
    for file in map(Path, leftovers):
        if is_ours(file, may_be_unmarked=not file.stem.endswith(("_cost", "_time", "_budget"))):
            file.unlink(missing_ok=True)
    files = RunFiles.beside(trace)

    # The trace can be large, so it is written as it is read. The other tables fill on the way.
    summaries: list[Row] = []
    tie_rows: list[Row] = []

    def trace_rows() -> Iterator[Row]:
        for swept in grid:
            runs = load_runs(files, swept, seeds)
            for algorithm in named_algorithms:
                if all(run.algorithm != algorithm for run in runs):
                    raise ValueError(needs_matroid(algorithm))
            facts = load_facts(files.of_instance(layout.INSTANCE, swept))
            proven = math.inf
            if certified:
                proven = json.loads(files.of_instance(layout.PROOF, swept).read_text())["bound"]
            bound = upper_bound(runs, facts, proven)
            summaries.extend(r | swept for r in summary_rows(files.experiment, runs, facts, bound))
            for run in runs:
                yield from (row | swept for row in run.steps(files.experiment, facts.dataset))
                tie_rows.extend(_tie_rows(files, swept, run.ties))

    write_rows(trace, trace_rows())
    write_rows(summary, summaries)
    write_rows(ties, tie_rows, [*TIE_COLUMNS, *grid[0]])


def _tie_rows(files: RunFiles, swept: Swept, paths: dict[str, Any]) -> Iterator[Row]:
    """Yield a row for each step of each of greedy's paths at this point."""
    if not paths.get("runs"):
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
