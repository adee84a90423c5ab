"""One algorithm, with one seed, on one instance. It imports little: there are thousands."""

from pathlib import Path
from typing import Any

from weaksub.algorithms import solve
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.pipeline import methods
from weaksub.pipeline.blame import blame
from weaksub.pipeline.tables.files import QUERIES, write_rows
from weaksub.problems.instance import load, load_facts


def main(
    output: Path, prepared: str, experiment: str, algorithm: str, seed: int, options: dict[str, Any]
) -> tuple[Objective, Matroid, list[int]]:
    with blame(algorithm, (facts := load_facts(Path(prepared)))["problem"]):
        instance = load(Path(prepared))
        if options and ":" in algorithm:
            from weaksub.pipeline.config.options import typed_options

            options = typed_options(algorithm, options)
        problem = instance.objective.build(), instance.matroid.build()
        result = solve(*problem, methods.load(algorithm), seed, instance.required, options)
        if not result.selected:
            raise ValueError("it returned no elements")
    run = {
        "experiment": experiment,
        "dataset": facts["dataset"],
        "algorithm": algorithm,
        "seed": seed,
    }
    queries = {name: getattr(result, name) for name in QUERIES}
    write_rows(
        output,
        (
            run | {"step": i + 1, "element": u, "label": instance.labels[u], "value": f} | queries
            for i, (u, f) in enumerate(zip(result.selected, result.values, strict=True))
        ),
    )
    return *problem, instance.required
