"""Turns a problem's estimate of its memory and time into what each job asks of a cluster.

The methods that take `wildcards` are the functions behind the rules' `resources`. Memory is in
megabytes and time in minutes, as Snakemake expects.
"""

import math
from dataclasses import replace

from weaksub.pipeline.blame import describe_error
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.planning.plan import Plan, Wildcards
from weaksub.pipeline.references import is_plug_in, load_algorithm, resolve
from weaksub.problems.base import Problem
from weaksub.problems.resources import Resources, generous_estimate
from weaksub.problems.settings import ConfigError

MAX_MINUTES = 48 * 60
SHORT_MINUTES = 3  # A run that is no longer than this takes less time than it takes to queue it.


class JobResources:
    """The memory and time of the jobs whose needs depend on the problem."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        # Thousands of runs may share an instance. The key is the `id` of its problem.
        self._estimates: dict[int, Resources] = {}

    def memory(self, wildcards: Wildcards) -> int:
        """Return the memory of a job on one instance."""
        return math.ceil(self._of_job(wildcards).megabytes)

    def prepare_minutes(self, wildcards: Wildcards) -> int:
        """Return the time to prepare one instance."""
        return _whole_minutes(self._of_job(wildcards).prepare_minutes)

    def run_minutes(self, wildcards: Wildcards) -> int:
        """Return the time of one run."""
        return _whole_minutes(self._of_job(wildcards).run_minutes)

    def run_group(self, wildcards: Wildcards) -> str | None:
        """Return the group in which short runs are submitted together, or None for a long run."""
        return "short_runs" if self.run_minutes(wildcards) <= SHORT_MINUTES else None

    def largest_memory(self, wildcards: Wildcards) -> int:
        """Return the memory of the experiment's largest instance."""
        return math.ceil(max(estimate.megabytes for estimate in self._of_experiment(wildcards)))

    def longest_run_minutes(self, wildcards: Wildcards) -> int:
        """Return the time of a run on the experiment's slowest instance."""
        estimates = self._of_experiment(wildcards)
        return _whole_minutes(max(estimate.run_minutes for estimate in estimates))

    def _of_job(self, wildcards: Wildcards) -> Resources:
        """Return the estimate for the job's instance, raised if its algorithm may take long."""
        subject = self.plan.subject(wildcards)
        estimate = self._estimate(subject.experiment, subject.point.problem)
        reference = subject.experiment.algorithms.get(subject.algorithm, "")
        # Little is known of how long a plug-in or a search for a proof takes.
        if is_plug_in(reference) or (reference and load_algorithm(reference).proves):
            return replace(
                estimate,
                megabytes=max(estimate.megabytes, 6000),
                run_minutes=max(3 * estimate.run_minutes, 60),
            )
        return estimate

    def _of_experiment(self, wildcards: Wildcards) -> list[Resources]:
        """Return the estimate at each point of the job's experiment."""
        experiment = self.plan.experiments[wildcards.experiment]
        return [self._estimate(experiment, point.problem) for point in experiment.points.values()]

    def _estimate(self, experiment: Experiment, problem: Problem) -> Resources:
        """Return the estimate for one problem of the experiment, computing it only once."""
        if id(problem) not in self._estimates:
            self._estimates[id(problem)] = _ask(experiment.declarations.resources, problem)
        return self._estimates[id(problem)]


def _ask(reference: str | None, problem: Problem) -> Resources:
    """Return what the declared function estimates for the problem, or a generous default."""
    if reference is None:
        return generous_estimate(problem)
    try:
        estimate = resolve(reference)(problem)
        if not isinstance(estimate, Resources):
            raise ValueError(f"it returned {estimate!r}, not Resources")
    except Exception as error:  # The user's function can raise anything.
        raise ConfigError("", f"cannot use '{reference}': {describe_error(error)}") from None
    return estimate


def _whole_minutes(minutes: float) -> int:
    """Return a time that a scheduler takes: whole minutes, at least one and at most two days."""
    return max(1, min(round(minutes), MAX_MINUTES))
