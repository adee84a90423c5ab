"""A calm terminal, as a logger plug-in of Snakemake's. The full log stays in .snakemake/log/.

Every Snakemake in the environment imports this package, so it imports nothing of weaksub.
"""

import logging
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

FIRST_PAUSE = 15  # seconds between two lines into a file; later, an eighth of the time so far
MOST_RUNNING = 8
SILENT = (
    "Failed ({}): it ended without a message. If it ran out of memory or time, use fewer --cores "
    "or raise its resources."
)
NOISE = (
    *("Assuming unrestricted", "host:", "Building DAG", "Using shell", "Conda environments"),
    *("Group jobs", "Missing metadata", "Elapsed time", "Exiting because", "Removing output"),
    *("RuleException", "WorkflowError:\nAt least one job", "Job failed, going on", "Error in"),
    "Adding ",
)


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    full: bool = field(default=False, metadata={"help": "Show Snakemake's full log."})


class LogHandler(LogHandlerBase):
    writes_to_file = has_filter = needs_rulegraph = False
    has_formatter = True

    def __post_init__(self) -> None:
        self.total, self.done, self.start = 0, 0, time.monotonic()
        self.running: dict[int, tuple[str, Path | None, float]] = {}
        self.failed: dict[int, str] = {}  # their logs
        self.interrupted = False
        self.live: Any = None
        self.stopped = threading.Event()
        self.when_idle: Callable[[], str] = str

    @property
    def writes_to_stream(self) -> bool:
        """If it does not, Snakemake does."""
        common: Any = self.common_settings
        detailed = common.dryrun or common.verbose or common.printshellcmds or common.debug_dag
        return not (detailed or common.show_failed_logs or getattr(self.settings, "full", False))

    def emit(self, record: logging.LogRecord) -> None:
        if not self.writes_to_stream:
            return
        about, text = vars(record), record.getMessage()
        match str(about.get("event") or ""):
            case "run_info":
                self._begin(about.get("stats", {}).get("total", 0))
            case "job_info":
                log = Path(about["log"][0]) if about["log"] else None
                name = " ".join([about["rule_name"], *about["wildcards"].values()])
                self.running[about["jobid"]] = name.replace(" default", ""), log, time.monotonic()
            case "job_finished":
                self.running.pop(about["job_id"], None)
                self.done += 1
            case "job_error" | "group_error":
                for job in about.get("job_error_info", [about]):
                    if self.running.pop(job["jobid"], None):
                        self.failed[job["jobid"]] = [*job["log"], job["rule_name"]][0]
            case "" | "error":
                self._message(text, record.levelno, about.get("explained"))

    def _message(self, text: str, level: int, explained: list[str] | None) -> None:
        """The workflow's closing message comes with the logs whose failures it has `explained`."""
        if text.startswith(("Terminating processes", "Will exit after finishing")):
            self.interrupted = True
        elif explained is not None:
            self._end()
            if self.interrupted:
                self._say("Interrupted. Run the same command to go on from here.")
            else:
                silent = [log for log in self.failed.values() if log not in explained]
                self._say("\n".join([*(SILENT.format(log) for log in silent[:2]), text]).rstrip())
        elif text.startswith("Complete log"):
            self._say(f"{text.replace(f'{Path.cwd()}/', '')}. --logger-weaksub-full shows it live.")
        elif text.startswith("Nothing to be done"):
            self._say(f"{text}\n{self.when_idle()}".strip())
        elif not text.lstrip().startswith(NOISE) and (
            level > logging.INFO or not self.total or self.stopped.is_set()
        ):
            self._say(text)

    def _begin(self, total: int) -> None:
        self.total, self.start = total, time.monotonic()
        if not sys.stderr.isatty():
            self._say(f"{total:,} jobs to run")
            threading.Thread(target=self._write_lines, daemon=True).start()
            return
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self.live = Live(get_renderable=self._display, console=console, transient=True)
        self.live.start()

    def _end(self) -> None:
        if self.total and not self.stopped.is_set():
            self.stopped.set()
            if self.live:
                self.live.stop()
            self._say(self._count())

    def close(self) -> None:
        self._end()
        super().close()

    def _count(self) -> str:
        failed = f", {len(self.failed):,} failed" * bool(self.failed and not self.interrupted)
        return f"{self.done:,} of {self.total:,} jobs done{failed}, {_clock(self.start)}"

    def _jobs(self, most: int) -> list[str]:
        """The oldest first, each with the last line of its log."""
        lines, running = [], list(self.running.values())
        for name, log, start in running[:most]:
            said = _tail(log).strip().splitlines()[-1:] if log else []
            lines.append(", ".join([name, _clock(start), *said]))
        lines += [f"and {len(running) - most:,} more"] * (len(running) > most)
        return ["".join(filter(str.isprintable, line)) for line in lines]

    def _write_lines(self) -> None:
        while not self.stopped.wait(max(FIRST_PAUSE, (time.monotonic() - self.start) / 8)):
            self._say(f"{self._count()}; running: {'; '.join(self._jobs(2))}")

    def _display(self) -> Any:
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        (head := Table.grid(padding=(0, 1))).add_row(
            ProgressBar(self.total, self.done, width=30), self._count()
        )
        jobs = self._jobs(MOST_RUNNING)
        return Group(
            head, *(Text(f"  {job}", "dim", no_wrap=True, overflow="ellipsis") for job in jobs)
        )

    def _say(self, text: str) -> None:
        if text:
            print(text, file=sys.stderr, flush=True)


def _clock(start: float) -> str:
    return "{}:{:02}".format(*divmod(int(time.monotonic() - start), 60))


def _tail(log: Path) -> str:
    try:
        with log.open("rb") as file:
            file.seek(max(log.stat().st_size - 300, 0))
            return file.read().decode(errors="ignore")
    except OSError:
        return ""
