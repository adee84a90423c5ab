"""The class behind an experiment's `problem`."""

import inspect

from weaksub.names import suggest
from weaksub.pipeline import methods
from weaksub.pipeline.blame import describe
from weaksub.pipeline.config.schema import Design
from weaksub.problems import PROBLEMS
from weaksub.problems.base import Problem
from weaksub.problems.settings import ConfigError


def problem_named(name: str, path: str = "problem") -> type[Problem]:
    if name not in PROBLEMS and not methods.PLUG_IN.fullmatch(name):
        raise ConfigError(path, f"unknown problem '{name}'; {suggest(name, PROBLEMS)}")
    try:
        found = methods.resolve(PROBLEMS.get(name, name))
        if not (isinstance(found, type) and issubclass(found, Problem)):
            raise ValueError("it is no subclass of weaksub.problems.Problem")
        if inspect.isabstract(found):
            raise ValueError("it has no method `prepare`")
        if taken := found.model_fields.keys() & Design.model_fields:
            raise ValueError(f"every experiment has a key `{min(taken)}`; rename that setting")
    except (Exception, SystemExit) as error:  # importing the user's module can raise anything
        raise ConfigError(path, f"cannot use '{name}': {describe(error)}") from None
    return found
