"""Writes the tables of the config reference. The page's prose is written by hand, and is kept."""

import re
from typing import Any

import yaml

from config_reference.keys import Key, built_in_algorithms, keys_of, options_of, runs_option
from config_reference.values import Schema, alternatives
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.schema import (
    Design,
    FigureSettings,
    SweepFigure,
    TheorySettings,
    TopLevel,
    Variant,
)
from weaksub.problems.registry import PROBLEMS

PAGE_FILE = ROOT / "config" / "README.md"

TABLE = re.compile(r"(^\|.*\n)+", re.MULTILINE)
TYPE_NAMES = {
    "array": "list",
    "boolean": "`true` or `false`",
    "integer": "integer",
    "number": "number",
    "object": "mapping",
    "string": "text",
}
LIMIT_SIGNS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def with_current_tables(page: str) -> str:
    """Return the page with a new table under each heading. A new kind of problem gets a section."""
    tables = _tables_by_heading()
    sections = []
    for section in re.split(r"^(?=## )", page, flags=re.MULTILINE):
        heading = section.partition("\n")[0].removeprefix("## ")
        old_table = TABLE.search(section)
        if old_table and heading in tables:
            section = section.replace(old_table[0], tables.pop(heading))
        sections.append(section)

    for heading, table in tables.items():
        sections.append(f"\n## {heading}\n\n{table}")
    return "".join(sections)


def _tables_by_heading() -> dict[str, str]:
    """Return each table of the page, by the heading of its section."""
    tables = {
        "Top level": _settings_table(keys_of(TopLevel)),
        "Every experiment": _settings_table(keys_of(Design)),
        "`options`": _options_table(),
        "`variants`": _settings_table(keys_of(Variant)),
        "`figures`": _settings_table(keys_of(FigureSettings)),
        "`sweep_figure`": _settings_table(keys_of(SweepFigure)),
        "`theory`": _settings_table(keys_of(TheorySettings)),
    }
    for kind in PROBLEMS:
        tables[f"`problem: {kind}`"] = _settings_table(keys_of(problem_named(kind)))
    return tables


def _settings_table(keys: list[Key]) -> str:
    """Return a table with a row for each key."""
    rows = [[f"`{key.name}`", *_cells_about(key)] for key in keys]
    return _markdown_table(["key", "values", "default", "meaning"], rows)


def _options_table() -> str:
    """Return a table with a row for each option of each built-in algorithm."""
    runs = runs_option()
    rows = [[f"`{runs.name}`", "any", *_cells_about(runs)]]
    for name, reference in built_in_algorithms().items():
        for key in options_of(reference):
            rows.append([f"`{key.name}`", f"`{name}`", *_cells_about(key)])
    return _markdown_table(["key", "of", "values", "default", "meaning"], rows)


def _markdown_table(header: list[str], rows: list[list[str]]) -> str:
    """Return the lines of a table in Markdown."""
    lines = []
    for row in header, ["---"] * len(header), *rows:
        cells = [cell.replace("|", r"\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |\n")
    return "".join(lines)


def _cells_about(key: Key) -> list[str]:
    """Return the cells that give a key's values, its default and its meaning."""
    if key.is_required:
        default = "required"
    elif key.default in (None, [], {}):
        default = "unset"
    else:
        default = _as_code(key.default)
    return [_describe_values(key.values), default, key.description]


def _describe_values(values: Schema) -> str:
    """Return a few words for what a schema accepts, such as "integer ≥ 1 or `auto`"."""
    phrases = []
    for choice in alternatives(values):
        if "enum" in choice:
            phrases += [_as_code(value) for value in choice["enum"]]
            continue
        limits = []
        for keyword, sign in LIMIT_SIGNS.items():
            if keyword in choice:
                limits.append(f"{sign} {_plain_number(choice[keyword]):,}")
        phrases.append(f"{TYPE_NAMES[choice['type']]} {' and '.join(limits)}".strip())

    *others, last = dict.fromkeys(phrases)
    return f"{', '.join(others)} or {last}" if others else last


def _as_code(value: Any) -> str:
    """Return a value as it is written in a config, between backticks."""
    if isinstance(value, str):
        # Punctuation, such as a decimal comma, needs quotes in YAML.
        return f"`{value}`" if re.match(r"\w", value) else f'`"{value}"`'
    text = yaml.safe_dump(_plain_number(value), default_flow_style=True)
    return f"`{text.splitlines()[0]}`"


def _plain_number(value: Any) -> Any:
    """Return a whole float as an integer, so that it shows no ".0", and another value as it is."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value
