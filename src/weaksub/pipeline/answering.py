"""From the runs on one instance to the problem's answer, for the pipeline and for the commands.

There are three steps. `best_run` picks a run. `best_known` looks for a better set than that run's.
`report` then asks the problem about the set, which no longer changes.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from weaksub.csv_files import Row
from weaksub.pipeline.blame import blame
from weaksub.pipeline.finished_runs import FinishedRun
from weaksub.pipeline.layout import Swept
from weaksub.pipeline.references import resolve
from weaksub.problems.answers import Answer, BestRun, HeldOut
from weaksub.problems.declarations import ANY_COLUMNS
from weaksub.problems.instance import Instance
from weaksub.ranking import best
from weaksub.selection.certificate import Proof, certificate, certify

# The column `found_by` of selection.csv holds this for a set that no run found.
CERTIFYING_SEARCH = "the search for a certificate"


@dataclass(frozen=True)
class Report:
    """An answer's lines, and the rows of its tables by name, "selection" among them."""

    lines: list[str]
    tables: dict[str, list[Row]]


def best_run(runs: Sequence[FinishedRun], preferred: Collection[str]) -> FinishedRun:
    """Return the run with the highest final value. The `preferred` algorithms win a tie."""
    preferred_first = sorted(runs, key=lambda run: run.algorithm not in preferred)
    return preferred_first[best(np.array([run.value for run in preferred_first]))]


def certify_instance(instance: Instance) -> Proof:
    """Search for a proof about the best set of an instance."""
    return certify(instance.objective.build(), instance.matroid.build(), instance.required)


def best_known(
    instance: Instance,
    run: FinishedRun,
    bound: float,
    swept: Swept,
    held_out: HeldOut | None,
    proof: Proof | None,
    improve: str | None,
) -> BestRun:
    """Return the run's set, or a better one from the `proof` or from the function `improve`."""
    known = BestRun(run.algorithm, run.selected, run.values, bound, "", swept, held_out)
    known = replace(known, cut_short=run.cut_short)
    if proof and proof.beats(run.value):
        known = replace(known, selected=proof.selected, values=proof.values, improved=True)
    known = replace(known, certificate=certificate(known.values[-1], bound))
    if improve:
        with blame(improve):
            known = replace(known, improvement=resolve(improve)(instance, known))
    return known


def report(answer: str, instance: Instance, known: BestRun, names: Row, certified: bool) -> Report:
    """Return what the problem's function `answer` says of the set.

    `names` holds the cells with which the rows of the best run start.
    """
    with blame(answer):
        given = resolve(answer)(instance, known)
        if not isinstance(given, Answer):
            raise ValueError(f"it returned {given!r}, not an Answer")

    steps = []
    for step, element in enumerate(known.selected):
        cells = {"element": element, "label": instance.labels[element], "value": known.values[step]}
        row = {**names, "step": step + 1, **cells, **known.setting}
        if certified:
            row["found_by"] = CERTIFYING_SEARCH if known.improved else known.algorithm
        steps.append(row)

    tables = {"selection": list(_selection_rows(steps, given))}
    for name, rows in given.tables.items():
        tables[name] = [{"experiment": names["experiment"], **r, **known.setting} for r in rows]
    return Report(given.lines, tables)


def columns_of(name: str, declared: list[str], rows: list[Row]) -> list[str]:
    """Return the columns of an answer's table, or raise a ValueError if its rows have others."""
    used = dict.fromkeys(column for row in rows for column in row)
    undeclared = [column for column in used if column not in declared]
    if ANY_COLUMNS in declared:
        place = declared.index(ANY_COLUMNS)
        return [*declared[:place], *undeclared, *declared[place + 1 :]]
    if undeclared:
        message = f"rows of the table '{name}' have undeclared columns: {sorted(undeclared)}"
        raise ValueError(message)
    return declared


def _selection_rows(steps: list[Row], answer: Answer) -> Iterator[Row]:
    """Yield each step with the cells that the answer adds, and then the answer's further rows."""
    without_a_step = steps[0] | dict.fromkeys(("step", "element", "label", "value"))
    for step, cells in zip_longest(steps, answer.selection):
        yield (step or without_a_step) | (cells or {})
