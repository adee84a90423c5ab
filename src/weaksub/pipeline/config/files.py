"""Reading config files, and laying one over another."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from weaksub.pipeline.bundle import ROOT
from weaksub.problems.readers.text import read_text
from weaksub.problems.settings import ConfigError, remembering

DEFAULT = ROOT / "config" / "config.yaml"
TAG = "tag:yaml.org,2002:"
NULLS = (None, "null", "~")  # `--config` passes them on as text
OWN = (Path("config/config.yaml"), Path("config.yaml"))


def assemble(overlay: Mapping[str, Any]) -> dict[str, Any]:
    """The working folder's config or else the default, under Snakemake's command-line config."""
    base = read_yaml(next((path for path in OWN if path.is_file()), DEFAULT))
    if "experiments" not in base:
        base = merge(read_yaml(DEFAULT), base)
    return merge(merge({}, base), overlay)


def merge(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge and all else is replaced. A null removes the key."""
    merged = dict(base)
    for key, value in overlay.items():
        if value in NULLS:
            merged.pop(key, None)
        elif isinstance(value, Mapping):
            old = merged.get(key)
            same = isinstance(old, Mapping) and value.get("problem") in (None, old.get("problem"))
            merged[key] = merge(old if same and old else {}, value)
        else:
            merged[key] = value
    return merged


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        data = yaml.load(read_text(path, lambda note: print(note, file=sys.stderr)), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ConfigError(f"{path}{line}", str(error.problem)) from None
    except (ValueError, yaml.YAMLError) as error:
        raise ConfigError("", str(error)) from None
    if not isinstance(data, dict | None):
        raise ConfigError(str(path), "expected keys and values")
    return data or {}


class _Loader(yaml.SafeLoader):
    """Keys stay as they were typed, and so does a number that turns out to be a name."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"'{key.value}' is set twice", key.start_mark
                )
            seen.add(str(key.value))
            if isinstance(key, yaml.ScalarNode) and not key.tag.endswith(":merge"):
                key.tag = TAG + "str"
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        if node.tag == TAG + "timestamp":
            return node.value
        value = super().construct_object(node, deep)
        return remembering(value, node.value) if type(value) in (int, float) else value
