"""Finds the class behind an experiment's `problem` key, and checks that the pipeline can use it."""

import inspect
import re

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.blame import describe_error
from weaksub.pipeline.config.schema import design_keys
from weaksub.pipeline.references import MODULE_AND_NAME, resolve
from weaksub.problems.base import Problem
from weaksub.problems.declarations import Declarations, Picture, declarations_of
from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import ConfigError

PLAIN_NAME = re.compile(r"\w+")  # A declared name becomes part of a file's name.

# No problem could ever declare an algorithm of these names. Never add to this list: in the
# experiments of a problem that declares the name of a later built-in algorithm, its own one runs.
RESERVED_ALGORITHMS = (
    *("rrg", "greedy", "random", "stochastic_greedy"),
    *("local_search", "branch_and_bound", "exact"),
)


def problem_named(kind: str, path: str = "problem") -> type[Problem]:
    """Return the class of a built-in problem's name, or of a plug-in's "module:Class".

    If there is none that can be used, raise a ConfigError for the key at `path`.
    """
    if kind not in PROBLEMS and not MODULE_AND_NAME.fullmatch(kind):
        raise ConfigError(path, f"unknown problem '{kind}'; {suggest(kind, PROBLEMS)}")
    try:
        problem_class = resolve(PROBLEMS.get(kind, kind))
        _check_class(problem_class)
    except (Exception, SystemExit) as error:  # Importing the user's module can raise anything.
        raise ConfigError(path, f"cannot use '{kind}': {describe_error(error)}") from None
    return problem_class


def pictures_of(problem_class: type[Problem]) -> tuple[Picture, ...]:
    """Return the figures that the problem draws itself."""
    if "pictures" in problem_class.model_fields:  # The name is one of its settings.
        return ()
    return problem_class.pictures


def overrides_evaluate(problem_class: type[Problem]) -> bool:
    """Return whether the problem has an `evaluate` method of its own."""
    return problem_class.evaluate is not Problem.evaluate


def _check_class(candidate: object) -> None:
    """Raise a ValueError unless `candidate` is a complete subclass of Problem."""
    if not (isinstance(candidate, type) and issubclass(candidate, Problem)):
        raise ValueError("it is no subclass of weaksub.problems.Problem")
    if inspect.isabstract(candidate):
        raise ValueError("it has no method `prepare`")
    clashing_keys = candidate.model_fields.keys() & design_keys(candidate)
    if clashing_keys:
        raise ValueError(f"every experiment has a key `{min(clashing_keys)}`; rename that setting")

    declarations = declarations_of(candidate)
    _check_declarations(declarations)
    _check_pictures(pictures_of(candidate), declarations)


def _check_declarations(declarations: Declarations) -> None:
    """Raise a ValueError for a malformed reference, or for a name that cannot be used."""
    references = [
        declarations.claims,
        declarations.resources,
        declarations.cross_validation,
        declarations.answer,
        declarations.improve,
        *declarations.algorithms.values(),
    ]
    for reference in references:
        if reference is not None and not MODULE_AND_NAME.fullmatch(str(reference)):
            raise ValueError(f"it declares {reference!r}; name code as text, like 'module:name'")

    for name in declarations.algorithms:
        if name in RESERVED_ALGORITHMS or not PLAIN_NAME.fullmatch(name):
            raise ValueError(f"its algorithm '{name}' needs a new name of letters, digits and _")

    taken_names = {*layout.BASIC_TABLES, *layout.OPTIONAL_TABLES, "reproduced"}
    for table in declarations.answer_tables:
        if table.name in taken_names or not PLAIN_NAME.fullmatch(table.name):
            raise ValueError(f"its table '{table.name}' needs a new name of letters, digits and _")
        taken_names.add(table.name)
    if declarations.answer_tables and not declarations.answer:
        raise ValueError("it declares `answer_tables`, but no `answer` that fills them")


def _check_pictures(pictures: object, declarations: Declarations) -> None:
    """Raise a ValueError unless these are Pictures with usable suffixes and known tables."""
    if not isinstance(pictures, tuple | list) or not all(isinstance(p, Picture) for p in pictures):
        raise ValueError("`pictures` must be a tuple of weaksub.problems.Picture")

    known_tables = [*layout.BASIC_TABLES, *layout.OPTIONAL_TABLES, *layout.COST_TABLES]
    known_tables += [table.name for table in declarations.answer_tables]
    for picture in pictures:
        if not re.fullmatch(r"[\w-]*", picture.suffix):
            raise ValueError(f"a picture's suffix is letters, digits, _ and -: '{picture.suffix}'")
        if not isinstance(picture.module, str):
            raise ValueError(f"the picture '{picture.suffix}' must name its module as text")
        for table in picture.tables:
            if table not in known_tables:
                hint = suggest(table, known_tables)
                raise ValueError(f"a picture reads the unknown table '{table}'; {hint}")
