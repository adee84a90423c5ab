"""Read the command line of a `Question` into the keys of an experiment, and the files to write.

A *key* is a setting as a config spells it, such as ``cv_time``. The keys are those of the
question's problem, and three that say how any experiment is run: `RUN_KEYS`.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from weaksub.cli.outputs import FIGURE_SUFFIXES, Outputs
from weaksub.cli.question import Question
from weaksub.cli.setting_flags import flags_of
from weaksub.names import listing, suggest
from weaksub.pipeline.config.kinds import problem_named
from weaksub.setting_names import flag_of

RUN_KEYS = ("algorithms", "seeds", "options")

ABOUT_SETTINGS = """\
These are the keys of `problem: {problem}` in a config. Separate the items of a list by commas or
spaces, and write \\, for a comma in a name."""


class UsageError(ValueError):
    """A mistake in the command line, which is found before any file is read."""


@dataclass(frozen=True)
class Request:
    """What a command line asks for."""

    keys: dict[str, Any]
    """The experiment, as a config would hold it. Its values have not been checked."""
    outputs: Outputs


class _Parser(argparse.ArgumentParser):
    """A parser that raises its errors, so that they are shown in the same way as all others."""

    def error(self, message: str) -> NoReturn:
        """Raise the message as a UsageError."""
        raise UsageError(message)


class CommandLine:
    """The arguments that one question takes."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._settings = flags_of(problem_named(question.problem), question.defaults)
        source = self._settings.pop("source")  # It is given by position, and has no flag.

        # An abbreviated flag that works today could become ambiguous when a key is added.
        self._parser = _Parser(
            prog=f"weaksub {question.name}",
            usage=f"%(prog)s {question.usage}",
            description=question.description,
            epilog=question.examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self._parser.add_argument("source", metavar="FILE", nargs="?", help=source.description)
        about_settings = ABOUT_SETTINGS.format(problem=question.problem)
        settings_group = self._parser.add_argument_group("settings", about_settings)
        for setting in self._settings.values():
            setting.add_to(settings_group)
        self._add_run_flags()
        self._add_output_flags()

    @property
    def keys(self) -> list[str]:
        """The keys that have a flag."""
        return [*self._settings, *RUN_KEYS]

    def parse(self, words: list[str]) -> Request:
        """Return what the words after the subcommand ask for, or raise a UsageError."""
        given, unknown = self._parser.parse_known_args([self._with_hyphens(w) for w in words])
        self._refuse_unknown(unknown)
        if given.source is None:
            raise UsageError(f"name the FILE first, as in: {self._parser.format_usage().strip()}")

        keys = {"problem": self._question.problem, "source": given.source}
        try:
            for key, setting in self._settings.items():
                if key in given:
                    keys[key] = setting.read(getattr(given, key))
        except ValueError as error:
            raise UsageError(str(error)) from None
        if given.algorithms:
            keys["algorithms"] = ",".join(given.algorithms)  # A config may hold such text too.
        if given.seeds:
            keys["seeds"] = given.seeds
        if given.options:
            keys["options"] = _read_options(given.options)
        for key, default in self._question.defaults.items():
            keys.setdefault(key, default)
        paths = {flag: vars(given)[flag.removeprefix("--")] for flag in self._question.tables}
        tables = {flag: path for flag, path in paths.items() if path is not None}
        return Request(keys, Outputs(tables, given.figure, given.save_config))

    def _add_run_flags(self) -> None:
        """Declare the flags for `RUN_KEYS`."""
        defaults = self._question.defaults
        group = self._parser.add_argument_group("the search")
        group.add_argument(
            "--algorithms",
            action="extend",
            nargs="+",
            metavar="A,B",
            help="Run these algorithms, such as greedy or branch_and_bound. The answer comes from "
            f"the best run. The default is {','.join(defaults['algorithms'])}.",
        )
        group.add_argument(
            "--seeds",
            metavar="N",
            help="Run each randomized algorithm with the seeds 0 to N - 1. "
            f"The default is {defaults['seeds']}.",
        )
        group.add_argument(
            "--options",
            action="extend",
            nargs="+",
            metavar="ALGORITHM.OPTION=VALUE",
            help="Set an algorithm's options, as in local_search.rounds=50.",
        )

    def _add_output_flags(self) -> None:
        """Declare the flags that name files to write."""
        group = self._parser.add_argument_group("files to write")
        helps = {
            **{flag: table.help for flag, table in self._question.tables.items()},
            "--figure": f"Draw the answer. The name ends in one of {listing(FIGURE_SUFFIXES)}.",
            "--save-config": "Write the YAML that gives the same answer in `weaksub run`.",
        }
        for flag, help_text in helps.items():
            group.add_argument(flag, metavar="FILE", type=Path, help=help_text)

    def _with_hyphens(self, word: str) -> str:
        """Return a flag that is spelt as its key, like --cv_time, in its usual spelling."""
        name, equals, value = word.partition("=")
        if name.startswith("--") and name.removeprefix("--") in self.keys:
            return flag_of(name.removeprefix("--")) + equals + value
        return word

    def _refuse_unknown(self, unknown: list[str]) -> None:
        """Raise a UsageError if argparse had no use for some words. Name the nearest flag."""
        for word in unknown:
            if word.startswith("-"):
                wrong, _, _ = word.partition("=")
                flags = [
                    *map(flag_of, self.keys),
                    *self._question.tables,
                    "--figure",
                    "--save-config",
                ]
                flags += [f"--no-{key}" for key, s in self._settings.items() if s.types == [bool]]
                raise UsageError(f"unknown flag {wrong}; {suggest(wrong, flags)}")
        if unknown:
            raise UsageError(
                f"'{unknown[0]}' belongs to no flag. Give one FILE, and put quotes around a name "
                "that has spaces"
            )


def _read_options(words: list[str]) -> dict[str, dict[str, str]]:
    """Return {"local_search": {"rounds": "50"}} for the words ["local_search.rounds=50"]."""
    options: dict[str, dict[str, str]] = {}
    for word in words:
        name, _, value = word.partition("=")
        algorithm, _, option = name.rpartition(".")
        if not (algorithm and option and value):
            raise UsageError(f"--options: write as in local_search.rounds=50, not '{word}'")
        options.setdefault(algorithm, {})[option] = value
    return options
