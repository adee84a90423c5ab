"""Write an experiment's comparison as a LaTeX table. It needs the package booktabs."""

from itertools import groupby
from pathlib import Path
from typing import Any

from weaksub.csv_files import STAND_IN_PREFIX, read_rows
from weaksub.pipeline.comparison_text import cells_of, setting_of
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.latex import escape

HEADER = ("Algorithm", "Ratio", "95% interval", "W/T/L", "Queries")


def main(
    comparison: Path,
    setting_columns: list[str],
    setting_labels: dict[str, str],
    looks: dict[str, dict[str, Any]],
    tex: Output,
) -> None:
    """Write a `tabular`, which a paper can `input` into its own table.

    Parameters
    ----------
    comparison
        The experiment's comparison.csv.
    setting_columns
        The swept columns whose values are no instances.
    setting_labels
        What to call each swept column.
    looks
        For each algorithm, its label among other things.
    tex
        The table.
    """
    rows = read_rows(comparison)
    header = [*(setting_labels[column] for column in setting_columns), *HEADER]
    lines = [
        r"% This table needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{'l' * len(setting_columns)}lrrrr}}",
        r"\toprule",
        _line(header),
    ]
    for setting, group in groupby(rows, key=lambda row: setting_of(row, setting_columns)):
        lines.append(r"\midrule")
        for position, row in enumerate(group):
            shown_setting = setting if position == 0 else [""] * len(setting)
            lines.append(_line([*shown_setting, looks[row["algorithm"]]["label"], *cells_of(row)]))
    lines.append(r"\bottomrule")

    notes = [
        f"Values and queries are relative to {looks[rows[0]['reference']]['label']}.",
        f"W/T/L counts the {rows[0]['over']} that are wins, ties and losses.",
    ]
    if any(row["dataset"].startswith(STAND_IN_PREFIX) for row in rows):
        notes.append("STAND-IN DATA, NOT THE REAL INPUT.")
    for note in notes:
        lines.append(rf"\multicolumn{{{len(header)}}}{{l}}{{\footnotesize {escape(note)}}} \\")
    lines.append(r"\end{tabular}")
    tex.write_text("\n".join(lines) + "\n", "ascii")


def _line(cells: list[str]) -> str:
    """Return one row of the table."""
    text = " & ".join(map(escape, cells))
    if text.startswith(("[", "*")):  # The command that ends the line before would take these.
        text = "{}" + text
    return text + r" \\"
