"""Snakemake, as our Snakefile sees it. This is the only module that uses its private names.

Snakemake's manual promises very little of its `workflow` object, and any version may rename the
rest. So each use of a private name stands in a block ``with self._or_lose(...)``, which says what
the user loses if the name is gone. The code around the block has a safe answer for that case. What
decides whether a result is stale needs no private name: see `freshness`.
"""

import inspect
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from operator import attrgetter
from pathlib import Path
from typing import Any

from weaksub.problems.settings import ConfigError

TESTED_VERSIONS = "9.27"
OUR_FOLDERS = ("results", "figures", "data", "logs")

# What is lost with the names in each block.
CLOSING_LINES = "the findings at the end of a run, and the warnings about replaced results"
CONFIG_AS_TYPED = "names in a config that look like numbers, unless they are quoted"
IMPORTING = "use from another workflow"
PROFILE_SETTINGS = "--rerun-triggers, --touch, and conda if only a profile asks for it"
TARGETS = "closing lines that keep to the targets that were asked for"
CONFIG_FILES = "the config files in an archive"
CONTAINERIZING = "--containerize on a machine without conda"


@dataclass(frozen=True, eq=False)
class Job:
    """A job in Snakemake's graph, with its rule's name and whether this run is to execute it."""

    rule: str
    inputs: list[Path]
    outputs: list[Path]
    will_run: bool


@dataclass(frozen=True)
class CommandLineConfig:
    """What `--configfile`, `--config` and `--replace-workflow-config` gave, or a profile did.

    Attributes
    ----------
    files
        The config files.
    values
        The keys of `--config`, as Snakemake has read them.
    entries
        The same, as the words KEY=VALUE that were typed.
    replaces
        Whether this config stands alone, and is not laid over the workflow's.
    """

    files: list[Path]
    values: dict[str, Any]
    entries: list[str]
    replaces: bool


class Host:
    """The Snakemake that is reading our Snakefile.

    Parameters
    ----------
    snakefile
        The Snakefile's `globals()`.

    Attributes
    ----------
    lost
        What does not work, because a private name is gone.
    is_module
        Whether another workflow imports ours with `module`.
    handed_config
        The config that such a workflow handed over, or None if there is none.
    root
        The folder that holds our results/, figures/, data/ and logs/.
    has_default_target
        Whether a workflow that imports or includes ours has already set its default target.
    uses_conda
        Whether jobs run in conda environments.
    is_dry_run, only_touches
        Whether this is a dry run, and whether it is a real run with `--touch`.
    """

    def __init__(self, snakefile: dict[str, Any]) -> None:
        self._snakefile = snakefile
        self._workflow = snakefile["workflow"]
        self.logger = snakefile["logger"]
        self.lost: list[str] = []
        self._parsed_flags = _parsed_flags()
        self._read_importing_workflow()
        self._read_settings()

    @contextmanager
    def _or_lose(self, feature: str) -> Iterator[None]:
        """Leave the block, and record the loss of a feature, if a name in it is gone."""
        try:
            yield
        except (AttributeError, ImportError):
            if feature not in self.lost:
                self.lost.append(feature)

    def note_on_losses(self) -> str:
        """Return one note on all that is lost."""
        return (
            f"weaksub was tested with Snakemake {TESTED_VERSIONS}, and cannot use some parts of "
            f"this one, {version('snakemake')}. Results are made as usual, and kept up to date. "
            f"These are lost: {'; '.join(self.lost)}; --report. "
            f"To get them back, run: pip install 'snakemake=={TESTED_VERSIONS}.*'"
        )

    # How we are being run.

    def _read_importing_workflow(self) -> None:
        """Find out what a workflow that imports ours has changed: its config, and its paths."""
        self.is_module = bool(self._snakefile.get("__name__"))  # That is the module's name.
        self.handed_config: dict[str, Any] | None = None
        self.root = Path()
        self.has_default_target = self.is_module
        self._our_rules: Container[Any] = ()
        with self._or_lose(IMPORTING):
            self.has_default_target = bool(self._workflow.default_target)
            modifier = self._workflow.modifier  # It holds what a `module` statement changes.
            self._our_rules = modifier.rules
            if self.is_module:
                if modifier.skip_configfile:
                    self.handed_config = self._snakefile["config"]
                self.root = _common_root(modifier.modify_path)
        if self.is_module and self.lost:  # Results would be looked for in the wrong folder.
            raise ConfigError("", self.note_on_losses())

    def _read_settings(self) -> None:
        """Read Snakemake's settings. The flags alone do not show what a profile has set."""
        self.uses_conda = self.has_flag("--use-conda", "conda")
        self.is_dry_run = self.has_flag("--dry-run", "--dryrun", "-n")
        self.only_touches = False
        with self._or_lose(PROFILE_SETTINGS):
            methods = self._workflow.deployment_settings.deployment_method
            self.uses_conda = any(method.name == "CONDA" for method in methods)
            self.is_dry_run = self._workflow.output_settings.dryrun
            self.only_touches = self.has_flag("--touch", "-t") and not self.is_dry_run

    def has_flag(self, *flags: str) -> bool:
        """Return whether Snakemake has one of the flags: in full, shortened, or from a profile."""
        is_parsed = any(self._parsed_flags.get(flag[2:].replace("-", "_")) for flag in flags)
        return is_parsed or any(word.partition("=")[0] in flags for word in sys.argv)

    @property
    def makes_report(self) -> bool:
        """Whether Snakemake is to make a report, at once or after the run."""
        return self.has_flag("--report", "--reporter")

    @property
    def reruns_on_params(self) -> bool:
        """Whether a job that has changed runs again. `--rerun-triggers` can switch that off.

        It is ignored if anything is lost, since the user may then get no warning of stale results.
        """
        with self._or_lose(PROFILE_SETTINGS):
            triggers = [trigger.name for trigger in self._workflow.rerun_triggers]
            return "PARAMS" in triggers or bool(self.lost)
        return True

    def command_line_config(self) -> CommandLineConfig:
        """Return the parts of the config that the user laid over the workflow's."""
        with self._or_lose(CONFIG_AS_TYPED):
            settings = self._workflow.config_settings
            return CommandLineConfig(
                files=[Path(file) for file in self._workflow.overwrite_configfiles],
                values=settings.config,
                entries=list(settings.config_args or ()),
                replaces=settings.replace_workflow_config,
            )
        replaces = self.has_flag("--replace-workflow-config")
        return CommandLineConfig([], self._snakefile["config"], [], replaces)

    def requested_targets(self) -> list[str]:
        """Return the targets on the command line. They are known once the rules have been read."""
        with self._or_lose(TARGETS):
            return [str(target) for target in self._workflow.dag_settings.targets]
        return []

    def config_files(self) -> list[Any]:
        """Return Snakemake's own list of the config files that an archive or a report holds."""
        with self._or_lose(CONFIG_FILES):
            return self._workflow.configfiles
        return []

    def main_config(self) -> dict[str, Any]:
        """Return the config of the outermost workflow, which the report's template receives."""
        if self.is_module:
            with self._or_lose(IMPORTING):
                return self._workflow.modifier_stack[0].globals["config"]
        return self._snakefile["config"]

    def allow_containerizing_without_conda(self) -> None:
        """Let `--containerize` print its Dockerfile on a machine that has no conda.

        Snakemake runs `conda info` only to learn the platform, which is part of the name of an
        optional file of pins. It keeps one shared object with the answer, which is filled in here.
        """
        with self._or_lose(CONTAINERIZING):
            from snakemake.deployment.conda import Conda

            conda = Conda.__new__(Conda)
            conda.prefix_path = ""
            conda.platform = "linux-64"

    # Inputs.

    def as_input(self, file: str, is_ancient: bool) -> str:
        """Return a path as a rule's input. The age of an *ancient* one reruns nothing."""
        if is_ancient:
            file = self._snakefile["ancient"](file)
        return self._snakefile["local"](file)  # This keeps an importing workflow's prefix away.

    def another_rule_makes(self, file: str) -> bool:
        """Return whether a file of the user's is the output of a rule that is not ours."""
        if IMPORTING in self.lost:
            return False
        with self._or_lose(IMPORTING):
            others = [rule for rule in self._workflow.rules if rule not in self._our_rules]
            return any(rule.is_producer(os.path.normpath(file)) for rule in others)
        return False

    # The graph of jobs.

    def around_building_graph(
        self, before: Callable[[], None], after: Callable[[list[Job]], None]
    ) -> bool:
        """Have `before` called once the targets are known, and `after` with the planned jobs.

        Return whether that could be arranged. Snakemake's own hook `onstart` is handed no jobs, and
        is skipped in a dry run, in a report and in an imported workflow.
        """
        with self._or_lose(CLOSING_LINES):
            build = self._workflow._build_dag
            # On a cluster, each node builds a small graph for its one job, which has been decided.
            if not self._workflow.is_main_process:
                return True

            def build_with_hooks() -> None:
                before()
                self._probe_graph()
                build()
                after(self._jobs())

            self._workflow._build_dag = build_with_hooks
            return True
        return False

    def _probe_graph(self) -> None:
        """Find out whether the graph can be read, before `reruns_on_params` is first asked."""
        with self._or_lose(CLOSING_LINES):
            attrgetter("cleanup", "needrun", "jobs")(type(self._workflow.dag))

    def _jobs(self) -> list[Job]:
        """Return the jobs of the graph that Snakemake has just built."""
        with self._or_lose(CLOSING_LINES):
            graph = self._workflow.dag
            graph.cleanup()  # This drops the jobs that lie beyond `--until`.
            return [
                Job(
                    rule=job.rule.name,
                    inputs=[Path(file) for file in job.input],
                    outputs=[Path(file) for file in job.output],
                    will_run=graph.needrun(job),
                )
                for job in graph.jobs
            ]
        return []


def _parsed_flags() -> dict[str, Any]:
    """Return Snakemake's flags as its command parsed them, or none if it was started otherwise.

    It keeps those that choose what to do, such as `--report`, in no object that a Snakefile sees.
    """
    frame = inspect.currentframe()
    while frame is not None:
        if frame.f_globals.get("__name__") == "snakemake.cli":
            for value in frame.f_locals.values():
                if isinstance(value, Namespace):
                    return vars(value)
        frame = frame.f_back
    return {}


def _common_root(move: Callable[[str], str]) -> Path:
    """Return the folder into which an importing workflow moves all of our folders."""
    moved = {name: Path(move(f"{name}/file")) for name in OUR_FOLDERS}
    root = moved["results"].parent.parent
    if any(path != root / name / "file" for name, path in moved.items()):
        raise ConfigError("replace_prefix", "weaksub's folders must stay together; use `prefix`")
    return root
