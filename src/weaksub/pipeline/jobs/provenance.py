"""What the results were made from."""

import json
import platform
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.commit import commit_of
from weaksub.problems.instance import load_facts


def main(
    output: Path,
    experiments: dict[str, Any],
    instances: dict[str, list[str]],
    plug_ins: dict[str, dict[str, str]],
    inputs: dict[str, str | None],
    shared: dict[str, Any],
) -> None:
    facts = {name: [load_facts(Path(file)) for file in files] for name, files in instances.items()}
    inputs |= {k: v for found in facts.values() for f in found for k, v in f["inputs"].items()}
    record = {
        "commit": commit_of(ROOT),
        "config": {**shared, "experiments": experiments},
        "inputs": inputs,
        "plug_ins": plug_ins,
        "datasets": {name: sorted({f["dataset"] for f in found}) for name, found in facts.items()},
        "notes": sorted({note for found in facts.values() for f in found for note in f["notes"]}),
        "python": platform.python_version(),
        "packages": dict(sorted((package.name, package.version) for package in distributions())),
    }
    output.write_text(json.dumps(record, indent=2, ensure_ascii=False) + "\n", "utf-8")
