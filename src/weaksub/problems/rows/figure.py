"""The main figure of an experiment that chooses rows of a table.

Each setting of a sweep gets a row of panels:

1. A map of all rows, in which the chosen ones are marked with their place in the order chosen.
2. The chosen rows by name, each with the number of rows that it stands for.
3. Each algorithm's value after each step. This panel appears only if there are several algorithms.
"""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from weaksub.plotting import (
    AlgorithmStyle,
    Curves,
    Panels,
    add_heading,
    add_legend,
    at_setting,
    read_table,
    shorten,
    wrap,
)
from weaksub.plotting.panels import panel_grid
from weaksub.selection.rows.result import format_score

MAX_SETTINGS = 4
MAX_ROWS_NAMED = 50
TITLE_CHARACTERS = 56

# These are Paul Tol's muted colours, which colour-blind readers can tell apart.
GROUP_COLORS = (
    *("#332288", "#CC6677", "#44AA99", "#DDCC77", "#88CCEE"),
    *("#882255", "#117733", "#999933", "#AA4499"),
)
OTHER_COLOR = "#999999"

# Sizes in inches.
PANEL_WIDTHS = (5, 4, 4)
MIN_ROW_HEIGHT = 3.8
BAR_HEIGHT = 0.15
TITLE_AND_AXIS_HEIGHT = 0.9


def draw(
    trace: str,
    summary: str,
    ties: str,
    selection: str,
    row_map: str,
    swept: list[str],
    steps: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return the figure.

    `selection` is the path of ``selection.csv``, which has the chosen rows. `row_map` is the path
    of ``row_map.csv``, which has the map's points. `weaksub.plotting` describes the others.
    """
    curves = Curves(trace, summary, ties, swept, steps, styles)
    panels = Panels(curves.summary, swept, MAX_SETTINGS)
    points = read_table(row_map, "x", "y")
    chosen_rows = read_table(selection, "stands_for", "score", "random_score")
    best_sets = [at_setting(chosen_rows, setting) for setting in panels.settings]
    colors = _group_colors([*chosen_rows["group"], *points["group"]])

    heights = [_row_height(len(best_set)) for best_set in best_sets]
    compares_algorithms = curves.summary["algorithm"].nunique() > 1
    widths = PANEL_WIDTHS if compares_algorithms else PANEL_WIDTHS[:2]
    figure, grid = panel_grid(widths, heights)
    for row, setting in enumerate(panels.settings):
        map_axes, bar_axes = grid[row, :2]
        _plot_map(map_axes, at_setting(points, setting), colors)
        _plot_bars(bar_axes, best_sets[row], colors)
        if panels.titles[row]:
            map_axes.set_title(f"{panels.titles[row]}\n{map_axes.get_title()}")
        if compares_algorithms:
            curves.plot(grid[row, 2], setting)
            grid[row, 2].set_title("The algorithms, before any swaps")

    _add_legend_entries(grid[0, 0], colors, has_others=not points["group"].isin(colors).all())
    add_legend(figure, *(curves.notes if compares_algorithms else []))
    add_heading(figure, curves.summary, panels.remark)
    return figure


def _row_height(chosen_count: int) -> float:
    """Return the inches that a row of panels needs for the bars of so many chosen rows."""
    bar_count = min(chosen_count, MAX_ROWS_NAMED)
    return max(MIN_ROW_HEIGHT, BAR_HEIGHT * bar_count + TITLE_AND_AXIS_HEIGHT)


def _group_colors(groups: list[str]) -> dict[str, str]:
    """Return a colour for each of the first few distinct groups. "" stands for no group."""
    distinct = [group for group in dict.fromkeys(groups) if group]
    return dict(zip(sorted(distinct[: len(GROUP_COLORS)]), GROUP_COLORS, strict=False))


def _colors_of(rows: pd.DataFrame, colors: Mapping[str, str]) -> list[str]:
    """Return the colour of each row's group."""
    return [colors.get(group, OTHER_COLOR) for group in rows["group"]]


def _plot_map(axes: Axes, points: pd.DataFrame, colors: Mapping[str, str]) -> None:
    """Draw every row as a dot, and each chosen row as a ring with its step inside."""
    dot_area = 12 if len(points) <= 1000 else 5
    dot_colors = _colors_of(points, colors)
    axes.scatter(points["x"], points["y"], dot_area, dot_colors, alpha=0.55, linewidths=0)

    chosen = points[points["step"] > 0]
    are_numbered = len(chosen) <= MAX_ROWS_NAMED
    ring_colors = _colors_of(chosen, colors) if colors else "black"
    ring_area = 130 if are_numbered else 25
    axes.scatter(chosen["x"], chosen["y"], ring_area, "white", edgecolors=ring_colors, linewidths=2)
    if are_numbered:
        for step, x, y in zip(chosen["step"], chosen["x"], chosen["y"], strict=True):
            axes.text(x, y, str(step), size="x-small", ha="center", va="center_baseline")

    first = points.iloc[0]
    axes.set(xlabel=shorten(first["x_label"], 60), ylabel=shorten(first["y_label"], 60))
    if not first["y_label"]:  # The table has a single column.
        axes.set_yticks([])
    axes.set_title(first["title"])


def _plot_bars(axes: Axes, best_set: pd.DataFrame, colors: Mapping[str, str]) -> None:
    """Draw a bar for each chosen row, from the top down, with the set's score as the title."""
    shown = best_set.head(MAX_ROWS_NAMED)
    counts = shown["stands_for"]
    bars = axes.barh(shown["step"], counts, color=_colors_of(shown, colors))
    axes.bar_label(bars, [f"{count:,.0f}" for count in counts], padding=3, size="small")
    steps_and_labels = zip(shown["step"], shown["label"], strict=True)
    names = [f"({step}) {shorten(label, 26)}" for step, label in steps_and_labels]
    axes.set_yticks(shown["step"], names, size="small")
    axes.set(ylim=(len(shown) + 0.6, 0.4), xlim=(0, 1.2 * counts.max()))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    axes.grid(visible=False)

    label = "Rows that it stands for"
    if len(best_set) > len(shown):
        label += f" (the first {len(shown)} of {len(best_set):,})"
    axes.set_xlabel(label)

    first = best_set.iloc[0]  # The columns that are read here are about the whole set.
    random_score = format_score(first["random_score"])
    lines = [
        wrap(first["score_name"].capitalize(), TITLE_CHARACTERS),
        f"{format_score(first['score'])}, against {random_score} for random rows",
        first["certificate"].capitalize(),
    ]
    axes.set_title("\n".join(lines))


def _add_legend_entries(axes: Axes, colors: Mapping[str, str], has_others: bool) -> None:
    """Add an empty, labelled plot for each kind of mark in the maps."""
    axes.scatter([], [], 60, "white", edgecolors="black", linewidths=1.5, label="Chosen row")
    for group, color in colors.items():
        # Matplotlib leaves out a label that starts with an underscore, so none does.
        axes.scatter([], [], 25, color, label=f"\N{ZERO WIDTH SPACE}{shorten(group, 36)}")
    if has_others:
        axes.scatter([], [], 25, OTHER_COLOR, label="Other groups" if colors else "Any row")
