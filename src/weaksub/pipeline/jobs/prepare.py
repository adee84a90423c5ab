"""Turn raw data and settings into an instance."""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline.sources.checksums import sha256
from weaksub.pipeline.tables.files import STAND_IN
from weaksub.problems import problem_named
from weaksub.problems.base import Inputs
from weaksub.problems.instance import save


def main(
    output: Path,
    kind: str,
    settings: dict[str, Any],
    checksums: dict[str, str | None],
    receipt: str | None = None,
    weights: str | None = None,
) -> None:
    problem = problem_named(kind).model_validate(settings)
    files, stand_in = problem.own_files(), None
    for file, checksum in checksums.items():
        if checksum is None:
            raise ValueError(f"source: there is no readable file '{file}' (from {Path.cwd()})")
    if receipt:
        fetched = json.loads(Path(receipt).read_text("utf-8"))
        checksums, files, stand_in = fetched["files"], list(fetched["files"]), fetched["stand_in"]
    if weights:
        checksums = {**checksums, weights: sha256(Path(weights))}

    notes: list[str] = []
    inputs = Inputs([Path(file) for file in files], notes.append, bool(stand_in), weights)
    instance = problem.prepare(inputs)
    instance.objective.build()  # bad data fails once, here, and not in every run
    if instance.matroid.build().rank == 0:
        raise ValueError("these settings allow no element to be chosen: the matroid has rank 0")
    dataset = f"{STAND_IN}: {stand_in}" if stand_in else problem.dataset()
    save(output, instance, {"dataset": dataset, "inputs": checksums, "notes": notes})
