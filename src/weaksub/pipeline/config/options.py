"""Checking the names under `algorithms`, and their options against their signatures."""

import inspect
import re
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from weaksub.algorithms import ALGORITHMS
from weaksub.names import suggest
from weaksub.pipeline import methods
from weaksub.problems.settings import ConfigError, Settings, Whole, as_number

PLUG_IN = re.compile(r"[A-Za-z_][\w.]*:[A-Za-z_][\w.]*", re.ASCII)


class _AnyOptions(Settings, extra="allow"):
    """For a function that takes **options."""


def check_method(name: str, path: str, problem: str | None = None) -> None:
    known = [*ALGORITHMS, *methods.BUNDLED]
    if name not in known and not PLUG_IN.fullmatch(name):
        raise ConfigError(path, f"unknown algorithm '{name}'; {suggest(name, known)}")
    if name in methods.BUNDLED and problem not in (None, only := methods.BUNDLED[name][1]):
        raise ConfigError(path, f"{name} runs on {only} experiments only")
    try:
        _model(name)
    except Exception as error:  # importing the user's module can raise anything
        raise ConfigError(path, f"cannot use '{name}': {type(error).__name__}: {error}") from None


def parse_options(name: str, options: Any, path: str) -> dict[str, Any]:
    """The options that were given, as the types that the function asks for."""
    return _model(name).parse(options, path).model_dump(mode="json", exclude_unset=True)


@cache
def _model(name: str) -> type[Settings]:
    signature = inspect.signature(methods.load(name))
    fixed = ("S", "rng") if name in ALGORITHMS else ("objective", "matroid", "rng", "start")
    try:
        signature.bind_partial(*fixed)
    except TypeError:
        raise TypeError(f"it must take the arguments ({', '.join(fixed)})") from None
    fields: dict[str, Any] = {"runs": (Whole | None, Field(None, ge=1))}
    for option in list(signature.parameters.values())[len(fixed) :]:
        if option.kind not in (option.VAR_POSITIONAL, option.VAR_KEYWORD):
            kind = Annotated[Whole, Field(ge=0)] if ":" not in name else _kind_of(option.default)
            fields[option.name] = (kind, None)
    takes_any = any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values())
    return create_model(name, __base__=_AnyOptions if takes_any else Settings, **fields)


def _kind_of(default: Any) -> Any:
    """A plug-in's option is text or a switch if its default is, and else a number if it can be."""
    if isinstance(default, bool | str):
        return type(default)
    return Annotated[Any, BeforeValidator(lambda v: as_number(v) if isinstance(v, str) else v)]
