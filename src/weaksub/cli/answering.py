"""Answer a config's one experiment in this process, by the steps that the pipeline's jobs take."""

import io
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from weaksub.cli.status import Status
from weaksub.csv_files import TIE_COLUMNS, Row, write_rows
from weaksub.notes import Note
from weaksub.pipeline.answering import (
    Report,
    best_known,
    best_run,
    certify_instance,
    columns_of,
    report,
)
from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.finished_runs import FinishedRun, summary_rows, upper_bound
from weaksub.pipeline.jobs.prepare_instance import check_and_bound
from weaksub.pipeline.jobs.runs import Solver, run_once, validate
from weaksub.pipeline.references import seed_global_generators
from weaksub.problems.answers import BestRun
from weaksub.problems.base import Inputs
from weaksub.problems.instance import Facts, Instance, Origin, facts_of


@dataclass(frozen=True)
class Outcome:
    """An experiment's answer, with the instance and the runs from which it came."""

    name: str
    experiment: Experiment
    instance: Instance
    facts: Facts
    runs: list[FinishedRun]
    bound: float
    best: BestRun
    report: Report

    def csv(self, table: str) -> str:
        """Return the text that the pipeline would write to the table of this name."""
        columns: Iterable[str] | None = None
        rows: Iterable[Row] = self.report.tables.get(table, [])
        if table == "trace":
            rows = (row for run in self.runs for row in run.steps(self.name, self.facts.dataset))
        elif table == "summary":
            rows = summary_rows(self.name, self.runs, self.facts, self.bound)
        elif table == "ties":  # They are followed only to judge claims.
            columns = TIE_COLUMNS
        for declared in self.experiment.declarations.answer_tables:
            if declared.name == table:
                columns = columns_of(table, ["experiment", *declared.columns], list(rows))
        text = io.StringIO()
        write_rows(text, rows, columns)
        return text.getvalue()


def answer(config: Config, status: Status, note: Note) -> Outcome:
    """Do all the work. `status` is told how it goes, and `note` receives the problem's notes."""
    [(name, experiment)] = config.experiments.items()
    declarations = experiment.declarations
    status.begin("preparing")
    instance, facts = _prepare(experiment, status, note)

    runs = []
    for algorithm, seeds in experiment.seeds.items():
        for seed in seeds:
            run_name = f"{algorithm}, seed {seed}" if len(seeds) > 1 else algorithm
            status.begin(f"choosing ({run_name})")
            choose = _solver(experiment, instance, algorithm, seed)
            runs.append(run_once(algorithm, seed, choose, instance))
    run = best_run(runs, experiment.in_greedy_order)

    held_out = None
    if declarations.cross_validation:  # The answer has the scores of the best run alone.
        status.begin(f"cross-validating ({run.algorithm})")
        choose = _solver(experiment, instance, run.algorithm, run.seed)
        held_out = validate(declarations.cross_validation, choose, instance)
    proof = None
    if declarations.certified:
        status.begin("proving a bound on the best set")
        proof = certify_instance(instance)

    status.begin("working out the answer")
    bound = upper_bound(runs, facts, proof.bound if proof else math.inf)
    known = best_known(instance, run, bound, {}, held_out, proof, declarations.improve)
    names = run.names(name, facts.dataset)
    reported = report(str(declarations.answer), instance, known, names, declarations.certified)
    return Outcome(name, experiment, instance, facts, runs, bound, known, reported)


def draw(config: Config, outcome: Outcome, suffix: str) -> tuple[bytes, list[str]]:
    """Return the experiment's main figure as ".png", ".pdf" or ".svg", and any notes on it."""
    # These import Matplotlib and pandas, which are slow.
    from weaksub.pipeline.planning.figures import figures_of
    from weaksub.pipeline.planning.looks import looks_of, page_of
    from weaksub.pipeline.plots.saving import render
    from weaksub.plotting.page import Page
    from weaksub.plotting.styles import styles_of

    figure = figures_of(config)[outcome.name]
    tables = {name: io.StringIO(outcome.csv(name)) for name in figure.files if name != "instance"}
    styles = styles_of(looks_of(config, outcome.experiment))
    offered = {**tables, **figure.details, "styles": styles}
    page = Page(**page_of(config, outcome.name))
    [content], notes = render(figure.module, offered, [suffix.removeprefix(".")], page)
    return content, notes


def _prepare(experiment: Experiment, status: Status, note: Note) -> tuple[Instance, Facts]:
    """Return the checked instance, and the facts about it."""
    problem = experiment.first.problem
    files = [Path(file) for file in problem.own_files()]
    seed_global_generators(0)
    instance = problem.prepare(Inputs(files, note, progress=status.detail))
    origin = Origin(
        problem=experiment.kind,
        settings=problem.model_dump(mode="json"),
        dataset=problem.dataset(),
        inputs={},
        notes=[],
        bound=check_and_bound(instance, check_gains=False),
    )
    return instance, facts_of(instance, origin)


def _solver(experiment: Experiment, instance: Instance, algorithm: str, seed: int) -> Solver:
    options = experiment.first.options_of(algorithm)
    return Solver(experiment.algorithms[algorithm], seed, options, "", instance.required)
