"""Derives a job's flags from the parameters of its function `main`.

A parameter `tie_queries` is the flag `--tie-queries`. Its annotation decides how a value is written
as words, in the syntax of `weaksub.pipeline.words`, and how the job reads them back.

The parameters are read from the module's source. So planning can write the command of a job
without importing what the job imports, which may be slow, or installed only in a conda environment.
"""

import ast
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from weaksub.pipeline import words
from weaksub.pipeline.layout import Swept

# Annotations with a meaning of their own.
Output = Path  # A file that the job writes. Its folder is made if it is missing.
Grid = list[Swept]  # The swept values at each point of an experiment's grid.
Seeds = dict[str, list[int]]  # The seeds of each algorithm.


@dataclass(frozen=True)
class Kind:
    """How the values of one type stand on a command line.

    Attributes
    ----------
    placeholder
        What `--help` shows for a word.
    write
        Returns the words of a value.
    read
        Returns what one word stands for.
    collect
        For a flag of any number of words: makes the value from what they stand for.
    """

    placeholder: str
    write: Callable[[Any], Iterable[str]]
    read: Callable[[str], Any]
    collect: Callable[[list[Any]], Any] | None = None


def _write_files(files: str | list[str]) -> list[str]:
    """Return the paths in an entry of a rule's inputs or outputs, which may be one or a list."""
    return [str(file) for file in files] if isinstance(files, list) else [str(files)]


def _write_seeds(seeds: Seeds) -> list[str]:
    return [f"{algorithm}={words.write_seeds(seeds[algorithm])}" for algorithm in seeds]


def _read_seeds(word: str) -> tuple[str, list[int]]:
    algorithm, _, seeds = word.partition("=")
    return algorithm, words.read_seeds(seeds)


def _only_one(files: list[Path]) -> Path | None:
    return files[0] if files else None


INPUT = Kind("FILE", _write_files, Path)
OUTPUT = Kind("OUTPUT", _write_files, Path)
OPTIONAL_INPUT = Kind("FILE", _write_files, Path, _only_one)
INPUTS = Kind("FILE", _write_files, Path, list)
VALUE = Kind("VALUE", lambda value: [words.write_value(value)], words.read_value)
VALUES = Kind("VALUE", lambda values: map(words.write_value, values), words.read_value, list)
ASSIGNMENTS = Kind("NAME=VALUE", words.write_assignments, words.read_assignment, dict)
GRID = Kind("COLUMN=VALUE,...", lambda grid: map(words.write_point, grid), words.read_point, list)
SEEDS = Kind("ALGORITHM=SEEDS", _write_seeds, _read_seeds, dict)

# These name files among a rule's inputs and outputs. Planning supplies the other values.
FILE_KINDS = (INPUT, OUTPUT, OPTIONAL_INPUT, INPUTS)

KIND_OF_ANNOTATION = {
    "Path": INPUT,
    "Output": OUTPUT,
    "Path | None": OPTIONAL_INPUT,
    "list[Path]": INPUTS,
    "Grid": GRID,
    "Seeds": SEEDS,
}


@cache
def parameters_of(job: str) -> dict[str, Kind]:
    """Return the kind of each parameter of the job's `main`, by the parameter's name."""
    module = ast.parse(Path(__file__).with_name(f"{job}.py").read_bytes())
    functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    return {
        parameter.arg: _kind_of(ast.unparse(parameter.annotation))
        for parameter in functions["main"].args.args
        if parameter.annotation
    }


def _kind_of(annotation: str) -> Kind:
    if annotation in KIND_OF_ANNOTATION:
        return KIND_OF_ANNOTATION[annotation]
    if annotation.startswith("dict["):
        return ASSIGNMENTS
    return VALUES if annotation.startswith("list[") else VALUE


def write_flags(parameters: Mapping[str, Kind], values: Mapping[str, Any]) -> str:
    """Return the flags that give the parameters these values, quoted for the shell."""
    flags = []
    for name, kind in parameters.items():
        flags.append(f"{_flag(name)} {words.for_shell(kind.write(values[name]))}".rstrip())
    return " ".join(flags)


def read_flags(
    parameters: Mapping[str, Kind], command_line: list[str], program: str = "", about: str = ""
) -> dict[str, Any]:
    """Return the value of each parameter, and of `signature`. `--help` shows the text `about`."""
    parser = ArgumentParser(
        prog=program,
        description=about,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
        fromfile_prefix_chars="@",
    )
    for name, kind in parameters.items():
        count: dict[str, Any] = {"nargs": "*", "default": []}
        if kind.collect is None:
            count = {"required": True}
        parser.add_argument(_flag(name), type=kind.read, metavar=kind.placeholder, **count)
    parser.add_argument("--signature", default="", help="a digest to record beside the outputs")

    values = vars(parser.parse_args(command_line))
    for name, kind in parameters.items():
        if kind.collect:
            values[name] = kind.collect(values[name])
    return values


def _flag(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")
