"""Score each run's final set on measures that no algorithm maximized.

The scores come from the problem's `evaluate` method, from its cross-validation, or from both. The
runs are read from the folder `runs/` beside the output.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from weaksub.csv_files import write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.blame import blame
from weaksub.pipeline.config.kinds import overrides_evaluate, problem_named
from weaksub.pipeline.finished_runs import load_runs
from weaksub.pipeline.hidden_urls import reveal
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.jobs.progress import Progress
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.problems.base import Problem
from weaksub.problems.declarations import declarations_of
from weaksub.problems.instance import load, load_facts

COLUMNS = ("experiment", "dataset", "algorithm", "seed", "measure", "value")


class Scores(NamedTuple):
    """The scores of one run, by the name of their measure."""

    algorithm: str
    seed: int
    measures: dict[str, float]


def main(problem: str, grid: Grid, seeds: Seeds, evaluation: Output) -> None:
    """Write the scores of every run at every point of the grid.

    Parameters
    ----------
    problem
        A built-in kind of problem, or module:Class.
    grid
        The points of the sweep, or `default` if nothing is swept.
    seeds
        The seeds of each algorithm, as in rrg=0-9.
    evaluation
        A row for each run and measure.
    """
    problem_class = problem_named(problem)
    files = RunFiles.beside(evaluation)
    rows: list[dict[str, Any]] = []
    with blame(problem):
        for swept in grid:
            rows += _rows_of_point(problem_class, files, swept, seeds)
    write_rows(evaluation, rows, [*COLUMNS, *grid[0]])


def _rows_of_point(
    problem_class: type[Problem], files: RunFiles, swept: Swept, seeds: Seeds
) -> Iterator[dict[str, Any]]:
    """Yield the table's rows for one point of the grid."""
    facts = load_facts(files.of_instance(layout.INSTANCE, swept))
    sources = []
    if declarations_of(problem_class).cross_validation:
        sources.append(_held_out_scores(files, swept, seeds))
    if overrides_evaluate(problem_class):
        problem = problem_class.model_validate(reveal(facts.settings))
        sources.append(_evaluated_scores(problem, files, swept, seeds))

    progress = Progress()
    for source in sources:
        for scores in source:
            progress(f"{scores.algorithm}, seed {scores.seed}")
            if not isinstance(scores.measures, dict):
                raise ValueError(f"evaluate returned {scores.measures!r}, not {{measure: number}}")
            for measure, value in scores.measures.items():
                yield {
                    "experiment": files.experiment,
                    "dataset": facts.dataset,
                    "algorithm": scores.algorithm,
                    "seed": scores.seed,
                    "measure": measure,
                    "value": float(value),
                    **swept,
                }


def _held_out_scores(files: RunFiles, swept: Swept, seeds: Seeds) -> Iterator[Scores]:
    """Yield the scores that each run's cross-validation has already computed."""
    for algorithm in seeds:
        for seed in seeds[algorithm]:
            file = files.of_run(layout.HELD_OUT, swept, algorithm, seed)
            yield Scores(algorithm, seed, json.loads(file.read_text())["measures"])


def _evaluated_scores(
    problem: Problem, files: RunFiles, swept: Swept, seeds: Seeds
) -> Iterator[Scores]:
    """Yield what the problem's `evaluate` says of each run's set, and of each of its baselines."""
    instance = load(files.of_instance(layout.INSTANCE, swept))
    for run in load_runs(files, swept, seeds):
        yield Scores(run.algorithm, run.seed, problem.evaluate(instance, run.selected))
    for name, elements in instance.baselines.items():
        yield Scores(name, 0, problem.evaluate(instance, elements))
