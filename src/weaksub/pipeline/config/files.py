"""Reads config files, and lays one config over another."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

import yaml

from weaksub.pipeline.bundle import ROOT
from weaksub.problems.readers.text import read_text
from weaksub.problems.settings import ConfigError, number_with_text

DEFAULT_CONFIG = ROOT / "config" / "config.yaml"  # The paper's experiments.
WORKING_FOLDER_CONFIGS = (Path("config/config.yaml"), Path("config.yaml"))
NULLS = (None, "null", "~")  # Snakemake's `--config` passes a nested null on as text.
MAX_DEPTH = 50
MAX_VALUES = 1_000_000
YAML_TAG = "tag:yaml.org,2002:"


def base_config() -> dict[str, Any]:
    """Return the config that overlays are laid over: the working folder's, or the default."""
    existing = [path for path in WORKING_FOLDER_CONFIGS if path.is_file()]
    return over_defaults(read_yaml(existing[0]) if existing else {})


def over_defaults(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config without its nulls. If it has no `experiments`, it lies over the default."""
    defaults = {} if "experiments" in config else merge({}, read_yaml(DEFAULT_CONFIG))
    return merge(defaults, config)


def merge(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Return `base` with `overlay` laid over it.

    Mappings merge key by key, a null removes its key, and any other value replaces the old one.
    """
    merged = dict(base)
    for key, value in overlay.items():
        if value in NULLS:
            merged.pop(key, None)
        elif isinstance(value, Mapping):
            merged[key] = merge(_inherited(merged.get(key), value), value)
        else:
            merged[key] = value
    return merged


def _inherited(old: Any, new: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the old keys that the mapping `new` should be merged with."""
    if not isinstance(old, Mapping):
        return {}
    # An experiment that changes its `problem` has no use for the settings of the old one.
    if new.get("problem") not in (None, old.get("problem")):
        return {}
    return old


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a YAML file, or raise a ConfigError that names the line at fault."""
    try:
        text = read_text(path, lambda note: print(note, file=sys.stderr))
        data = yaml.load(text, _ConfigLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ConfigError(f"{path}{line}", str(error.problem)) from None
    except (ValueError, yaml.YAMLError) as error:
        raise ConfigError("", str(error)) from None
    if not isinstance(data, dict | None):
        raise ConfigError(str(path), "expected keys and values")
    return data or {}


class _ConfigLoader(yaml.SafeLoader):
    """A safe YAML loader that keeps names as they were typed, and refuses a repeated key.

    Plain YAML would read a column named 007 as the number 7, and 2024-01-31 as a date.
    """

    def __init__(self, stream: str) -> None:
        super().__init__(stream)
        self._open_nodes = 0
        self._measures: dict[int, tuple[int, int]] = {}  # Each finished node's size and depth.

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Read a value, unless it is too deep or too large once its aliases are written out."""
        event = self.peek_event()  # type: ignore[no-untyped-call]

        def refuse(cause: str) -> NoReturn:
            raise yaml.MarkedYAMLError(problem=cause, problem_mark=event.start_mark)

        too_deep = f"it is nested deeper than the limit of {MAX_DEPTH} levels"
        self._open_nodes += 1
        if self._open_nodes > MAX_DEPTH:
            refuse(too_deep)
        node: Any = super().compose_node(parent, index)
        self._open_nodes -= 1
        if isinstance(event, yaml.AliasEvent):
            if id(node) not in self._measures:
                refuse(f"the alias *{event.anchor} stands inside its own value")
            return node

        children = node.value if isinstance(node, yaml.SequenceNode) else []
        if isinstance(node, yaml.MappingNode):
            children = [child for pair in node.value for child in pair]
        measures = [self._measures[id(child)] for child in children]
        size = 1 + sum(size for size, _ in measures)
        depth = 1 + max((depth for _, depth in measures), default=0)
        if depth > MAX_DEPTH:
            refuse(too_deep)
        if size > MAX_VALUES:
            refuse(f"with its aliases it holds more than the limit of {MAX_VALUES:,} values")
        self._measures[id(node)] = size, depth
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Read a mapping, with every key as text."""
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                message = f"'{key.value}' is set twice"
                raise yaml.MarkedYAMLError(problem=message, problem_mark=key.start_mark)
            seen.add(str(key.value))
            is_merge_key = key.tag.endswith(":merge")  # YAML's own "<<" must keep its meaning.
            if isinstance(key, yaml.ScalarNode) and not is_merge_key:
                key.tag = YAML_TAG + "str"
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        """Build a value. A date stays text, and a number remembers how it was typed."""
        if node.tag == YAML_TAG + "timestamp":
            return node.value
        value = super().construct_object(node, deep)
        if type(value) in (int, float):
            return number_with_text(value, node.value)
        return value
