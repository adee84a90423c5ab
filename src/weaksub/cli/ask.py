"""Answer a `Question` from the command line: check, run, print, and write what was asked for.

The answer and its notes go to standard output. Progress, errors and the names of the files that
were written go to standard error.
"""

import io
import os
import sys
import warnings
from pathlib import Path
from typing import TextIO

from weaksub.cli import answering
from weaksub.cli.arguments import CommandLine, UsageError
from weaksub.cli.experiment_config import as_yaml, config_of
from weaksub.cli.outputs import Outputs, deliver
from weaksub.cli.question import Question
from weaksub.cli.status import Status, showing_status
from weaksub.names import suggest
from weaksub.pipeline.config.experiments import Config
from weaksub.pipeline.terminal import printable
from weaksub.setting_names import named_as_flags

# The exit statuses.
ANSWERED = 0
FAILED = 1
MISUSED = 2


class _Speaker:
    """Prints what the command has to say, and holds the notes until they are due."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def say(self, text: str, stream: TextIO) -> None:
        """Print the text without any control characters."""
        try:
            print(printable(text), file=stream, flush=True)
        except BrokenPipeError:
            # A reader such as `head` has seen enough. The files must still be written, and Python
            # must not fail when it flushes the stream at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

    def say_notes(self, stream: TextIO) -> None:
        """Print each note that has not been printed yet."""
        for note in dict.fromkeys(self.notes):
            self.say(f"Note: {note}", stream)
        self.notes.clear()


def ask(question: Question, words: list[str]) -> int:
    """Answer the question with these command-line arguments, and return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal may lack some characters, such as the ² of R², or those of a column's name.
        sys.stdout.reconfigure(errors="backslashreplace")

    command_line = CommandLine(question)
    speaker = _Speaker()
    try:
        with named_as_flags():
            request = command_line.parse(words)
            config = config_of(question.name, request.keys)
            request.outputs.check(_input_files(config))
            _answer(question, config, request.outputs, speaker)
    except (ValueError, OSError, MemoryError) as error:
        # A note may explain the error: a target is constant because most rows were dropped, say.
        speaker.say_notes(sys.stderr)
        cause = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
        speaker.say(f"weaksub {question.name}: {cause}", sys.stderr)
        return MISUSED if isinstance(error, UsageError) else FAILED
    return ANSWERED


def _input_files(config: Config) -> list[Path]:
    """Return the files that the config's experiment reads. Raise ValueError if one is no file."""
    [experiment] = config.experiments.values()
    paths = [Path(file) for file in experiment.first.problem.own_files()]
    for path in paths:
        if path.is_dir():
            raise ValueError(f"{path} is a folder; name one file")
        if not path.exists():
            raise ValueError(f"there is no file '{path}'{_nearest_file(path)}")
        if not path.is_file():
            raise ValueError(f"{path} is a pipe or a device; save the table as a file first")
    return paths


def _nearest_file(missing: Path) -> str:
    """Return a clause that suggests a file beside the missing one, or "" if none is like it."""
    names = [path.name for path in missing.parent.glob("*")]
    suggestion = suggest(missing.name, names)
    return f"; {suggestion}" if suggestion.endswith("?") else ""


def _answer(question: Question, config: Config, outputs: Outputs, speaker: _Speaker) -> None:
    """Run the experiment, print its answer, and write the outputs."""
    contents: dict[Path, bytes] = {}
    status = Status()
    with warnings.catch_warnings():
        # A library's warning becomes a note, without the line of code that Python would show.
        warnings.showwarning = lambda message, *_, **__: speaker.notes.append(str(message))

        with showing_status(status, sys.stderr):
            outcome = answering.answer(config, status, speaker.notes.append)
        speaker.say("\n".join(outcome.report.lines), sys.stdout)
        speaker.say_notes(sys.stdout)

        if outputs.figure:
            status.begin("drawing the figure")
            with showing_status(status, sys.stderr):
                suffix = outputs.figure.suffix.lower()
                contents[outputs.figure], notes = answering.draw(config, outcome, suffix)
            speaker.notes += notes
            speaker.say_notes(sys.stdout)

    for flag, path in outputs.tables.items():
        contents[path] = question.tables[flag].text_of(outcome).encode()
    if outputs.config:
        contents[outputs.config] = as_yaml(config, outputs.config).encode()
    for destination, content in contents.items():
        deliver(content, destination)
        speaker.say(f"Wrote {destination}", sys.stderr)
