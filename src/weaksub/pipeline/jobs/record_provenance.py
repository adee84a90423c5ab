"""Record what a whole run was made from, by merging the records of its experiments."""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.jobs.provenance import Provenance


def main(records: list[Path], top_level: dict[str, Any], record: Output) -> None:
    """Write the merged record.

    Parameters
    ----------
    records
        The provenance.json of each experiment.
    top_level
        The config's top-level keys, other than `experiments`.
    record
        The merged record, as JSON.
    """
    experiments = {}
    inputs = {}
    plug_ins = {}
    datasets = {}
    notes = set()
    network_software = None
    for file in records:
        part = json.loads(file.read_text("utf-8"))
        experiments.update(part["config"]["experiments"])
        inputs.update(part["inputs"])
        plug_ins.update(part["plug_ins"])
        datasets.update(part["datasets"])
        notes.update(part["notes"])
        network_software = part.get("network_software", network_software)

    Provenance(
        config={**top_level, "experiments": experiments},
        inputs=inputs,
        plug_ins=dict(sorted(plug_ins.items())),
        datasets=datasets,
        notes=sorted(notes),
        network_software=network_software,
    ).write(record)
