"""The best set of a table, by name, beside its curves."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weaksub.pipeline.plots import style

MAX_NAMES = 60


def selection_panels(selections: list[pd.DataFrame]) -> tuple[Figure, list[Axes], list[Axes]]:
    """A row for each setting: axes for the curves, and axes tall enough for the names."""
    heights = [max(3.2, 0.19 * min(len(rows), MAX_NAMES) + 0.8) for rows in selections]
    figure = Figure(figsize=(10, sum(heights) + 1))
    grid = figure.subplots(
        len(heights), 2, squeeze=False, height_ratios=heights, width_ratios=[5, 4]
    )
    return figure, list(grid[:, 0]), list(grid[:, 1])


def draw_selection(axes: Axes, selection: pd.DataFrame) -> None:
    chosen = selection[selection["step"] > 0]
    rows, first = chosen.head(MAX_NAMES), chosen.iloc[0]
    colour = style.look_of(first["algorithm"])["color"]
    bars = axes.barh(rows["step"], rows["value"], color=colour, alpha=0.7)
    axes.bar_label(bars, [f"{weight:+.3g}" for weight in rows["coefficient"]], padding=3, size=8)
    names = [
        style.shorten(label, 36) + (f" [{style.shorten(group, 14)}]" if group else "")
        for label, group in zip(rows["label"], rows["group"], strict=True)
    ]
    axes.set_yticks(rows["step"], names)
    axes.set_ylim(len(rows) + 0.6, 0.4)
    axes.margins(x=0.22)
    axes.locator_params(axis="x", nbins=4)
    axes.grid(axis="y", visible=False)
    part = f", first {len(rows)} of {len(chosen):,}" if len(rows) < len(chosen) else ""
    axes.set_title(style.wrap(f"Best set{part}: {style.NAMES[first['algorithm']]}", 46))
    axes.set_xlabel(
        f"Value so far; the numbers are coefficients\n{style.wrap(first['note'], 44)}".strip()
    )
