"""Builds the JSON schema of a config file, in draft 7, which editors support best.

An editor sees one file, which may be an *overlay* on a base config. So no key is required, and any
key may be null. Whatever depends on a plug-in, which is a user's "module:name", is left open.
"""

import json
import re

from config_reference.keys import Key, built_in_algorithms, keys_of, options_of, runs_option
from config_reference.values import Schema, alternatives, any_of, as_yaml_may_give, or_null
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.config.files import DEFAULT_CONFIG, read_yaml
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.schema import (
    LATER_KEYS,
    Design,
    FigureSettings,
    SweepFigure,
    TheorySettings,
    TopLevel,
    Variant,
)
from weaksub.problems.registry import PROBLEMS

SCHEMA_FILE = ROOT / "config" / "schema.json"

PLUG_IN = r"[A-Za-z_][\w.]*:[A-Za-z_][\w.]*"
# A name may have the letters of any script, but in an editor \w means only those of ASCII.
LETTER = r"\w\u0080-\uffff"
NAME = rf"^[{LETTER}][{LETTER}-]{{0,99}}$"
MAPPING = {"type": ["object", "null"]}


def schema_text() -> str:
    """Return the text of config/schema.json."""
    return json.dumps(config_schema(), indent=2, ensure_ascii=False) + "\n"


def config_schema() -> Schema:
    """Return the schema of a whole config file."""
    properties = _properties(keys_of(TopLevel))
    properties["name"]["pattern"] = NAME
    _replace_values(properties, "options", _reference("options"))
    _replace_values(properties, "theory", _closed_mapping(keys_of(TheorySettings)))
    _replace_values(properties, "figures", _closed_mapping(keys_of(FigureSettings)))
    variant = {**MAPPING, "properties": _properties(keys_of(Variant))}
    _replace_values(properties, "variants", {**MAPPING, "additionalProperties": variant})
    _replace_values(properties, "experiments", _experiments())

    definitions = {
        "experiment": _experiment(),
        **{f"problem.{kind}": _problem(kind) for kind in PROBLEMS},
        "options": _options(),
        "swept_options": _swept_options(),
        "known_algorithms": _known_algorithms(),
    }
    # A plug-in problem may declare algorithms under any names, which the top level may then use.
    is_built_in = {"properties": {"problem": {"enum": [*PROBLEMS, None]}}}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "`make config-reference` generates this file from the pydantic models.",
        "title": "weaksub config",
        **MAPPING,
        "properties": properties,
        "additionalProperties": False,
        # A variant may have any name too.
        "if": {"required": ["variants"]},
        "else": {
            "properties": {"experiments": _known_algorithms_in_experiments()},
            "if": {"properties": {"experiments": {"additionalProperties": is_built_in}}},
            "then": _reference("known_algorithms"),
        },
        "definitions": definitions,
    }


def _reference(definition: str) -> Schema:
    """Return a schema that stands for one of the definitions."""
    # Draft 7 ignores every keyword that stands beside $ref, such as a description.
    return {"allOf": [{"$ref": f"#/definitions/{definition}"}]}


def _properties(keys: list[Key]) -> dict[str, Schema]:
    """Return the schema of each key, with its description and its default."""
    properties = {}
    for key in keys:
        schema = {"description": key.description, **or_null(as_yaml_may_give(key.values))}
        if key.default is not None:
            schema["default"] = key.default
        properties[key.name] = schema
    return properties


def _replace_values(properties: dict[str, Schema], name: str, values: Schema) -> None:
    """Give a key a closer schema than its model's type could, and keep its description."""
    properties[name] = {"description": properties[name]["description"], **values}


def _closed_mapping(keys: list[Key]) -> Schema:
    """Return the schema of a mapping that may have these keys and no others."""
    return {**MAPPING, "properties": _properties(keys), "additionalProperties": False}


def _experiments() -> Schema:
    """Return the schema of the mapping from names to experiments."""
    # An overlay changes a default experiment without repeating its `problem`.
    has_problem = {"required": ["problem"], "properties": {"problem": {"type": "string"}}}
    defaults = {}
    for name, experiment in read_yaml(DEFAULT_CONFIG)["experiments"].items():
        defaults[name] = {
            **_reference("experiment"),
            "if": {"not": has_problem},
            "then": _reference(f"problem.{experiment['problem']}"),
        }
    return {
        **MAPPING,
        "propertyNames": {"pattern": NAME},
        "properties": defaults,
        "additionalProperties": _reference("experiment"),
    }


def _known_algorithms_in_experiments() -> Schema:
    """Return a schema by which each experiment of a built-in problem names known algorithms."""
    known = _reference("known_algorithms")
    is_built_in = {"properties": {"problem": {"enum": list(PROBLEMS)}}}
    defaults = read_yaml(DEFAULT_CONFIG)["experiments"]
    return {
        "properties": {name: {"if": is_built_in, "then": known} for name in defaults},
        "additionalProperties": {"if": {**is_built_in, "required": ["problem"]}, "then": known},
    }


def _experiment() -> Schema:
    """Return the schema of any experiment. Its `problem` decides which settings it may have."""
    properties = _properties(keys_of(Design))
    for name in LATER_KEYS:  # A plug-in may have a setting of this name, with any values.
        _replace_values(properties, name, {})
    plug_in = {"type": "string", "pattern": f"^{PLUG_IN}$"}
    _replace_values(properties, "problem", any_of({"enum": [*PROBLEMS, None]}, plug_in))
    _replace_values(properties, "options", _reference("options"))
    _replace_values(properties, "sweep", _reference("swept_options"))

    settings_by_problem = [
        {
            "if": {"required": ["problem"], "properties": {"problem": {"const": kind}}},
            "then": _reference(f"problem.{kind}"),
        }
        for kind in PROBLEMS
    ]
    return {**MAPPING, "properties": properties, "allOf": settings_by_problem}


def _problem(kind: str) -> Schema:
    """Return the schema of an experiment on a built-in kind of problem."""
    settings = keys_of(problem_named(kind))
    # The definition "experiment" checks the keys that every experiment has.
    common: dict[str, Schema] = {name: {} for name in Design.model_fields}
    common["reference"] = _properties(keys_of(Design))["reference"]
    common["sweep_figure"] = _closed_mapping(keys_of(SweepFigure))
    return {
        "properties": {**_properties(settings), **common, "sweep": _swept_settings(settings)},
        "additionalProperties": False,
    }


def _swept(values: Schema) -> Schema:
    """Return the schema of what a sweep lists for a key with these values."""
    value = as_yaml_may_give(values)
    listed = {"type": ["array", "null"], "minItems": 1, "items": or_null(value)}
    # A single value needs no brackets, unless it is itself a list or a mapping.
    singles = [one for one in alternatives(value) if one.get("type") not in ("array", "object")]
    return any_of(listed, *singles)


def _swept_settings(settings: list[Key]) -> Schema:
    """Return the schema of a sweep over these settings, and over options."""
    properties = {}
    dotted_keys: dict[str, Schema] = {r"^options\.": {}}  # "swept_options" checks these.
    for key in settings:
        properties[key.name] = {"description": key.description, **_swept(key.values)}
        for choice in alternatives(key.values):
            if choice.get("type") == "object":
                entry = _swept(choice["additionalProperties"])
                dotted_keys[rf"^{key.name}\."] = {"description": key.description, **entry}
    return {
        "properties": properties,
        "patternProperties": dotted_keys,
        "additionalProperties": False,
    }


def _swept_options() -> Schema:
    """Return the schema of any sweep, which checks keys like `options.local_search.rounds`."""
    algorithms = built_in_algorithms()
    properties = {}
    for name, reference in algorithms.items():
        for key in options_of(reference):
            swept = {"description": key.description, **_swept(key.values)}
            properties[f"options.{name}.{key.name}"] = swept

    # Any other option of a built-in algorithm is a mistake. So is `runs`, which cannot be swept.
    known = "|".join(re.escape(name) for name in properties)
    unknown_option = rf"^(?!({known})$)options\.({'|'.join(algorithms)})\.\w+$"
    return {**MAPPING, "properties": properties, "patternProperties": {unknown_option: False}}


def _options() -> Schema:
    """Return the schema of the mapping from algorithms to their options."""
    runs = runs_option()
    properties = {
        name: _closed_mapping([runs, *options_of(reference)])
        for name, reference in built_in_algorithms().items()
    }
    of_plug_in = {**MAPPING, "properties": _properties([runs])}
    return {**MAPPING, "properties": properties, "additionalProperties": of_plug_in}


def _known_algorithms() -> Schema:
    """Return a schema by which each algorithm that is named is built in, or a plug-in."""
    built_in = list(built_in_algorithms())
    name = any_of({"enum": built_in}, {"type": "string", "pattern": f"^{PLUG_IN}$"})
    word = rf"\s*({'|'.join(built_in)}|{PLUG_IN})\s*"
    # `items` applies to a list of names, and `pattern` to names with commas between them.
    names = {
        "items": name,
        "pattern": f"^{word}(,{word})*$",
        "patternErrorMessage": f"Expected {', '.join(built_in)} or module:function.",
    }
    return {"properties": {"algorithms": names, "also": names, "options": {"propertyNames": name}}}
