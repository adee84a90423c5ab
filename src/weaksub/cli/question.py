"""The record that describes a subcommand which answers a question about one file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from weaksub.cli.answering import Outcome


@dataclass(frozen=True)
class TableOutput:
    """A CSV file that a subcommand writes on request."""

    text_of: Callable[[Outcome], str]
    help: str


@dataclass(frozen=True)
class Question:
    """A subcommand that runs one experiment of a built-in kind of problem, and prints its answer.

    The problem must have the setting ``source``, and must declare an ``answer``. Its other settings
    become the subcommand's flags.
    """

    name: str
    """The word after ``weaksub``."""
    problem: str
    """The kind of problem, as the key ``problem`` of a config names it."""
    usage: str
    """The arguments that the help shows after the subcommand's name."""
    description: str
    """What the help says above the flags."""
    examples: str
    """What the help says under the flags."""
    defaults: Mapping[str, Any]
    """The keys of the experiment whose defaults differ from a config's, or must not vary."""
    tables: Mapping[str, TableOutput]
    """The CSV files that it can write, by their flags."""
