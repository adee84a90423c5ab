"""The figure of all claims: a grid with the 95% interval and the verdict of each.

A *claim* says that some quantity, such as one algorithm's lead over another, lies in a range. The
figure shades that range. Its grid has a row for each experiment and setting, and a column for each
claim. The table that it shows, ``claims.csv``, has a row for each cell of the grid, whose ``scope``
says whether the interval is over the seeds of one instance or over several instances.
"""

import math
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from weaksub.csv_files import STAND_IN_PREFIX
from weaksub.plotting import read_table, shorten, wrap
from weaksub.plotting.page import SMALL, characters_in, figure_width
from weaksub.plotting.panels import evenly_spaced
from weaksub.plotting.text import capitalize
from weaksub.plotting.theme import WARNING_COLOR
from weaksub.problems.claims import EVERY_STEP_SUFFIX, Claim

MAX_GRID_ROWS = 20
TITLE_CHARACTERS = 22
ROW_LABEL_CHARACTERS = 34
MARGIN_SHARE = 0.12  # of the width that a cell shows, added on each side
VERDICT_COLORS = {
    "holds": "#009E73",
    "fails": "#D55E00",
    "inconclusive": "#0072B2",
    "not tested": "0.5",
}

# Sizes in inches.
LABEL_WIDTH = 2.3
CLAIM_WIDTH = 2
MIN_COLUMN_WIDTH = 1.6


def draw(table: str, claims: Sequence[str]) -> Figure:
    """Return the figure of the verdicts in the ``claims.csv`` at the path `table`.

    `claims` names, as "module:name", each `Claims` record whose claims may occur in the table. A
    claim that is in none of them is drawn without its shade.
    """
    claim_by_text = _load_claims(claims)
    verdicts = _prefer_instances(read_table(table, "estimate", "low", "high"))
    verdicts = verdicts.assign(title=_column_titles(verdicts))
    titles = list(verdicts["title"].unique())
    all_groups = [group for _, group in verdicts.groupby(["experiment", "setting"], sort=False)]
    groups = evenly_spaced(all_groups, MAX_GRID_ROWS)

    # The grid has an extra first column for the labels of its rows. On a narrow page, it is cut
    # into blocks of fewer claims, which stand under each other.
    width = figure_width(LABEL_WIDTH + CLAIM_WIDTH * len(titles))
    per_block = min(max(int(width / MIN_COLUMN_WIDTH) - 1, 1), len(titles))
    blocks = [titles[start : start + per_block] for start in range(0, len(titles), per_block)]
    rows_of_blocks = [[g for g in groups if g["title"].isin(block).any()] for block in blocks]
    heights = [0.7 + 0.72 * len(rows) for rows in rows_of_blocks]
    figure = Figure(figsize=(width, sum(heights) + 0.4))
    parts = figure.subfigures(len(blocks), squeeze=False, height_ratios=heights)[:, 0]
    for part, block, rows in zip(parts, blocks, rows_of_blocks, strict=True):
        width_ratios = [LABEL_WIDTH] + [CLAIM_WIDTH] * per_block
        grid = part.subplots(len(rows), 1 + per_block, squeeze=False, width_ratios=width_ratios)
        for axes in grid.flat:
            axes.set_axis_off()
        title_length = min(TITLE_CHARACTERS, characters_in(width / (1 + per_block), 1.2))
        for axes, title in zip(grid[0, 1:], block, strict=False):
            axes.set_title(wrap(capitalize(title), title_length), weight="bold")

        for (label_cell, *cells), group in zip(grid, rows, strict=True):
            _write_row_label(label_cell, group.iloc[0])
            for _, row in group[group["title"].isin(block)].iterrows():
                cell = cells[block.index(row["title"])]
                _write_verdict(cell, row)
                _plot_interval(cell, row, claim_by_text.get(row["claim"]))

    footer = "95% intervals. A claim holds if all of its interval is in the shade"
    if len(groups) < len(all_groups):
        footer += f"; {len(groups)} of {len(all_groups):,} settings"
    figure.supxlabel(wrap(f"{footer}.", characters_in(width, SMALL)), size="small")
    return figure


def _load_claims(references: Sequence[str]) -> dict[str, Claim]:
    """Import the `Claims` record at each "module:name", and return all their claims by text.

    The table knows a claim only by its text. A text that two problems use for different ranges is
    therefore left out, so that neither gets the other's shade.
    """
    claim_by_text: dict[str, Claim] = {}
    ambiguous_texts = set()
    for reference in references:
        for claim in resolve_name(reference).claims:
            first = claim_by_text.setdefault(claim.text, claim)
            if (first.above, first.below, first.kind) != (claim.above, claim.below, claim.kind):
                ambiguous_texts.add(claim.text)
    return {text: claim for text, claim in claim_by_text.items() if text not in ambiguous_texts}


def _prefer_instances(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Drop the verdicts on single instances of each experiment that has verdicts across them."""
    is_across_instances = verdicts["scope"] == "instances"
    experiments_with_instances = verdicts["experiment"][is_across_instances]
    return verdicts[is_across_instances | ~verdicts["experiment"].isin(experiments_with_instances)]


def _column_titles(verdicts: pd.DataFrame) -> "pd.Series[str]":
    """Return the title of the grid's column for each verdict.

    "A beats B at every step" shares the column of "A beats B", unless one experiment has both.
    """
    short_titles = verdicts["claim"].str.removesuffix(EVERY_STEP_SUFFIX)
    cells = verdicts[["experiment", "setting"]].assign(title=short_titles)
    shares_a_cell = cells.duplicated(keep=False)
    return short_titles.mask(shares_a_cell, verdicts["claim"])


def _write_row_label(axes: Axes, row: "pd.Series[Any]") -> None:
    """Name a grid row's experiment and setting, and say what its intervals are over."""
    color = "black"
    if row["dataset"].startswith(STAND_IN_PREFIX):
        last_line = "STAND-IN DATA"
        color = WARNING_COLOR
    elif row["scope"] == "instances":
        last_line = f"{row['instances']} instances"
    else:
        last_line = "seeds of one instance"
    lines = [row["experiment"], row["setting"], last_line]
    label = "\n".join(shorten(line, ROW_LABEL_CHARACTERS) for line in lines if line)
    axes.text(0, 0.4, label, size="small", color=color, va="center", clip_on=False)


def _write_verdict(axes: Axes, row: "pd.Series[Any]") -> None:
    """Write the verdict at the top of a cell, with how many instances agree or seeds were run."""
    text = row["verdict"]
    if row["agree"] != "":
        text += f", {row['agree']} of {row['instances']} agree"
    elif row["runs"] != "":
        text += f", {row['runs']} seeds"
    color = VERDICT_COLORS[row["verdict"]]
    axes.text(
        0.5,
        0.78,
        text,
        size="small",
        color=color,
        ha="center",
        va="center",
        transform=axes.transAxes,
    )


def _plot_interval(axes: Axes, row: "pd.Series[Any]", claim: Claim | None) -> None:
    """Draw a verdict's estimate and interval, over a shade where the claim, if known, is true."""
    if pd.isna(row["estimate"]):  # One of the claim's algorithms was not run.
        return
    # A single run or instance gives an estimate, but no interval.
    points = [row[column] for column in ("estimate", "low", "high") if pd.notna(row[column])]

    # The x axis spans the interval and the claim's thresholds, with a margin.
    visible = list(points)
    if claim is not None:
        visible += [edge for edge in (claim.above, claim.below) if math.isfinite(edge)]
    margin = MARGIN_SHARE * (max(visible) - min(visible))
    if margin == 0:
        margin = 1
    left = min(visible) - margin
    right = max(visible) + margin
    axes.set_axis_on()
    axes.set(xlim=(left, right), ylim=(-1, 2.6), yticks=[])

    if claim is not None:
        # The shade ends below the verdict's text.
        axes.axvspan(max(claim.above, left), min(claim.below, right), ymax=0.56, color="0.9", lw=0)
        if claim.kind == "relative":
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{100 * x:g}%"))
    color = VERDICT_COLORS[row["verdict"]]
    axes.plot([min(points), max(points)], [0, 0], color=color, lw=2)
    axes.plot(row["estimate"], 0, "o", color=color)

    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.tick_params(labelsize="small")
    axes.spines["left"].set_visible(False)
    axes.grid(visible=False)
