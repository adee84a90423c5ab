"""Find the best set known at each point of the grid, and write the problem's answer about it.

The runs, instances, proofs and cross-validations are read from the folder `runs/`.
"""

import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from weaksub.csv_files import Row, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.answering import best_known, best_run, report
from weaksub.pipeline.finished_runs import load_runs, upper_bound
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.layout import RunFiles
from weaksub.problems.answers import HeldOut
from weaksub.problems.instance import load, load_facts
from weaksub.selection.certificate import Proof


def main(
    answer: str,
    improve: str | None,
    grid: Grid,
    seeds: Seeds,
    preferred: list[str],
    certified: bool,
    cross_validated: bool,
    selection: Output,
    words: Output,
    tables: Output,
) -> None:
    """Ask the problem about the best set at each point, and write all the answers.

    Parameters
    ----------
    answer, improve
        The module:function that the problem declares under each of these names.
    grid
        The points of the sweep, or `default` if nothing is swept.
    seeds
        The seeds of each algorithm, as in rrg=0-9.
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
    files = RunFiles.beside(selection)
    lines: list[str] = []
    rows_by_table: dict[str, list[Row]] = defaultdict(list)
    for swept in grid:
        instance_file = files.of_instance(layout.INSTANCE, swept)
        instance = load(instance_file)
        facts = load_facts(instance_file)
        runs = load_runs(files, swept, seeds)
        run = best_run(runs, preferred)

        proof = _read_proof(files.of_instance(layout.PROOF, swept)) if certified else None
        held_out = None
        if cross_validated:
            file = files.of_run(layout.HELD_OUT, swept, run.algorithm, run.seed)
            held_out = HeldOut(**json.loads(file.read_text()))
        bound = upper_bound(runs, facts, proof.bound if proof else math.inf)
        known = best_known(instance, run, bound, swept, held_out, proof, improve)

        names = run.names(files.experiment, facts.dataset)
        reported = report(answer, instance, known, names, certified)
        lines += reported.lines
        for name, rows in reported.tables.items():
            rows_by_table[name] += rows

    write_rows(selection, rows_by_table.pop("selection"))
    words.write_text("\n".join(lines) + "\n", "utf-8")
    tables.write_text(json.dumps(rows_by_table, default=_as_plain_value))


def _read_proof(file: Path) -> Proof:
    fields = json.loads(file.read_text())
    if "selected" not in fields:  # Version 0.2 saved no set.
        return Proof(fields["bound"], best_value=-math.inf, selected=[], values=[])
    return Proof(**fields)


def _as_plain_value(cell: object) -> Any:
    """Return a NumPy scalar as the Python value that JSON can hold."""
    if isinstance(cell, np.generic):
        return cell.item()
    raise ValueError(f"an answer's table cannot hold a {type(cell).__name__}")
