"""A checked config, with each sweep spread out into its grid."""

import itertools
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from weaksub.names import suggest
from weaksub.pipeline import layout, methods
from weaksub.pipeline.config.files import NULLS, merge
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.options import check_method, parse_options, require_options
from weaksub.pipeline.config.schema import MAX_JOBS, Design, Theory, Top
from weaksub.pipeline.config.values import as_in_a_file
from weaksub.problems import PROBLEMS
from weaksub.problems.base import Problem
from weaksub.problems.settings import ConfigError

NAME = re.compile(r"\w[\w-]{0,99}")
TAKEN_COLUMNS = (
    *("experiment", "dataset", "algorithm", "seed", "step", "element", "label", "value"),
    *("runs", "mean", "std", "best", "bound", "gap", "share_of_optimum", "guarantee"),
    *("ground_truth", "measure", "logarithm_of", "value_queries", "independence_queries"),
    *("path", "paths", "instances"),
)


@dataclass(frozen=True)
class Point:
    """One setting of the grid."""

    swept: dict[str, str]
    """By column, as the tables show it."""
    problem: Problem
    options: dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Experiment:
    kind: str
    points: dict[str, Point]
    """By the name of their folder."""
    runs: list[tuple[str, int]]
    """The algorithms and seeds that run at every point."""
    instances: list[str]
    """The swept columns that make instances of one problem, over which results are averaged."""
    marked: bool
    """Whether the config names them. Only then has each its own random numbers."""

    @property
    def first(self) -> Point:
        return next(iter(self.points.values()))

    @property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.runs))

    @property
    def module(self) -> str:
        """Of its problem."""
        return methods.module_of(PROBLEMS.get(self.kind, self.kind))


@dataclass(frozen=True)
class Config:
    top: Top
    theory: Theory
    experiments: dict[str, Experiment]
    invalid: dict[str, str]
    """What is wrong with those that were left out."""

    @property
    def shared(self) -> str:
        """The folder of the tables over all experiments."""
        return f"results/{self.top.name}" if self.top.name else "results"


def parse(raw: Mapping[str, Any], strict: bool = True) -> Config:
    """Unless `strict`, a wrong experiment is only left out, since it may never be asked for."""
    top = Top.parse(raw, "")
    for name in top.algorithms:
        check_method(name, "algorithms")
    _parse_options(top.options, "options")
    if top.name and (not NAME.fullmatch(top.name) or top.name in top.experiments):
        raise ConfigError(
            "name", "a name is up to 100 letters, digits, _ and -, and no experiment's"
        )
    targets = [*top.experiments, "theory"]
    for name in top.run or ():
        if name not in targets:
            raise ConfigError("run", f"unknown experiment '{name}'; {suggest(name, targets)}")

    experiments, jobs, invalid = {}, 0, {}
    for name in top.experiments:
        _check_name(name, top)
        runs_too = name in (top.run or top.experiments)
        try:
            design = _design(name, top)
            runs = _runs(design, top, f"experiments.{name}")
            count = len(runs) * math.prod(map(len, design.sweep.values()))
            if (count := count + jobs * runs_too) > MAX_JOBS:
                raise ConfigError(
                    f"experiments.{name}",
                    f"sweeps and seeds make {count:,} jobs, and the limit is {MAX_JOBS:,}",
                )
            jobs = count if runs_too else jobs
            grid = _grid(name, design, top, runs)
            experiments[name] = Experiment(
                design.problem, grid, runs, _instances(design), bool(design.instances)
            )
        except ConfigError as error:
            if strict:
                raise
            invalid[name] = str(error)
    return Config(top, Theory.parse(top.theory, "theory"), experiments, invalid)


def _check_name(name: str, top: Top) -> None:
    path, keys = f"experiments.{name}", top.experiments[name]
    if not NAME.fullmatch(name):
        raise ConfigError(path, "a name is up to 100 letters, digits, _ and -")
    if "problem" not in keys:
        if close := get_close_matches(name, set(top.experiments) - {name}, n=1):
            raise ConfigError(
                path, f"a new experiment needs a `problem`; did you mean '{close[0]}'?"
            )
        raise ConfigError(f"{path}.problem", f"this key is required; {suggest('', PROBLEMS)}")


def _design(name: str, top: Top) -> Design:
    path, keys = f"experiments.{name}", top.experiments[name]
    design = Design.parse({key: keys[key] for key in Design.model_fields if key in keys}, path)
    settings = problem_named(design.problem, f"{path}.problem").model_fields
    for key in design.sweep:
        head = key.split(".")[0]
        if key in Design.model_fields or (head == "options" and key.endswith(".runs")):
            raise ConfigError(f"{path}.sweep.{key}", "this cannot be swept; set it beside `sweep`")
        if head not in settings and head != "options":
            raise ConfigError(f"{path}.sweep.{key}", f"unknown setting; {suggest(key, settings)}")
        if head != key and not isinstance(keys.get(head, {}), Mapping):
            raise ConfigError(f"{path}.sweep.{key}", f"write `{head}` as keys and values first")
    for key in design.instances or ():
        if key not in design.sweep or key.startswith("options."):
            hint = suggest(key, [key for key in design.sweep if not key.startswith("options.")])
            raise ConfigError(f"{path}.instances", f"'{key}' is no swept setting; {hint}")
    return design


def _instances(design: Design) -> list[str]:
    marked = ["instance_seed"] if design.instances is None else design.instances
    return [_column(key) for key in design.sweep if key in marked]


def _parse_options(options: Mapping[str, Any], path: str) -> dict[str, dict[str, Any]]:
    for name in options:
        check_method(name, path)
    return {name: parse_options(name, options[name], f"{path}.{name}") for name in options}


def _runs(design: Design, top: Top, path: str) -> list[tuple[str, int]]:
    names = design.algorithms or list(dict.fromkeys(top.algorithms + design.also))
    options = _parse_options(merge(top.options, design.options), f"{path}.options")
    for key in design.sweep:
        if key.startswith("options.") and (swept := _steps(key)[1]) not in names:
            raise ConfigError(f"{path}.sweep.{key}", f"'{swept}' is not among the algorithms")
    runs = []
    for name in names:
        check_method(
            name, f"{path}.{'also' if name in design.also else 'algorithms'}", design.problem
        )
        seeds = sorted(design.seeds or top.seeds) if methods.load(name).randomized else [0]
        runs += [(name, seed) for seed in seeds[: options.get(name, {}).get("runs")]]
    return runs


def _grid(name: str, design: Design, top: Top, runs: list[tuple[str, int]]) -> dict[str, Point]:
    path, model = f"experiments.{name}", problem_named(design.problem)
    fixed = {k: v for k, v in top.experiments[name].items() if k not in Design.model_fields}
    fixed["options"] = merge(top.options, design.options)
    points: dict[str, Point] = {}
    for values in itertools.product(*design.sweep.values()):
        keys = dict(fixed)
        for key, value in zip(design.sweep, values, strict=True):
            keys = _with(keys, _steps(key), value)
        try:
            options = _parse_options(keys.pop("options"), f"{path}.options")
            for algorithm in dict(runs):
                where = f"{path}.options.{algorithm}"
                require_options(algorithm, options.get(algorithm, {}), where)
            if design.problem not in PROBLEMS:
                keys = as_in_a_file(keys, model)
            problem = model.parse(keys, path, other_keys=tuple(Design.model_fields))
        except ConfigError as error:
            if (key := error.path.removeprefix(f"{path}.")) in design.sweep:
                raise ConfigError(f"{path}.sweep.{key}", error.problem) from None
            raise
        parsed = {**problem.model_dump(mode="json"), "options": options}
        swept = {_column(key): _shown(parsed, _steps(key)) for key in design.sweep}
        if (folder := layout.folder(swept)) in points:
            raise ConfigError(f"{path}.sweep", f"a value is listed twice: {swept}")
        points[folder] = Point(swept, problem, options)
    return points


def _steps(key: str) -> list[str]:
    """capacities.blood and options.my.module:function.depth lead into mappings."""
    head, _, rest = key.partition(".")
    return [head, *(rest.rsplit(".", 1) if head == "options" else [rest])] if rest else [head]


def _with(keys: Any, steps: list[str], value: Any) -> dict[str, Any]:
    copy = dict(keys) if isinstance(keys, Mapping) else {}
    if steps[1:]:
        copy[steps[0]] = _with(copy.get(steps[0]), steps[1:], value)
    elif value in NULLS:
        copy.pop(steps[0], None)
    else:
        copy[steps[0]] = value
    return copy


def _shown(parsed: dict[str, Any], steps: list[str]) -> str:
    value: Any = parsed
    for step in steps:
        value = value.get(step)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _column(key: str) -> str:
    return f"{key}_setting" if key in TAKEN_COLUMNS else key
