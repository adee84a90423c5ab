"""A prepared instance: all that a run needs, in one file that NumPy alone can read."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

ARRAY = "\0array"  # marks a reference to an array; no name from a user's file holds a NUL


@dataclass(frozen=True)
class Recipe:
    """A call to make later. Its arguments are arrays, or values that JSON can hold."""

    function: str
    arguments: dict[str, Any]

    @classmethod
    def of(cls, function: Callable[..., Any], **arguments: Any) -> "Recipe":
        return cls(f"{function.__module__}:{function.__qualname__}", arguments)

    def build(self) -> Any:
        return resolve_name(self.function)(**self.arguments)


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


def save(path: Path, instance: Instance, origin: dict[str, Any]) -> None:
    """`origin` says where the instance came from: dataset, checksums and notes."""
    arrays: dict[str, Any] = {}

    def encode(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            arrays[key := f"array_{len(arrays)}"] = value
            return [ARRAY, key]
        return vars(value)

    facts = {"measure": instance.measure, "ground_truth": instance.ground_truth, **origin}
    texts = {"instance": json.dumps(instance, default=encode), "facts": json.dumps(facts)}
    arrays |= {name: np.bytes_(text) for name, text in texts.items()}
    np.savez(path, **arrays)


def load(path: Path) -> Instance:
    with np.load(path) as file:

        def decode(fields: dict[str, Any]) -> dict[str, Any]:
            return {k: file[v[1]] if _is_array(v) else v for k, v in fields.items()}

        fields = json.loads(file["instance"].item(), object_hook=decode)
    recipes = {name: Recipe(**fields[name]) for name in ("objective", "matroid")}
    return Instance(**fields | recipes)


def load_facts(path: Path) -> dict[str, Any]:
    """The origin, the measure and the ground truth, without reading any array."""
    with np.load(path) as file:
        return json.loads(file["facts"].item())


def _is_array(value: Any) -> bool:
    return isinstance(value, list) and value[:1] == [ARRAY]
