"""Giving a plug-in the same values from `--config` as from a file.

Snakemake hands over all that is nested in `--config` as text. Our own settings parse text by
their types, but a plug-in's may have none.
"""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, get_args, get_origin

import yaml
from pydantic import BaseModel

EXPONENT = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+")  # YAML 1.1 takes 1e-3 for text


class Unquoted(str):
    """A word that stood on the command line without quotes."""


class _CommandLine(yaml.BaseLoader):
    def construct_scalar(self, node: Any) -> str:
        return node.value if node.style else Unquoted(node.value)


def nested_words(entries: Iterable[str]) -> dict[str, Any]:
    """The mappings among the entries of `--config`, as Snakemake reads them, but with marks."""
    found: dict[str, Any] = {}
    for key, _, text in (entry.partition("=") for entry in entries):
        try:
            if isinstance(value := yaml.load(text, _CommandLine), dict):
                found[key] = value
            elif key in ("run", "name") and isinstance(value, str):  # 2024_01 is no number
                found[key] = str(value)
        except yaml.YAMLError:  # Snakemake keeps it as text, which the config's check refuses
            pass
    return found


def as_in_a_file(values: Any, model: type[BaseModel]) -> Any:
    if not isinstance(values, Mapping):
        return values
    texts = [key for key, field in model.model_fields.items() if _is_text(field.annotation)]
    return {
        key: getattr(value, "text", value) if key in texts else _typed(value)
        for key, value in values.items()
    }


def _is_text(kind: Any) -> bool:
    if arguments := get_args(kind)[: 1 if get_origin(kind) is Annotated else None]:
        return all(map(_is_text, arguments))
    return kind in (str, Path, NoneType, ...) or isinstance(kind, str)


def _typed(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _typed(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_typed(inner) for inner in value]
    if isinstance(value, str) and EXPONENT.fullmatch(value):
        return float(value)
    if isinstance(value, Unquoted):
        return yaml.safe_load(value) if re.fullmatch(r"[+-]?[\w.]+|~", value) else str(value)
    return value
