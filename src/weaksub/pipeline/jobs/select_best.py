"""Find the best set known at each point of the grid, and write the problem's answer about it.

That is the set of the best run, unless the search for a certificate met a better one.
The instances, proofs and cross-validations are read from the folder `runs/` beside the trace.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from weaksub.csv_files import read_rows, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs.flags import Grid, Output
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.pipeline.references import resolve
from weaksub.problems.answers import Answer, BestRun, HeldOut, Row
from weaksub.problems.best_known import best_known
from weaksub.problems.instance import load
from weaksub.ranking import best
from weaksub.selection.certificate import Proof, certificate

Steps = list[dict[str, str]]  # The rows of the trace that belong to one run.

# The column `found_by` of selection.csv holds this for a set that no run found.
CERTIFYING_SEARCH = "the search for a certificate"


def main(
    answer: str,
    trace: Path,
    summary: Path,
    grid: Grid,
    preferred: list[str],
    certified: bool,
    cross_validated: bool,
    selection: Output,
    words: Output,
    tables: Output,
) -> None:
    """Ask the problem about the best run of each point, and write all the answers.

    Parameters
    ----------
    answer
        The module:function that the problem declares for its answer.
    trace
        The experiment's trace.
    summary
        The experiment's summary.
    grid
        The points of the sweep, or `default` if nothing is swept.
    preferred
        The algorithms whose runs win a tie.
    certified
        Whether each instance has a proof.json.
    cross_validated
        Whether each run has been cross-validated.
    selection
        A row for each element of each best set.
    words
        The answer in words.
    tables
        A JSON file with the rows of the answer's further tables.
    """
    files = RunFiles.beside(trace)
    columns = list(grid[0])
    runs_by_point = _runs_by_point(trace, columns)
    bound_by_point = {_point_of(row, columns): row["bound"] for row in read_rows(summary)}

    selection_rows: list[Row] = []
    lines: list[str] = []
    further_tables: dict[str, list[Row]] = defaultdict(list)
    for swept in grid:
        point = _point_of(swept, columns)
        steps = _best_steps(runs_by_point[point], preferred)
        bound = float(bound_by_point[point] or math.inf)
        best_run = _describe_run(steps, bound, files, swept, cross_validated)
        if certified:
            best_run = _with_proof(best_run, files.of_instance(layout.PROOF, swept))
        with blame(answer):
            instance = load(files.of_instance(layout.INSTANCE, swept))
            given = resolve(answer)(instance, best_run)
            if not isinstance(given, Answer):
                raise ValueError(f"it returned {given!r}, not an Answer")

        if certified:
            steps = _steps_of_best_set(steps, best_run, instance.labels)
        selection_rows += _selection_rows(steps, given)
        lines += given.lines
        for name, rows in given.tables.items():
            further_tables[name] += [{"experiment": files.experiment, **r, **swept} for r in rows]

    write_rows(selection, selection_rows)
    words.write_text("\n".join(lines) + "\n", "utf-8")
    tables.write_text(json.dumps(further_tables, default=_as_plain_value))


def _point_of(row: dict[str, str], columns: list[str]) -> tuple[str, ...]:
    """Return the row's cells in the swept columns, which identify its point of the grid."""
    return tuple(row[column] for column in columns)


def _runs_by_point(trace: Path, columns: list[str]) -> dict[tuple[str, ...], list[Steps]]:
    """Split the trace into runs, and group the runs by their point of the grid."""
    runs: dict[tuple[str, ...], list[Steps]] = defaultdict(list)
    for row in read_rows(trace):
        runs_of_point = runs[_point_of(row, columns)]
        if row["step"] == "1":  # The trace lists each run's steps together, and in order.
            runs_of_point.append([])
        runs_of_point[-1].append(row)
    return runs


def _best_steps(runs: list[Steps], preferred: list[str]) -> Steps:
    """Return the run with the highest final value."""
    preferred_first = sorted(runs, key=lambda run: run[0]["algorithm"] not in preferred)
    final_values = np.array([float(run[-1]["value"]) for run in preferred_first])
    return preferred_first[best(final_values)]


def _describe_run(
    steps: Steps,
    bound: float,
    files: RunFiles,
    swept: Swept,
    cross_validated: bool,
) -> BestRun:
    """Return the record of a run that the problem's answer receives."""
    algorithm = steps[0]["algorithm"]
    values = [float(step["value"]) for step in steps]

    held_out = None
    if cross_validated:
        file = files.of_run(layout.HELD_OUT, swept, algorithm, int(steps[0]["seed"]))
        held_out = HeldOut(**json.loads(file.read_text()))

    return BestRun(
        algorithm=algorithm,
        selected=[int(step["element"]) for step in steps],
        values=values,
        bound=bound,
        certificate=certificate(values[-1], bound),
        setting=swept,
        held_out=held_out,
    )


def _with_proof(run: BestRun, proof_file: Path) -> BestRun:
    """Return the record of the run, with the set from the proof's file if that is better."""
    fields = json.loads(proof_file.read_text())
    if "selected" not in fields:  # Version 0.2 saved no set. Its bound is in the run's already.
        return run
    return best_known(run, Proof(**fields))


def _steps_of_best_set(steps: Steps, run: BestRun, labels: list[str]) -> Steps:
    """Return the best run's steps, rewritten for the best set known, and say who found that."""
    if not run.improved:
        return [step | {"found_by": run.algorithm} for step in steps]
    rewritten = []
    for position, element in enumerate(run.selected):
        cells = {
            "step": str(position + 1),
            "element": str(element),
            "label": labels[element],
            "value": str(run.values[position]),
            "found_by": CERTIFYING_SEARCH,
        }
        rewritten.append(steps[0] | cells)
    return rewritten


def _selection_rows(steps: Steps, answer: Answer) -> Iterator[Row]:
    """Yield each step with the cells that the answer adds, and then the answer's further rows."""
    without_a_step = steps[0] | dict.fromkeys(("step", "element", "label", "value"))
    for step, cells in zip_longest(steps, answer.selection):
        yield (step or without_a_step) | (cells or {})


def _as_plain_value(cell: object) -> Any:
    """Return a NumPy scalar as the Python value that JSON can hold."""
    if isinstance(cell, np.generic):
        return cell.item()
    raise ValueError(f"an answer's table cannot hold a {type(cell).__name__}")
