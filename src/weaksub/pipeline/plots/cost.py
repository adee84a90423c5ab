"""The figure of cost: the best value that an algorithm has reached, against its value queries.

A run starts at its first set that nothing can join. So an algorithm that makes a single pass is a
point, and one that keeps searching is a curve. Runs are averaged before anything is drawn, which
keeps the figure small however many there are. `timing` draws the figure of time in this way.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from weaksub.arrays import Floats
from weaksub.pipeline import layout
from weaksub.pipeline.plots.cost_tables import Costs, read_costs
from weaksub.plotting import AlgorithmStyle, Panels, add_heading, add_legend, at_setting
from weaksub.plotting.curves import fit_y_label
from weaksub.plotting.ratios import STRETCHED_NOTE, label_shared_y_axis, set_up_ratio_axis

MAX_PANELS = 18
POINTS_PER_CURVE = 80
MAX_OPTIONS_NAMED = 8  # Of a swept option, so many values are written beside their points.
LEFT_EDGE = 3  # Runs that cost nothing stand this factor to the left of the cheapest other.


@dataclass(frozen=True)
class Track:
    """The mean of one algorithm's runs with the same options: a curve, or a single point."""

    algorithm: str
    options: str
    """The values of its swept options, in words."""
    x: Floats
    y: Floats


# Returns the x and the y of a track, given its runs.
Follow = Callable[[Costs, pd.DataFrame], tuple[Floats, Floats]]


def draw(
    runs: str,
    progress: str,
    summary: str,
    swept: list[str],
    instances: list[str],
    reference: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return the figure. `weaksub.plotting` describes the arguments."""
    costs = read_costs(runs, summary, swept, instances, reference, progress=progress)
    note = "A curve starts at the first full set"
    return draw_tracks(costs, _best_so_far, "Value queries", "best ", note, styles)


def draw_tracks(
    costs: Costs,
    follow: Follow,
    x_label: str,
    adjective: str,
    note: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return a figure with a panel for each setting. An algorithm's own options share a panel."""
    panels = Panels(costs.runs, costs.panel_columns, MAX_PANELS)
    figure, all_axes = panels.subplots()
    heights = []
    for axes, setting in zip(all_axes, panels.settings, strict=True):
        tracks = _tracks(costs, at_setting(costs.runs, setting), follow)
        _plot_tracks(axes, tracks, styles)
        axes.set_xlabel(x_label)
        label = costs.label(setting, adjective, styles[costs.reference].label)
        if costs.is_relative:
            label_shared_y_axis(axes, label)
        else:
            axes.set_ylabel(fit_y_label(axes, label))
        heights += [track.y[[0, -1]] for track in tracks]

    notes = [f"Means over {'instances and seeds' if costs.instances else 'seeds'}", note]
    if costs.is_relative:
        ends = np.array(heights)
        if set_up_ratio_axis(all_axes, ends[:, 1], ends[:, 0]):
            notes.append(STRETCHED_NOTE)
    add_legend(figure, ". ".join(note for note in notes if note))
    add_heading(figure, costs.summary, panels.remark)
    return figure


def _tracks(costs: Costs, runs: pd.DataFrame, follow: Follow) -> list[Track]:
    """Return a track for each algorithm and each value of its own swept options."""
    tracks = []
    for algorithm, rows in runs.groupby("algorithm", sort=False):
        seen = layout.seen_by(dict.fromkeys(costs.option_columns, ""), str(algorithm))
        # One run is listed again at each value of another algorithm's option.
        rows = rows.drop_duplicates([*costs.instances, *seen, "seed"])
        for (_, *values), own in rows.groupby(["algorithm", *seen], sort=False):
            tracks.append(Track(str(algorithm), ", ".join(map(str, values)), *follow(costs, own)))
    return tracks


def _best_so_far(costs: Costs, runs: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return the runs' mean best value, from where all have a full set to where all have ended."""
    # Reading the value of the final set may cost one more query.
    if (runs["value_queries"] <= runs["first_full_at"] + 1).all():
        return np.array([runs["value_queries"].mean()]), np.array([runs["value"].mean()])

    start = max(runs["first_full_at"].max(), 1)
    x = np.geomspace(start, max(runs["value_queries"].max(), start), POINTS_PER_CURVE)
    total = np.zeros(len(x))
    for number in runs.index:
        queries, values = costs.improvements[number]
        latest = np.searchsorted(queries, x * (1 + 1e-12), side="right") - 1
        total += values[np.maximum(latest, 0)]
    return x, total / len(runs)


def _plot_tracks(axes: Axes, tracks: list[Track], styles: Mapping[str, AlgorithmStyle]) -> None:
    """Draw the tracks over a logarithmic axis, with those that cost nothing at its left edge."""
    positive = [x for track in tracks for x in track.x[[0, -1]] if x > 0] or [1]
    edge = min(positive) / LEFT_EDGE
    axes.set_xscale("log")
    for track in tracks:
        style = styles[track.algorithm]
        x = np.where(track.x > 0, track.x, edge)
        line = style.line_properties(markevery=[len(x) - 1], markersize=5, clip_on=len(x) > 1)
        axes.plot(x, track.y, **(line if len(x) > 1 else line | {"linestyle": ""}))

    for algorithm in dict.fromkeys(track.algorithm for track in tracks):
        own = sorted((t for t in tracks if t.algorithm == algorithm), key=lambda t: t.x[-1])
        ends = [(track.x[-1] or edge, track.y[-1]) for track in own]
        color = styles[algorithm].color
        if len(own) > 1:
            axes.plot(*zip(*ends, strict=True), color=color, linewidth=0.6)
        if 1 < len(own) <= MAX_OPTIONS_NAMED:
            for track, end in zip(own, ends, strict=True):
                place: dict[str, Any] = {"xytext": (3, -8), "textcoords": "offset points"}
                axes.annotate(track.options, end, size="x-small", color=color, **place)

    axes.set_xlim(edge, 2.2 * max(positive))
    decades = np.log10(max(positive) / edge)
    locator = LogLocator(subs=(1, 3) if decades < 1.6 else (1,), numticks=5)
    ticks = [tick for tick in locator.tick_values(edge, max(positive)) if tick > 1.8 * edge]
    ticks = [tick for tick in ticks if tick < 2.2 * max(positive)]
    if any(track.x[-1] == 0 for track in tracks):
        ticks.insert(0, edge)
    axes.set_xticks(ticks)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: "0" if x == edge else _short(x)))
    axes.xaxis.set_minor_locator(NullLocator())


def _short(number: float) -> str:
    """Return a number in few characters, such as "0.01", "300", "10k" or "1M"."""
    for size, letter in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if number >= size:
            return f"{number / size:g}{letter}"
    return f"{number:g}"
