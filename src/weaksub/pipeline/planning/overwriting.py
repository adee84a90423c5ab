"""Refuses a run that would replace a file of the user's, before any job has started."""

import os
from collections.abc import Iterable
from pathlib import Path

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.ownership import is_ours
from weaksub.pipeline.planning import tables, users_files
from weaksub.pipeline.planning.plan import Plan
from weaksub.problems.settings import ConfigError

# No release drew these figures before figures had a mark.
ALWAYS_MARKED = tuple(f"weaksub.pipeline.plots.{name}" for name in ("cost", "timing", "budget"))


def possible_results(plan: Plan) -> list[str]:
    """Return the tables and figures that this config can make, without asking Snakemake."""
    shared = plan.config.shared_folder
    csv_files = [layout.THEORY, layout.THEORY_WORST]
    csv_files += [f"{shared}/{name}.csv" for name in ("summary", "claims", "reproduced")]
    others = [f"{shared}/provenance.json", *layout.figure_files(*plan.figures)]
    for name, experiment in plan.experiments.items():
        names = [*layout.BASIC_TABLES, *(layout.COST_TABLES if experiment.has_cost_tables else ())]
        csv_files += [f"results/{name}/{table}.csv" for table in names]
        others += [*tables.optional_files(name, experiment), f"results/{name}/provenance.json"]
    return [*layout.with_pages(*csv_files), *others]


def refuse_inputs_as_outputs(plan: Plan, config_files: Iterable[Path]) -> None:
    """Raise a ConfigError if a file that the config reads is one that it writes."""
    inputs: list[str | Path] = [
        *users_files.all_data_files(plan),
        *users_files.config_and_code(plan),
        *config_files,
    ]
    outputs = {_identity(plan.path(file)): plan.path(file) for file in possible_results(plan)}
    run_folders = [plan.path(f"results/{name}/runs").resolve() for name in plan.experiments]
    for file in map(Path, inputs):
        output = outputs.get(_identity(file))
        real = Path(os.path.realpath(file))
        if output is None and any(real.is_relative_to(folder) for folder in run_folders):
            output = real
        if output is not None:
            raise ConfigError(
                str(file),
                f"this is an input, but a run writes {output}, which would replace it. Copy it to "
                "a folder outside results/ and figures/, and name the copy",
            )


def refuse_replacing(plan: Plan, files: Iterable[str]) -> None:
    """Raise a ConfigError if one of these outputs exists, and no release of ours wrote it."""
    foreign = []
    for file in files:
        parts = Path(file).parts
        if parts[0] not in ("results", "figures") or parts[2:3] == ("runs",):
            continue
        figure = plan.figures.get(Path(file).stem)
        if not is_ours(plan.path(file), figure is None or figure.module not in ALWAYS_MARKED):
            foreign.append(str(plan.path(file)))
    if foreign:
        raise ConfigError(
            "",
            f"this run would replace files that weaksub does not seem to have written: "
            f"{listing(sorted(foreign))}. Move them, or run in another folder",
        )


def _identity(path: Path) -> object:
    """Return what all the spellings of a path, and all links to its file, have in common."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return os.path.realpath(path)
    return status.st_dev, status.st_ino
