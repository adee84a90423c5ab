"""Each run's final set, scored on something that no algorithm maximized."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.blame import blame
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.tables.files import read_rows, write_rows
from weaksub.problems.base import Problem
from weaksub.problems.instance import load, load_facts

COLUMNS = ("experiment", "dataset", "algorithm", "seed", "measure", "value")


def main(
    output: Path, experiment: str, kind: str, grid: list[layout.Swept], runs: list[tuple[str, int]]
) -> None:
    model = problem_named(kind)
    with blame(kind):
        rows = [row for swept in grid for row in _rows(model, experiment, swept, runs)]
    write_rows(output, rows, [*COLUMNS, *grid[0]])


def _rows(
    model: type[Problem], experiment: str, swept: layout.Swept, runs: list[tuple[str, int]]
) -> Iterator[dict[str, Any]]:
    prepared = Path(layout.of_instance(layout.INSTANCE, experiment, swept))
    instance, facts = load(prepared), load_facts(prepared)
    problem = model.model_validate(facts["settings"])
    sets = {
        (name, seed): [
            int(r["element"]) for r in read_rows(layout.run(experiment, swept, name, seed))
        ]
        for name, seed in runs
    }
    sets |= {(name, 0): elements for name, elements in instance.baselines.items()}
    for (name, seed), selected in sets.items():
        scores = problem.evaluate(instance, selected)
        if not isinstance(scores, dict):
            raise ValueError(f"evaluate returned {scores!r}, not {{measure: number}}")
        for measure, value in scores.items():
            cells = experiment, facts["dataset"], name, seed, measure, float(value)
            yield dict(zip(COLUMNS, cells, strict=True)) | swept
