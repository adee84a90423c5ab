"""A logger plug-in for Snakemake that shows a run's progress in a few lines.

Snakemake prints a paragraph for each job, and a run has thousands of jobs. This plug-in shows a
count of the jobs instead, and passes on only the messages that a user needs. The full log is still
written to .snakemake/log/.

This module interprets Snakemake's log records. `progress` keeps track of the jobs, and `display`
draws them. Snakemake finds the package by its name, and expects `LogHandler` and
`LogHandlerSettings` in it. Every Snakemake in the environment imports it, whichever workflow it
runs. So it must be quick to import, and it imports nothing of weaksub.

The workflow talks to the plug-in in three ways:

- It logs its closing message with `extra={"explained": logs}`. The list names the log files of the
  failed jobs that the message explains, and is empty after a success.
- It sets `LogHandler.when_idle` to a function that returns the closing message for a run with
  nothing to do. In such a run, Snakemake calls none of the workflow's hooks.
- It sets `LogHandler.failure_causes` to a function that returns a message on the failed jobs, and
  the logs that it explains. Snakemake calls no hook of a workflow that another one imports.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

from snakemake_logger_plugin_weaksub.display import ProgressDisplay, show
from snakemake_logger_plugin_weaksub.progress import RunProgress

# Snakemake's plain messages have no codes, so they are recognised by how they start.
INTERRUPTION_PREFIXES = ("Terminating processes", "Will exit after finishing")
HIDDEN_PREFIXES = (
    # Routine remarks.
    "Assuming unrestricted",
    "host:",
    "Building DAG",
    "Using shell",
    "Conda environments",
    "Group jobs",
    "Missing metadata",
    "Elapsed time",
    "Adding ",
    # Reports of failed jobs, which the workflow's closing message explains better.
    "Exiting because",
    "Removing output",
    "RuleException",
    "WorkflowError:\nAt least one job",
    "Job failed, going on",
    "Error in",
)

# This is shown for each of the first few failed jobs that the closing message does not explain.
UNEXPLAINED_FAILURE = (
    "Failed ({log}): it ended without a message. If it ran out of memory or time, use fewer "
    "--cores or raise its resources."
)
MAX_UNEXPLAINED_FAILURES = 2


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    """The plug-in's options. Snakemake offers `full` as the flag --logger-weaksub-full."""

    full: bool = field(default=False, metadata={"help": "Show Snakemake's full log."})


class LogHandler(LogHandlerBase):
    """Receives Snakemake's log records, and shows the progress and the important messages."""

    # Snakemake asks every plug-in for these. With `has_formatter`, it adds no formatter itself.
    writes_to_file = False
    has_filter = False
    has_formatter = True
    needs_rulegraph = False

    when_idle: ClassVar[Callable[[], str] | None] = None
    failure_causes: ClassVar[Callable[[], tuple[str, list[str]]] | None] = None

    def __post_init__(self) -> None:
        """Set up the state of a run. The base class's constructor calls this."""
        self._progress = RunProgress()
        self._display = ProgressDisplay(self._progress)
        self._has_closed = False

    @property
    def writes_to_stream(self) -> bool:
        """Whether this plug-in writes to the terminal. If not, Snakemake prints its usual log.

        The plug-in steps aside whenever the user has asked for details, as with --dry-run.
        """
        options: Any = self.common_settings
        wants_details = (
            options.dryrun
            or options.verbose
            or options.printshellcmds
            or options.debug_dag
            or options.show_failed_logs
            or getattr(self.settings, "full", False)
        )
        return not wants_details

    def emit(self, record: logging.LogRecord) -> None:
        """Handle one log record, according to the kind of event that it reports."""
        if not self.writes_to_stream:
            return
        # Whatever was logged as `extra` has become attributes of the record.
        fields = vars(record)
        match str(fields.get("event") or ""):
            case "run_info":
                self._progress.start(total_jobs=fields.get("stats", {}).get("total", 0))
                self._display.start()
            case "job_info":
                self._on_job_started(fields)
            case "job_finished":
                self._progress.finish_job(fields["job_id"])
            case "job_error" | "group_error":
                # The record of a group lists its jobs. That of a single job describes it directly.
                for job in fields.get("job_error_info", [fields]):
                    self._on_job_failed(job)
            case "" | "error":
                self._on_message(record.getMessage(), record.levelno, fields.get("explained"))

    def close(self) -> None:
        """Stop the display, in case the run has ended without a closing message."""
        if self._progress.failed and not self._has_closed:
            explain = LogHandler.failure_causes
            self._on_closing_message(*(explain() if explain else ("", [])))
        self._display.stop()
        super().close()

    def _on_job_started(self, job: Mapping[str, Any]) -> None:
        """Record a job as running, under a name like "run_algorithm splice rrg 0"."""
        name = " ".join([job["rule_name"], *job["wildcards"].values()])
        # An experiment that sweeps no setting has one point, "default", which is not worth showing.
        name = name.replace(" default", "")
        log = Path(job["log"][0]) if job["log"] else None
        self._progress.start_job(job["jobid"], name, log)

    def _on_job_failed(self, job: Mapping[str, Any]) -> None:
        """Record a job as failed, under the path of its log, or its rule's name if it has none."""
        logs = list(job["log"])
        self._progress.fail_job(job["jobid"], logs[0] if logs else job["rule_name"])

    def _on_message(self, text: str, level: int, explained_logs: list[str] | None) -> None:
        """Show, extend or hide a plain message. Only the closing message has `explained_logs`."""
        if text.startswith(INTERRUPTION_PREFIXES):
            self._progress.interrupted = True
        elif explained_logs is not None:
            self._on_closing_message(text, explained_logs)
        elif text.startswith("Complete log"):
            with_relative_path = text.replace(f"{Path.cwd()}/", "")
            show(f"{with_relative_path}. --logger-weaksub-full shows it live.")
        elif text.startswith("Nothing to be done"):
            closing_message = LogHandler.when_idle() if LogHandler.when_idle else ""
            show(f"{text}\n{closing_message}".strip())
        elif self._is_worth_showing(text, level):
            show(text)

    def _on_closing_message(self, text: str, explained_logs: list[str]) -> None:
        """End the display, and show the workflow's closing message.

        A job that is killed, as for lack of memory, leaves no cause in its log for the message to
        explain. Such failures are listed above the message.
        """
        self._has_closed = True
        self._display.stop()
        if self._progress.interrupted:
            show("Interrupted. Run the same command to go on from here.")
            return
        unexplained = [log for log in self._progress.failed.values() if log not in explained_logs]
        lines = [
            UNEXPLAINED_FAILURE.format(log=log) for log in unexplained[:MAX_UNEXPLAINED_FAILURES]
        ]
        lines.append(text)
        show("\n".join(lines).rstrip())

    def _is_worth_showing(self, text: str, level: int) -> bool:
        """Return whether to show a message. While jobs run, only warnings and errors are shown."""
        if text.lstrip().startswith(HIDDEN_PREFIXES):
            return False
        return level > logging.INFO or not self._display.is_active()
