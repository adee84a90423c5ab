"""Spreads an experiment's `sweep` out into its grid: one point for each combination of values.

A swept key is a setting of the problem, such as `alpha`. A dotted key reaches into a mapping, as
`capacities.blood` and `options.local_search.rounds` do. Each swept key becomes a column of the
experiment's tables.
"""

import itertools
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.config.algorithms import AlgorithmCatalog
from weaksub.pipeline.config.command_line import as_in_a_file
from weaksub.pipeline.config.experiments import Point
from weaksub.pipeline.config.files import NULLS
from weaksub.pipeline.config.options import require_options
from weaksub.pipeline.config.schema import Design, design_keys
from weaksub.problems.base import Problem
from weaksub.problems.declarations import declarations_of
from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import ConfigError

# The tables have these columns already. A swept setting of such a name gets the suffix "_setting".
TAKEN_COLUMNS = (
    *("experiment", "dataset", "algorithm", "seed", "step", "element", "label", "value"),
    *("runs", "mean", "std", "best", "bound", "gap", "share_of_optimum", "guarantee"),
    *("ground_truth", "measure", "logarithm_of", "value_queries", "independence_queries"),
    *("path", "paths", "instances"),
)

DECIMAL_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Sweep:
    """Checks the sweep of one experiment, and makes its points.

    Attributes
    ----------
    path
        The experiment's dotted path in the config, with which error messages start.
    design
        The keys that every experiment has, among them `sweep` and `instances`.
    problem_class
        The problem whose settings are swept.
    fixed_keys
        The problem's settings and the algorithms' `options`, before any swept value replaces one.
    catalog
        Finds the algorithms whose options are given.
    """

    path: str
    design: Design
    problem_class: type[Problem]
    fixed_keys: dict[str, Any]
    catalog: AlgorithmCatalog

    def check_keys(self) -> None:
        """Check that each swept key can be swept, and that `instances` lists only swept ones."""
        settings = self.problem_class.model_fields
        for key in self.design.sweep:
            path = f"{self.path}.sweep.{key}"
            outer_key = key.partition(".")[0]
            # These decide which runs there are, and every point must have the same runs.
            is_ours = key in design_keys(self.problem_class)
            if is_ours or (outer_key == "options" and key.endswith(".runs")):
                raise ConfigError(path, "this cannot be swept; set it beside `sweep`")
            if outer_key not in settings and outer_key != "options":
                raise ConfigError(path, f"unknown setting; {suggest(key, settings)}")
            if "." in key and not isinstance(self.fixed_keys.get(outer_key, {}), Mapping):
                raise ConfigError(path, f"write `{outer_key}` as keys and values first")

        swept_settings = [key for key in self.design.sweep if not key.startswith("options.")]
        for key in self.design.instances or ():
            if key not in swept_settings:
                message = f"'{key}' is no swept setting; {suggest(key, swept_settings)}"
                raise ConfigError(f"{self.path}.instances", message)

    def check_swept_options(self, algorithms: Collection[str]) -> None:
        """Check that each swept option belongs to one of the algorithms that run."""
        for key in self.design.sweep:
            if key.startswith("options."):
                algorithm = _split_key(key)[1]
                if algorithm not in algorithms:
                    message = f"'{algorithm}' is not among the algorithms"
                    raise ConfigError(f"{self.path}.sweep.{key}", message)

    def figure_settings(self) -> dict[str, Any]:
        """Return the keys of `sweep_figure` that were given, with `x` as a column's name."""
        path = f"{self.path}.sweep_figure"
        settings = self.design.sweep_figure.model_dump(exclude_none=True)
        if settings and not self.design.sweep:
            raise ConfigError(path, "this experiment has no `sweep`")
        if (x := settings.get("x")) is None:
            return settings
        if x not in self.design.sweep:
            raise ConfigError(f"{path}.x", f"'{x}' is not swept; {suggest(x, self.design.sweep)}")
        for value in self.design.sweep[x] if settings.get("log_x") else ():
            if not DECIMAL_NUMBER.fullmatch(str(value)) or float(value) <= 0:
                raise ConfigError(f"{path}.log_x", f"{x} is {value}, and must be a number above 0")
        return settings | {"x": column_of(x)}

    def instance_columns(self) -> list[str]:
        """Return the swept columns whose values are instances of one problem."""
        keys: Collection[str] | None = self.design.instances
        if keys is None:
            keys = declarations_of(self.problem_class).instance_settings
        return [column_of(key) for key in self.design.sweep if key in keys]

    def points(self, algorithms: Mapping[str, str]) -> dict[str, Point]:
        """Return every point of the grid, by the name of its folder.

        `algorithms` has the name and the reference of each algorithm that runs.
        """
        points: dict[str, Point] = {}
        for values in itertools.product(*self.design.sweep.values()):
            try:
                point = self._point(values, algorithms)
            except ConfigError as error:
                # If the bad value is a swept one, point to where the user wrote it.
                key = error.path.removeprefix(f"{self.path}.")
                if key in self.design.sweep:
                    raise ConfigError(f"{self.path}.sweep.{key}", error.explanation) from None
                raise
            folder = layout.folder(point.swept)
            if folder in points:
                raise ConfigError(f"{self.path}.sweep", f"a value is listed twice: {point.swept}")
            points[folder] = point
        return points

    def _point(self, values: tuple[Any, ...], algorithms: Mapping[str, str]) -> Point:
        """Return the checked point at which the swept keys have these values."""
        keys = dict(self.fixed_keys)
        for key, value in zip(self.design.sweep, values, strict=True):
            keys = _with_value(keys, _split_key(key), value)

        path = f"{self.path}.options"
        options = self.catalog.parse_options(keys.pop("options"), path, self.design.problem)
        for name, reference in algorithms.items():
            require_options(reference, options.get(name, {}), f"{path}.{name}")

        if self.design.problem not in PROBLEMS:
            keys = as_in_a_file(keys, self.problem_class)
        problem = self.problem_class.parse(keys, self.path, other_keys=tuple(Design.model_fields))

        parsed = {**problem.model_dump(mode="json"), "options": options}
        swept = {
            column_of(key): _as_cell(_look_up(parsed, _split_key(key)), given)
            for key, given in zip(self.design.sweep, values, strict=True)
        }
        return Point(swept, problem, options)


def column_of(key: str) -> str:
    """Return the name of the column that shows a swept key."""
    return f"{key}_setting" if key in TAKEN_COLUMNS else key


def _split_key(key: str) -> list[str]:
    """Return the keys that lead to a swept value, from the outermost mapping inwards.

    Names may hold dots themselves. So "capacities.a.b" gives ["capacities", "a.b"], and
    "options.my.module:f.depth" gives ["options", "my.module:f", "depth"].
    """
    outer_key, _, inner_key = key.partition(".")
    if not inner_key:
        return [outer_key]
    if outer_key == "options":
        return [outer_key, *inner_key.rsplit(".", 1)]
    return [outer_key, inner_key]


def _with_value(mapping: Any, keys: list[str], value: Any) -> dict[str, Any]:
    """Return a copy of nested mappings with `value` at the end of `keys`. A null removes it."""
    copy = dict(mapping) if isinstance(mapping, Mapping) else {}
    key, *inner_keys = keys
    if inner_keys:
        copy[key] = _with_value(copy.get(key), inner_keys, value)
    elif value in NULLS:
        copy.pop(key, None)
    else:
        copy[key] = value
    return copy


def _look_up(mapping: dict[str, Any], keys: list[str]) -> Any:
    """Return the value at the end of `keys` in nested mappings."""
    value: Any = mapping
    for key in keys:
        value = value.get(key)
    return value


def _as_cell(parsed: Any, given: Any) -> str:
    """Return a swept value as the tables show it, from its `parsed` form and the one `given`.

    A number is shown as it was typed. All else is shown as it was parsed, so a null appears as the
    default that it stands for.
    """
    if isinstance(parsed, str):
        return parsed
    canonical = json.dumps(parsed, ensure_ascii=False)
    # A number from a config file remembers how it was typed, in its attribute `text`.
    typed = str(getattr(given, "text", given))
    is_same_number = DECIMAL_NUMBER.fullmatch(typed) and float(typed) == parsed
    if is_same_number and typed != canonical and not isinstance(parsed, bool):
        return layout.TypedNumber.of(typed, canonical)
    return canonical
