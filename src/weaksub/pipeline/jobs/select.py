"""The best set that any run found, with its fitted coefficients."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from weaksub.objectives.logistic import Logistic
from weaksub.pipeline import layout
from weaksub.pipeline.tables.files import read_rows, write_rows
from weaksub.problems.instance import Instance, load
from weaksub.ranking import beats

Run = list[dict[str, str]]

CERTAIN = 23  # log-odds; a fit of separated classes ends beyond it
SEPARATED = "Some rows are fitted with certainty, so the coefficients may be arbitrary."
ORDERED = ("greedy", "local_search", "exact")  # these win a tie: their order means something


def main(output: Path, experiment: str, grid: list[layout.Swept]) -> None:
    columns = list(grid[0])
    runs: dict[tuple[str, ...], dict[tuple[str, str], Run]] = defaultdict(lambda: defaultdict(list))
    for row in read_rows(layout.TRACE.format(experiment=experiment)):
        runs[tuple(row[column] for column in columns)][row["algorithm"], row["seed"]].append(row)

    def rows() -> Iterator[dict[str, Any]]:
        for swept in grid:
            found = runs[tuple(swept.values())].values()
            best, *others = sorted(found, key=lambda run: run[0]["algorithm"] not in ORDERED)
            for run in others:
                best = run if beats(float(run[-1]["value"]), float(best[-1]["value"])) else best
            instance = load(Path(layout.of_instance(layout.INSTANCE, experiment, swept)))
            yield from _with_coefficients(best, instance)

    write_rows(output, rows())


def _with_coefficients(run: Run, instance: Instance) -> Iterator[dict[str, Any]]:
    chosen = [int(row["element"]) for row in run]
    objective = instance.objective.build()
    weights, intercept = objective.coefficients(chosen)
    X = instance.objective.arguments["X"]
    certain = (
        isinstance(objective, Logistic) and abs(X[:, chosen] @ weights + intercept).max() > CERTAIN
    )
    for row, element, weight in zip(run, chosen, weights.tolist(), strict=True):
        yield row | {
            "group": instance.extras["groups"][element],
            "coefficient": weight,
            "note": SEPARATED if certain else None,
        }
    if instance.objective.arguments["intercept"]:
        blank = dict.fromkeys(("step", "element", "value"))
        yield run[0] | blank | {"label": "(intercept)", "coefficient": intercept}
