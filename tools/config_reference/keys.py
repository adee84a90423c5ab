"""Lists the keys of a config, each with its description, its default and its values.

A description stands once in the source. For a setting, that is the `description` of its pydantic
field, or else its entry in the docstring of the class. For an algorithm's option, it is the
parameter's entry in the docstring of the function.
"""

import inspect
import re
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from config_reference.values import Schema, field_schemas
from weaksub.algorithms import ALGORITHMS
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.options import options_model
from weaksub.pipeline.references import load_algorithm
from weaksub.problems.declarations import declarations_of
from weaksub.problems.registry import PROBLEMS

# The pipeline gives this option to every algorithm, so no function's docstring describes it.
RUNS_DESCRIPTION = "Only this many of the seeds are used, from the lowest. By default all are."

# An entry of a NumPy docstring: a line "name : type" or "name, name : type", and indented text.
DOCSTRING_ENTRY = re.compile(r"^(?P<names>\w+(?:, \w+)*) : .*\n(?P<text>(?: +.*\n?)+)", re.M)


@dataclass(frozen=True)
class Key:
    """One key of a config. Its `values` are a JSON schema, and a `default` of None means unset."""

    name: str
    description: str
    values: Schema
    default: Any = None
    is_required: bool = False


def keys_of(model: type[BaseModel]) -> list[Key]:
    """Return a key for each field of a pydantic model."""
    documented = _docstring_entries(model)
    schemas = field_schemas(model)
    keys = []
    for name, field in model.model_fields.items():
        description = field.description or documented.get(name)
        if not description:
            raise ValueError(f"{model.__name__}.{name} needs a Field(description=...)")
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        if isinstance(default, BaseModel):
            default = None
        keys.append(Key(name, description, schemas[name], default, field.is_required()))
    return keys


def built_in_algorithms() -> dict[str, str]:
    """Return the reference of each algorithm of the library and of the built-in problems."""
    references = {name: name for name in ALGORITHMS}
    for kind in PROBLEMS:
        references.update(declarations_of(problem_named(kind)).algorithms)
    return references


def options_of(reference: str) -> list[Key]:
    """Return a key for each option of an algorithm's own function."""
    algorithm = load_algorithm(reference)
    documented = _docstring_entries(algorithm)
    schemas = field_schemas(options_model(reference))
    keys = []
    for option in algorithm.options:
        if option.name not in documented:
            raise ValueError(f"the docstring of {reference} does not describe `{option.name}`")
        keys.append(Key(option.name, documented[option.name], schemas[option.name], option.default))
    return keys


def runs_option() -> Key:
    """Return the key `runs`, which every algorithm takes beside its own options."""
    return Key("runs", RUNS_DESCRIPTION, field_schemas(options_model("rrg"))["runs"])


def _docstring_entries(documented: object) -> dict[str, str]:
    """Return the text under each parameter or attribute of a NumPy docstring, as one line."""
    entries: dict[str, str] = {}
    for entry in DOCSTRING_ENTRY.finditer(inspect.getdoc(documented) or ""):
        # A docstring sets code between double backticks, and Markdown between single ones.
        text = " ".join(entry["text"].split()).replace("``", "`")
        for name in entry["names"].split(", "):
            entries.setdefault(name, text)
    return entries
