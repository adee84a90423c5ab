"""Decides which results are out of date, and makes Snakemake run their jobs again.

There is one account of that: a job has *changed* if the signature beside its output is not the one
that it would get now. Snakemake's own records would not do, since they are in the hidden folder
`.snakemake/`, which is often left behind when a working folder is copied.

Every job has one more input, the *stamp*. For a changed job the stamp is brand new, so Snakemake
runs the job and all that depends on it. For any other job it is marked as ancient, and ignored.

`--rerun-triggers` can ask to leave changed jobs alone. Their outputs, and all that is made from
those, are then *stale*, and are never shown as current.
"""

import time
from collections import defaultdict
from pathlib import Path

from weaksub.pipeline.planning.host import Host, Job
from weaksub.pipeline.signatures import read_signature, write_signature

# Snakemake shows this name as the reason for running a job.
STAMP = Path(".snakemake/weaksub/settings-or-code-changed")


class Freshness:
    """The state of each of our files. Call `read_graph` once Snakemake has planned its jobs.

    Files are named by their paths in our rules, without the prefix of an importing workflow.
    """

    def __init__(self, host: Host) -> None:
        self._host = host
        self._ours: set[Path] = set()  # The first output of each of our jobs.
        self._changed: dict[Path, str] = {}  # Those of the changed jobs, with their new signatures.
        self._is_stamp_new = False
        self._job_of: dict[str, Job] = {}
        self._stale_jobs: set[Job] = set()

    def stamp(self, first_output: str, signature: str) -> list[str]:
        """Return the stamp as an input of the job that has this output and signature."""
        output = self._host.root / first_output
        self._ours.add(output)
        must_run = False
        if output.exists() and (recorded := read_signature(output)) != signature:
            self._changed[output] = signature
            # An instance from before there were signatures names modules that have moved.
            is_unusable = recorded is None and output.suffix == ".npz"
            must_run = self._host.reruns_on_params or is_unusable

        if self._host.has_flag("--archive"):  # An archive holds every input.
            return []
        if not STAMP.exists() or (must_run and not self._is_stamp_new):
            STAMP.parent.mkdir(parents=True, exist_ok=True)
            # Snakemake compares the contents of a small input, so a new time stamp is not enough.
            STAMP.write_text(str(time.time_ns()))
            self._is_stamp_new = True
        return [self._host.as_input(str(STAMP), is_ancient=not must_run)]

    def read_graph(self, jobs: list[Job]) -> None:
        """Learn which of our files this run involves, which it makes, and which it leaves stale."""
        left_alone = []
        for job in jobs:
            if self._ours.isdisjoint(job.outputs):
                continue
            for file in job.outputs:
                self._job_of[file.relative_to(self._host.root).as_posix()] = job
            for file in self._changed.keys() & job.outputs:
                if not job.will_run:
                    left_alone.append(job)
                elif self._host.only_touches:  # The user declares that the result is up to date.
                    write_signature(file, self._changed[file])
        self._stale_jobs = _with_dependents(left_alone, jobs)

    @property
    def files(self) -> list[str]:
        """All of our files that the requested targets involve."""
        return list(self._job_of)

    @property
    def planned_jobs(self) -> set[Job]:
        """Our jobs that this run is to execute."""
        return {job for job in self._job_of.values() if job.will_run}

    def is_involved(self, file: str) -> bool:
        """Return whether the requested targets involve the file. If not, its state is unknown."""
        return file in self._job_of

    def is_planned(self, file: str) -> bool:
        """Return whether this run is to make the file."""
        return self.is_involved(file) and self._job_of[file].will_run

    def is_stale(self, file: str) -> bool:
        """Return whether the file will be out of date even after this run."""
        return self._job_of.get(file) in self._stale_jobs

    def is_current_after_run(self, file: str) -> bool:
        """Return whether the file is known to be up to date once this run has succeeded."""
        return self.is_involved(file) and not self.is_stale(file)

    def is_current_now(self, file: str) -> bool:
        """Return whether the file is known to be up to date without running anything."""
        return self.is_current_after_run(file) and not self.is_planned(file)


def _with_dependents(start: list[Job], jobs: list[Job]) -> set[Job]:
    """Return the jobs in `start`, and all that read what those make, directly or not."""
    readers = defaultdict(list)
    for job in jobs:
        for file in job.inputs:
            readers[file].append(job)

    found = set()
    waiting = list(start)
    while waiting:
        job = waiting.pop()
        if job not in found:
            found.add(job)
            waiting += [reader for file in job.outputs for reader in readers[file]]
    return found
