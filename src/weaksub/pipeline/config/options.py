"""Checking the names under `algorithms`, and their options against their signatures."""

import inspect
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PydanticUserError, TypeAdapter, create_model

from weaksub.algorithms import ALGORITHMS, maximize
from weaksub.matroids.uniform import Uniform
from weaksub.names import suggest
from weaksub.objectives.set_function import SetFunction
from weaksub.pipeline import methods
from weaksub.pipeline.blame import describe
from weaksub.pipeline.config.values import as_in_a_file
from weaksub.problems.settings import ConfigError, Settings, Whole, as_number, paths_in

Unannotated = Annotated[Any, BeforeValidator(lambda v: as_number(v) if isinstance(v, str) else v)]


class _Options(Settings, allow_inf_nan=True, ser_json_inf_nan="constants", protected_namespaces=()):
    runs: Whole | None = Field(None, ge=1)


class _AnyOptions(_Options, extra="allow"):
    """For a function that takes **options."""


def check_method(name: str, path: str, problem: str | None = None) -> None:
    known = [*ALGORITHMS, *methods.BUNDLED]
    if name not in known and not methods.PLUG_IN.fullmatch(name):
        raise ConfigError(path, f"unknown algorithm '{name}'; {suggest(name, known)}")
    if name in methods.BUNDLED and problem not in (None, only := methods.BUNDLED[name][1]):
        raise ConfigError(path, f"{name} runs on {only} experiments only")
    try:
        _model(name)
    except (Exception, SystemExit) as error:  # importing the user's module can raise anything
        raise ConfigError(path, f"cannot use '{name}': {describe(error)}") from None


def parse_options(name: str, options: Any, path: str) -> dict[str, Any]:
    """The options that were given, as JSON."""
    model = _model(name)
    given = model.parse(as_in_a_file(options, model), path)
    parsed = given.model_dump(mode="json", exclude_unset=True)
    for option in parsed.keys() - {"runs"} if name in ALGORITHMS else ():
        try:  # ours check their options before all else
            maximize(SetFunction(0, len), Uniform(0, 0), name, **{option: parsed[option]})
        except ValueError as error:
            raise ConfigError(f"{path}.{option}", str(error)) from None
    return parsed


def require_options(name: str, options: Mapping[str, Any], path: str) -> None:
    for option in methods.load(name).options:
        required = option.default is option.empty and option.kind is not option.VAR_KEYWORD
        if required and option.name not in options:
            raise ConfigError(f"{path}.{option.name}", "this option is required")


def typed_options(name: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """From JSON back to the types that the function asks for, such as a Path or a tuple."""
    typed = dict(_model(name).model_validate(options))
    return {option: typed[option] for option in options}


def option_files(name: str, options: Mapping[str, Any]) -> list[str]:
    """What the options that are annotated as a Path name, by default too."""
    files = []
    for option in methods.load(name).options:
        value = options.get(option.name, option.default)
        if "Path" in str(_kind_of(name, option)) and value not in (None, option.empty):
            files += paths_in(typed_options(name, {option.name: value}))
    return files


@cache
def _model(name: str) -> type[Settings]:
    options = methods.load(name).options
    named = [option for option in options if option.kind is not option.VAR_KEYWORD]
    fields: dict[str, Any] = {o.name: (_kind_of(name, o), None) for o in named if o.name != "runs"}
    return create_model(name, __base__=_Options if named == options else _AnyOptions, **fields)


def _kind_of(name: str, option: inspect.Parameter) -> Any:
    """The annotation, if a config can meet it. Or else text or a switch, if the default is one."""
    kind = option.annotation
    try:
        if isinstance(kind, str):  # from __future__ import annotations
            kind = eval(kind, getattr(inspect.unwrap(methods.load(name)), "__globals__", {}))
        if kind not in (option.empty, Any) and TypeAdapter(kind).json_schema():
            return Annotated[kind, BeforeValidator(as_number)] if kind in (int, float) else kind
    except (NameError, AttributeError, PydanticUserError):
        pass
    return type(option.default) if isinstance(option.default, bool | str) else Unannotated
