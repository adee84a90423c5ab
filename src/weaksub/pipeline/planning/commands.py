"""Works out the command and the signature of each job, from the parameters of its `main`.

A parameter that is a file takes the rule's input or output of the same name. Any other takes its
value from `JobValues`.

The *signature* is a digest of those values, of the job's code, and of the code and the user's files
that the values name. `freshness` says how it decides whether the job must run again.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.jobs.flags import FILE_KINDS, parameters_of, write_flags
from weaksub.pipeline.planning.fingerprints import digest, fingerprint
from weaksub.pipeline.planning.freshness import Freshness
from weaksub.pipeline.planning.job_values import JobValues, Tracked
from weaksub.pipeline.planning.plan import Wildcards
from weaksub.pipeline.planning.short_errors import short_errors
from weaksub.pipeline.planning.targets import Targets

# Editing the code that fetches data changes no data, so it reruns nothing.
FETCHING_JOBS = ("fetch_source", "fetch_model", "download_file")


@dataclass(frozen=True)
class Command:
    """The functions that a rule needs to run a job. Snakemake calls them for each of its jobs.

    Attributes
    ----------
    stamp
        An input function, which makes the job run again if its signature has changed.
    signature
        A params function that returns the signature.
    flags
        A params function that returns the job's other flags, quoted for the shell.
    """

    stamp: Callable[[Wildcards], list[str]]
    signature: Callable[[Wildcards], str]
    flags: Callable[[Wildcards, Any, Any], str]


class Commands:
    """Makes the `Command` of each rule."""

    def __init__(
        self, targets: Targets, freshness: Freshness, is_made_by_a_rule: Callable[[str], bool]
    ) -> None:
        self._targets = targets
        self._freshness = freshness
        self._is_made_by_a_rule = is_made_by_a_rule
        self._signatures: dict[str, str] = {}

    def of(self, job: str, first_output: str, **fixed: Any) -> Command:
        """Return the command of a rule that runs this job.

        `first_output` is the pattern of the file beside which the signature is looked for, and
        `fixed` holds values that are the same for all of the rule's jobs.
        """

        def signature(wildcards: Wildcards) -> str:
            with short_errors():
                return self._signature(job, {**dict(wildcards.items()), **fixed})

        def stamp(wildcards: Wildcards) -> list[str]:
            output = first_output.format_map(dict(wildcards.items()))
            return self._freshness.stamp(output, signature(wildcards))

        # Snakemake passes the rule's files to parameters of just these names.
        def flags(wildcards: Wildcards, input: Any, output: Any) -> str:
            arguments = {**dict(input.items()), **dict(output.items())}
            for name, value in self._values(job, {**dict(wildcards.items()), **fixed}).items():
                arguments[name] = value.value if isinstance(value, Tracked) else value
            return write_flags(parameters_of(job), arguments)

        return Command(stamp, signature, flags)

    def _values(self, job: str, wildcards: Mapping[str, Any]) -> dict[str, Any]:
        """Return the value of each of the job's parameters that is not a file."""
        known = JobValues(self._targets, wildcards, self._is_made_by_a_rule)
        names = [name for name, kind in parameters_of(job).items() if kind not in FILE_KINDS]
        return {name: known.get(name) for name in names}

    def _signature(self, job: str, wildcards: Mapping[str, Any]) -> str:
        """Return the job's signature, computing it only once."""
        key = repr((job, wildcards))
        if key not in self._signatures:
            values = self._values(job, wildcards)
            covered: list[object] = [values, self._code(job, wildcards)]
            if "seeds" in values:
                # The job finds the runs by their seeds. With their signatures in its own, its
                # table can tell its age even if the folder runs/ has been left behind.
                covered.append(self._signatures_of_runs(wildcards["experiment"]))
            self._signatures[key] = digest(covered)
        return self._signatures[key]

    def _code(self, job: str, wildcards: Mapping[str, Any]) -> str:
        """Return the fingerprint of the job's module, and of its experiment's problem."""
        if job in FETCHING_JOBS:
            return ""
        modules = [f"weaksub.pipeline.jobs.{job}"]
        if "experiment" in wildcards:
            # The problem's module imports the objective and the matroid, and stands for their code.
            modules.append(self._targets.plan.experiments[wildcards["experiment"]].problem_module)
        return fingerprint(*modules)

    def _signatures_of_runs(self, name: str) -> list[str]:
        """Return the signatures of an experiment's instances, and of each first run on them."""
        experiment = self._targets.plan.experiments[name]
        signatures = []
        for swept in experiment.grid:
            signatures.append(self.signature_of_instance(name, swept))
            signatures += [self.signature_of_run(name, swept, a) for a in experiment.algorithms]
        return signatures

    def signature_of_instance(self, name: str, swept: layout.Swept) -> str:
        """Return the signature of the job that prepares an experiment's instance at this point."""
        point = layout.folder(layout.seen_by(swept))
        return self._signature("prepare_instance", {"experiment": name, "point": point})

    def signature_of_run(self, name: str, swept: layout.Swept, algorithm: str) -> str:
        """Return the signature of the algorithm's run with the seed 0 at this point."""
        point = layout.folder(layout.seen_by(swept, algorithm))
        run = {"experiment": name, "point": point, "algorithm": layout.slug(algorithm), "seed": "0"}
        return self._signature("run_algorithm", run)
