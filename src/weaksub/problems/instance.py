"""A prepared instance: all that a run needs in a file that NumPy alone can read, and its facts."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

MARK = "\0"  # the key of what JSON cannot hold; no name from a user's file has a NUL
FACTS = ("measure", "logarithm_of", "ground_truth", "optimum", "gamma")


@dataclass(frozen=True)
class Recipe:
    """A call that each run makes.

    Its arguments are arrays, JSON's values, paths, functions of a module and other recipes.
    """

    function: str
    arguments: dict[str, Any]

    @classmethod
    def of(cls, function: Callable[..., Any], /, **arguments: Any) -> "Recipe":
        return cls(_name_of(function), arguments)

    def build(self) -> Any:
        built = {k: v.build() if isinstance(v, Recipe) else v for k, v in self.arguments.items()}
        return resolve_name(self.function)(**built)


@dataclass(frozen=True)
class Instance:
    objective: Recipe
    matroid: Recipe
    labels: list[str]
    measure: str
    """What the value is, in words."""
    required: list[int] = field(default_factory=list)
    ground_truth: float | None = None
    extras: dict[str, Any] = field(default_factory=dict)
    """What the problem's own pictures and tables need."""
    logarithm_of: str | None = None
    """If the objective is the logarithm of what should be judged and drawn: the name of that."""
    baselines: dict[str, list[int]] = field(default_factory=dict)
    """Sets that are evaluated beside the runs, by name."""
    optimum: float | None = None
    gamma: float | None = None
    """A proven lower limit on the submodularity ratio."""


def _name_of(function: Callable[..., Any]) -> str:
    owner = getattr(function, "__self__", None)
    if isinstance(owner, type):  # a class method may be inherited
        return f"{_name_of(owner)}.{function.__name__}"
    name = f"{getattr(function, '__module__', '')}:{getattr(function, '__qualname__', '<')}"
    if "<" in name or (owner is not None and not isinstance(owner, type(np))):
        raise ValueError(f"a recipe needs a class or function of a module, not {function!r}")
    return name


def save(path: Path, instance: Instance, origin: dict[str, Any]) -> None:
    """`origin` says where the instance came from: dataset, checksums and notes."""
    arrays: dict[str, Any] = {}

    def encode(value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.dtype != object:
            key = next((k for k, saved in arrays.items() if saved is value), f"array_{len(arrays)}")
            arrays[key] = value
            return {MARK: "array", "of": key}
        if isinstance(value, np.ndarray | np.generic):
            return encode(value.tolist())
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, list | range):
            return [encode(inner) for inner in value]
        if isinstance(value, tuple | set | frozenset):
            kind = next(k for k in (tuple, set, frozenset) if isinstance(value, k))
            return {MARK: kind.__name__, "of": encode(list(value))}
        if isinstance(value, Mapping):
            return {MARK: "dict", "of": [encode(list(item)) for item in value.items()]}
        if isinstance(value, Recipe | Instance):
            return {MARK: type(value).__name__, "of": encode(vars(value))}
        if isinstance(value, Path):
            return {MARK: "path", "of": str(value)}
        if callable(value):
            return {MARK: "function", "of": _name_of(value)}
        raise ValueError(f"an instance cannot hold a {type(value).__name__}; make it an array")

    text = np.bytes_(json.dumps(encode(instance)))
    np.savez(path, instance=text, **arrays)
    facts = {name: getattr(instance, name) for name in FACTS} | origin
    path.with_suffix(".json").write_text(json.dumps(facts, default=float))


def load(path: Path) -> Instance:
    with np.load(path) as file:
        makers: dict[str, Callable[[Any], Any]] = {
            **{kind.__name__: kind for kind in (dict, tuple, set, frozenset)},
            "array": cache(file.__getitem__),
            "path": Path,
            "function": resolve_name,
            "Recipe": lambda fields: Recipe(**fields),
            "Instance": lambda fields: Instance(**fields),
        }
        return json.loads(file["instance"].item(), object_hook=lambda o: makers[o[MARK]](o["of"]))


def load_facts(path: Path) -> dict[str, Any]:
    """The origin and the FACTS of the instance at `path`, which lie in a file beside it."""
    return json.loads(path.with_suffix(".json").read_text())
