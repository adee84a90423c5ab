"""Show the progress of a Snakemake run on standard error.

On a terminal, the display is *live*: a progress bar and the running jobs are redrawn in place. If
standard error goes to a file or a pipe, as on a cluster, a status line is written now and then.

The live display is drawn by the library rich. It is imported only when it is needed, because every
Snakemake in the environment imports this module.
"""

import os
import sys
import threading
from typing import TYPE_CHECKING

from snakemake_logger_plugin_weaksub.progress import RunProgress

if TYPE_CHECKING:
    from rich.console import Group
    from rich.live import Live

BAR_WIDTH = 30  # In characters.
MAX_JOBS_IN_LIVE_DISPLAY = 8
MAX_JOBS_IN_STATUS_LINE = 2

# The pause between two status lines grows with the time so far, so that a long run's log is short.
MIN_PAUSE_SECONDS = 15
PAUSE_AS_FRACTION_OF_ELAPSED = 1 / 8


def show(text: str) -> None:
    """Print `text` on standard error, unless it is empty. It appears above a live display."""
    if not text:
        return
    try:
        print(text, file=sys.stderr, flush=True)
    except BrokenPipeError:  # A reader such as `head` has seen enough, but the jobs should go on.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


class ProgressDisplay:
    """Shows a `RunProgress` from a background thread, between calls of `start` and `stop`."""

    def __init__(self, progress: RunProgress) -> None:
        self._progress = progress
        self._live: Live | None = None
        self._stopped = threading.Event()

    def start(self) -> None:
        """Start the live display on a terminal, and the status lines anywhere else."""
        if sys.stderr.isatty():
            self._start_live_display()
        else:
            show(f"{self._progress.total_jobs:,} jobs to run")
            threading.Thread(target=self._write_status_lines, daemon=True).start()

    def is_active(self) -> bool:
        """Return whether a run with jobs has started, and the display has not been stopped."""
        return self._progress.total_jobs > 0 and not self._stopped.is_set()

    def stop(self) -> None:
        """End the display and print the final counts. Do nothing if it is not active."""
        if not self.is_active():
            return
        self._stopped.set()
        if self._live is not None:
            self._live.stop()
        show(self._progress.describe_counts())

    def _write_status_lines(self) -> None:
        """Print the counts and the oldest running jobs after each pause, until `stop` is called."""
        while True:
            growing_pause = self._progress.elapsed_seconds() * PAUSE_AS_FRACTION_OF_ELAPSED
            was_stopped = self._stopped.wait(timeout=max(MIN_PAUSE_SECONDS, growing_pause))
            if was_stopped:
                return
            jobs = "; ".join(self._progress.describe_running_jobs(MAX_JOBS_IN_STATUS_LINE))
            show(f"{self._progress.describe_counts()}; running: {jobs}")

    def _start_live_display(self) -> None:
        """Have rich redraw the display several times a second, and erase it when it stops."""
        from rich.console import Console
        from rich.live import Live

        # Messages are printed as they are: rich must not take "[red]" or ":cat:" for its markup.
        console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._live = Live(get_renderable=self._render, console=console, transient=True)
        self._live.start()

    def _render(self) -> "Group":
        """Return the live display as it is now: a bar and the counts, above the running jobs."""
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        progress = self._progress
        bar = ProgressBar(total=progress.total_jobs, completed=progress.done_jobs, width=BAR_WIDTH)
        heading = Table.grid(padding=(0, 1))
        heading.add_row(bar, progress.describe_counts())
        job_lines = [
            Text(f"  {job}", style="dim", no_wrap=True, overflow="ellipsis")
            for job in progress.describe_running_jobs(MAX_JOBS_IN_LIVE_DISPLAY)
        ]
        return Group(heading, *job_lines)
