"""Makes the user's own files known to Snakemake: as inputs of jobs, and as part of an archive.

A job reruns when the checksum of such a file changes, because its signature covers that.
Listing the file as an input too lets `--archive` pack it, `--rerun-triggers mtime` notice it, and a
rule of an importing workflow make it.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from weaksub.pipeline.config.files import WORKING_FOLDER_CONFIGS
from weaksub.pipeline.config.kinds import pictures_of
from weaksub.pipeline.config.options import option_files
from weaksub.pipeline.planning import provenance
from weaksub.pipeline.planning.fingerprints import users_source_files
from weaksub.pipeline.planning.host import Host
from weaksub.pipeline.planning.plan import Plan, Wildcards, local_files
from weaksub.pipeline.references import module_of

# Snakemake would read these in an input as a wildcard or variable.
PATTERN_CHARACTERS = set("{}<>")


class UsersFiles:
    """The input functions that list a job's files of the user's."""

    def __init__(self, plan: Plan, host: Host) -> None:
        self._plan = plan
        self._host = host

    def of_problem(self, wildcards: Wildcards) -> list[str]:
        """Return the files that the job's problem reads."""
        return self._as_inputs(local_files(self._plan.subject(wildcards).point.problem))

    def of_options(self, wildcards: Wildcards) -> list[str]:
        """Return the files that the options of the job's algorithm name."""
        subject = self._plan.subject(wildcards)
        reference = subject.experiment.algorithms[subject.algorithm]
        options = subject.point.options.get(subject.algorithm, {})
        return self._as_inputs(option_files(reference, options))

    def of_figures(self, wildcards: Wildcards) -> list[str]:
        """Return the file of the figures' style, if the config names one."""
        style = self._plan.config.top.figures.style
        return self._as_inputs([style] if style else [])

    def _as_inputs(self, files: Iterable[str]) -> list[str]:
        """Return those files that can be inputs, with Snakemake's flags."""
        inputs = []
        for file in map(os.path.normpath, files):
            if PATTERN_CHARACTERS & set(file):
                continue
            if self._host.another_rule_makes(file):
                inputs.append(self._host.as_input(file, is_ancient=False))
            # A missing input would stop the whole run. Left out, it fails only its own job.
            elif Path(file).exists():
                # Where the checksum decides, a newer time stamp alone should rerun nothing.
                is_ancient = self._host.reruns_on_params and not self._host.lost
                inputs.append(self._host.as_input(file, is_ancient))
        return inputs


def all_data_files(plan: Plan) -> list[str]:
    """Return every file of the user's that the config names, as an input would."""
    style = plan.config.top.figures.style
    files = [style] if style and Path(style).is_file() else []
    for experiment in plan.experiments.values():
        files += provenance.named_files(experiment)
        for point in experiment.points.values():
            files += local_files(point.problem)
    return sorted({os.path.normpath(file) for file in files})


def config_and_code(plan: Plan) -> list[Path]:
    """Return the working folder's config, and the source files of the plug-ins that are used."""
    modules: set[str] = set()
    for experiment in plan.experiments.values():
        modules.update(map(module_of, provenance.plug_ins_of(experiment)))
        modules.update(picture.module for picture in pictures_of(type(experiment.first.problem)))
        if experiment.declarations.resources:
            modules.add(module_of(experiment.declarations.resources))

    files = [config for config in WORKING_FOLDER_CONFIGS if config.is_file()]
    for module in sorted(modules):
        files += users_source_files(module)
    return list(dict.fromkeys(files))
