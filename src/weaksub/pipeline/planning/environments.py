"""Says which Python runs the jobs: Snakemake's own, or that of a conda environment.

With `--sdm conda` there are two environments, both described in `envs/`. The light one serves most
jobs. The other adds PyTorch, and serves only the jobs that use a pretrained network. A file of the
same name in the working folder's `envs/` takes the place of ours.
"""

import shlex
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from weaksub.pipeline.bundle import PACKAGE, ROOT
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.planning.host import Host
from weaksub.pipeline.planning.plan import Plan, Wildcards

# What a rule's `conda` directive takes: a file, a function that returns one, or None for nothing.
Environment = str | Callable[[Wildcards], str] | None


@dataclass(frozen=True)
class Interpreter:
    """The shell text that starts Python for a job.

    It is not a plain string because Snakemake tracks only params of built-in types. So moving or
    activating the environment reruns nothing.
    """

    command: str

    def __str__(self) -> str:
        return self.command


def interpreter(host: Host) -> Interpreter:
    """Return the command that starts a Python which imports the same weaksub as this process."""
    if host.uses_conda:
        # -s keeps the user's own site-packages from hiding the environment's.
        folder = shlex.quote(str(PACKAGE / "pipeline" / "only_weaksub"))
        return Interpreter(f"PYTHONPATH={folder} python -s")
    if shutil.which("python") == sys.executable:
        return Interpreter("python")
    return Interpreter(shlex.quote(sys.executable))


class Environments:
    """The value of each rule's `conda` directive.

    Attributes
    ----------
    light, network
        For the rules whose jobs never use a network, and for those whose jobs always do.
    for_preparing, for_running, for_evaluating, for_drawing
        For the rules whose jobs use one if their problem does.
    """

    def __init__(self, plan: Plan, host: Host) -> None:
        self._plan = plan
        self._light_file = _environment_file("weaksub.yaml")
        self._network_file = _environment_file("weaksub-network.yaml")

        # Snakemake reads a `conda` directive even where no job uses it, as for --archive, and then
        # fails on a machine without conda. So the rules have one only where it is wanted.
        self._is_wanted = host.uses_conda or host.has_flag("--containerize", "--lint")
        self._containerizes = host.has_flag("--containerize")
        if self._containerizes and not shutil.which("conda"):
            host.allow_containerizing_without_conda()

        self.light: Environment = self._light_file if self._is_wanted else None
        self.network: Environment = self._network_file if self._is_wanted else None
        self.for_preparing = self._network_if(self._prepares_with_network)
        self.for_running = self._network_if(self._runs_with_network)
        self.for_evaluating = self._network_if(self._evaluates_with_network)
        self.for_drawing = self._network_if(self._draws_with_network)

    def _network_if(self, needs_network: Callable[[Wildcards], bool]) -> Environment:
        """Return a function that chooses each job's environment, if the rules are to have one."""
        # --containerize refuses functions. It only lists the environments, and finds both anyway.
        if not self._is_wanted or self._containerizes:
            return self.light

        def choose(wildcards: Wildcards) -> str:
            return self._network_file if needs_network(wildcards) else self._light_file

        return choose

    def _prepares_with_network(self, wildcards: Wildcards) -> bool:
        """Return whether the job's instance is made with a network."""
        return bool(self._plan.subject(wildcards).point.problem.network())

    def _runs_with_network(self, wildcards: Wildcards) -> bool:
        """Return whether the objective of the job's instance may call a network."""
        declarations = self._plan.experiments[wildcards["experiment"]].declarations
        return self._prepares_with_network(wildcards) and not declarations.network_only_prepares

    def _evaluates_with_network(self, wildcards: Wildcards) -> bool:
        """Return whether an objective of the job's experiment may call a network."""
        return _objective_may_call_network(self._plan.experiments[wildcards["experiment"]])

    def _draws_with_network(self, wildcards: Wildcards) -> bool:
        """Return whether the figure reads an instance whose objective may call a network."""
        figure = self._plan.figures[wildcards["figure"]]
        if "instance" not in figure.files:
            return False
        return _objective_may_call_network(self._plan.experiments[figure.owner])


def _objective_may_call_network(experiment: Experiment) -> bool:
    """Return whether the experiment uses a network for more than preparing its instances."""
    if experiment.declarations.network_only_prepares:
        return False
    return any(point.problem.network() for point in experiment.points.values())


def _environment_file(name: str) -> str:
    """Return the absolute path of the working folder's file of this name in envs/, or of ours."""
    users_file = Path("envs", name)
    return str(users_file.resolve() if users_file.is_file() else ROOT / "envs" / name)
