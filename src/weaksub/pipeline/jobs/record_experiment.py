"""Record what one experiment's results were made from, in its provenance.json.

The settings, the inputs and the notes are read from the instances in the folder `runs/` beside it.
"""

from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.jobs.provenance import Provenance
from weaksub.pipeline.layout import RunFiles
from weaksub.problems.instance import load_facts


def main(
    config_name: str | None,
    problem: str,
    grid: Grid,
    seeds: Seeds,
    options_by_point: dict[str, dict[str, Any]],
    option_files: dict[str, str | None],
    plug_ins: dict[str, dict[str, str]],
    record: Output,
) -> None:
    """Write the record.

    Parameters
    ----------
    config_name
        The config's `name`, or null.
    problem
        A built-in kind of problem, or module:Class.
    grid
        The points of the sweep, or `default` if nothing is swept.
    seeds
        The seeds of each algorithm, as in rrg=0-9.
    options_by_point
        The algorithms' options at each point, by the point's folder.
    option_files
        The checksum of each file that an option names.
    plug_ins
        For each plug-in, the checksums of its modules.
    record
        The record, as JSON.
    """
    files = RunFiles.beside(record)
    settings = {}
    inputs = dict(option_files)
    datasets = set()
    notes: set[str] = set()
    network_software = None
    for swept in grid:
        facts = load_facts(files.of_instance(layout.INSTANCE, swept))
        folder = layout.folder(swept)
        settings[folder] = {**facts.settings, "options": options_by_point.get(folder, {})}
        inputs.update(facts.inputs)
        datasets.add(facts.dataset)
        notes.update(facts.notes)
        network_software = facts.network_software or network_software

    experiment = {"problem": problem, "seeds": seeds, "settings": settings}
    Provenance(
        config={"name": config_name, "experiments": {files.experiment: experiment}},
        inputs=inputs,
        plug_ins=plug_ins,
        datasets={files.experiment: sorted(datasets)},
        notes=sorted(notes),
        network_software=network_software,
    ).write(record)
