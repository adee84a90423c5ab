"""What weaksub does at each stage of Snakemake's work, other than running jobs.

The stages are: before the graph of jobs is built, after that, and the end of the run.
"""

import time
from collections.abc import Callable
from pathlib import Path

from snakemake_logger_plugin_weaksub import LogHandler
from weaksub.pipeline.planning import messages, overwriting, users_files
from weaksub.pipeline.planning.freshness import Freshness
from weaksub.pipeline.planning.host import Host, Job
from weaksub.pipeline.planning.report import Report
from weaksub.pipeline.planning.short_errors import short_errors
from weaksub.pipeline.planning.targets import Targets
from weaksub.problems.settings import ConfigError
from weaksub.secrets import without_secrets


class Hooks:
    """Installs itself in Snakemake. The Snakefile's `onsuccess` and `onerror` call it too.

    A closing message carries the extra field `explained`: the logs of the failures that it covers.
    By that field our logger plug-in knows the message, and which failed jobs remain to be named.
    """

    def __init__(self, targets: Targets, host: Host, freshness: Freshness) -> None:
        self._targets = targets
        self._host = host
        self._freshness = freshness
        self._started = time.time()
        self._warnings: list[str] = []
        self.report = Report(targets, freshness)

        with short_errors():
            overwriting.refuse_inputs_as_outputs(targets.plan, host.command_line_config().files)
        if host.makes_report:
            # The report's template, workflow/report/workflow.rst, is handed nothing but the config.
            host.main_config()["front_page"] = _FunctionInConfig(self._front_page)
        # Snakemake runs no hook of a module, nor any if it has no job. Our logger then asks these.
        LogHandler.failure_causes = self._failure_causes
        if not host.is_module:
            LogHandler.when_idle = self._closing_message
        if not host.around_building_graph(self._before_graph, self._after_graph):
            self._check_config_files()
            self._tell_of_losses()
            self._refuse_replacing(overwriting.possible_results(targets.plan))

    def _refuse_replacing(self, files: list[str]) -> None:
        """Stop the run if one of these outputs is a file of the user's."""
        with short_errors():
            overwriting.refuse_replacing(self._targets.plan, files)

    def _before_graph(self) -> None:
        """Say what a surprising default target will run."""
        if not self._host.is_module:
            for line in messages.opening_lines(self._targets):
                self._host.logger.warning(line)
        self._check_config_files()

    def _check_config_files(self) -> None:
        """Put the config files into an archive, and keep one with a secret out of a report."""
        is_archive = self._host.has_flag("--archive")
        if not is_archive and not self._host.makes_report:
            return
        config_files = self._host.config_files()
        if is_archive:
            config_files += users_files.config_and_code(self._targets.plan)
        for file in [file for file in config_files if _holds_a_secret(str(file))]:
            if is_archive:
                warning = f"{file} holds a password or a token, and goes into the archive."
                self._host.logger.warning(warning)
            else:
                config_files.remove(file)

    def _after_graph(self, jobs: list[Job]) -> None:
        """Find what is out of date, and warn of results that will be replaced or left stale."""
        self._freshness.read_graph(jobs)
        self._tell_of_losses()
        if self._targets.reporting:  # The report has warnings of its own.
            return
        # A file that looks up to date is checked too, since it would be taken for a result.
        unknown_graph = overwriting.possible_results(self._targets.plan) if not jobs else []
        self._refuse_replacing(self._freshness.files + unknown_graph)
        self._warnings = messages.warnings_on_results(self._targets, self._freshness)
        for warning in self._warnings:
            self._host.logger.warning(warning)

    def _tell_of_losses(self) -> None:
        """Say what does not work with this Snakemake, if anything does not."""
        if not self._host.lost:
            return
        if self._host.makes_report:  # It might show stale results as current, or hold a secret.
            with short_errors():
                raise ConfigError("--report", self._host.note_on_losses())
        self._host.logger.warning(self._host.note_on_losses())

    def _front_page(self) -> str:
        """Return the report's first page, and repeat its warnings in the terminal."""
        for warning in self.report.warnings():
            self._host.logger.warning(warning)
        return self.report.front_page()

    def _closing_message(self) -> str:
        """Return the findings, with the warnings of the start repeated."""
        return messages.closing_message(self._targets, self._freshness, self._warnings)

    def on_success(self) -> None:
        """Show the closing message."""
        self._host.logger.warning(self._closing_message(), extra={"explained": []})

    def on_error(self) -> None:
        """Show the cause of each failure, from the jobs' logs."""
        message, logs = self._failure_causes()
        self._host.logger.error(message, extra={"explained": logs})

    def _failure_causes(self) -> tuple[str, list[str]]:
        """Return a message on the failed jobs, and the logs that it explains."""
        causes = messages.failure_causes(self._targets.plan.path("logs"), self._started)
        return messages.failure_message(causes), list(causes)


def _holds_a_secret(file: str) -> bool:
    """Return whether a text file has a URL with a password or a query in it."""
    text = Path(file).read_text("utf-8", "replace")
    return without_secrets(text) != text


class _FunctionInConfig(dict[str, str]):
    """A function that is also an empty dict, since Snakemake writes the config out as JSON."""

    def __init__(self, function: Callable[[], str]) -> None:
        self.function = function

    def __call__(self) -> str:
        return self.function()
