"""One algorithm, with one seed, on one instance. It imports little: there are thousands."""

from pathlib import Path
from typing import Any

import numpy as np

from weaksub.algorithms import ALGORITHMS, maximize
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_elements
from weaksub.pipeline import methods
from weaksub.pipeline.tables.files import QUERIES, write_rows
from weaksub.problems.instance import Instance, load, load_facts


def main(
    prepared: Path,
    output: Path,
    experiment: str,
    algorithm: str,
    seed: int,
    options: dict[str, Any],
) -> None:
    instance = load(prepared)
    if algorithm in ALGORITHMS:
        objective, matroid = instance.objective.build(), instance.matroid.build()
        result = maximize(objective, matroid, algorithm, seed, instance.required, **options)
        selected, values = result.selected, result.values
        queries = {name: getattr(result, name) for name in QUERIES}
    else:
        selected, values = _run_plug_in(instance, algorithm, seed, options)
        queries = dict.fromkeys(QUERIES)
    dataset = load_facts(prepared)["dataset"]
    run = {"experiment": experiment, "dataset": dataset, "algorithm": algorithm, "seed": seed}
    write_rows(
        output,
        (
            run
            | {"step": step, "element": u, "label": instance.labels[u], "value": value}
            | queries
            for step, (u, value) in enumerate(zip(selected, values, strict=True), start=1)
        ),
    )


def _run_plug_in(
    instance: Instance, name: str, seed: int, options: dict[str, Any]
) -> tuple[list[int], list[float]]:
    """The plug-in only names elements. They are checked and scored on a copy of the problem."""
    objective, matroid = instance.objective.build(), instance.matroid.build()
    rng = np.random.default_rng(seed)
    answer = methods.load(name)(objective, matroid, rng, list(instance.required), **options)
    objective, matroid = instance.objective.build(), instance.matroid.build()
    try:
        selected = as_elements(getattr(answer, "selected", answer), matroid.n)
    except ValueError as error:
        raise ValueError(f"{name} returned a bad set: {error}") from None
    if not selected:
        raise ValueError(f"{name} returned no elements")
    if not matroid.is_independent(selected):
        raise ValueError(f"{name} returned {selected}, which is not independent in the matroid")
    if absent := set(instance.required) - set(selected):
        raise ValueError(f"{name} left out the required elements {sorted(absent)}")
    S = Solution(objective, matroid)
    for element in selected:
        S.add(element)
    return S.elements, S.values
