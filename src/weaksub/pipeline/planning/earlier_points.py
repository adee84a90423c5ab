"""Keeps finished runs when a sweep is added or removed, which gives their point another folder.

The files are only copied. Their signatures then decide, as usual, whether they are up to date.
"""

import shutil
from pathlib import Path

from weaksub.pipeline import layout
from weaksub.pipeline.planning.commands import Commands
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.signatures import read_signature


def reuse_earlier_points(plan: Plan, commands: Commands) -> None:
    """Fill the folder of each new point from an earlier folder that has the same instance."""
    for name, experiment in plan.experiments.items():
        earlier = plan.path(f"results/{name}/runs").glob("[!.]*/instance.npz")
        folder_by_signature = {read_signature(file): file.parent for file in earlier}
        if not folder_by_signature:
            continue
        for swept in experiment.grid:
            folder = plan.path(layout.instance_file(layout.INSTANCE, name, swept)).parent
            if not folder.exists():
                signature = commands.signature_of_instance(name, swept)
                _copy(folder_by_signature.get(signature), folder)
            # A swept option gives its algorithm's runs a folder apart from their instance's.
            for algorithm in experiment.algorithms:
                run = plan.path(layout.run_file(layout.RUN, name, swept, algorithm, 0))
                unswept = folder / run.parent.name / run.name
                if run.parent.exists() or not unswept.exists():
                    continue
                if read_signature(unswept) == commands.signature_of_run(name, swept, algorithm):
                    _copy(unswept.parent, run.parent)


def _copy(source: Path | None, destination: Path) -> None:
    """Copy a folder with its files' times, whole or not at all."""
    if source is None:
        return
    unfinished = destination.with_name(f".{destination.name}.part")
    shutil.copytree(source, unfinished, dirs_exist_ok=True)
    unfinished.rename(destination)
