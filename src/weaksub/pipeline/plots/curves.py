"""An experiment's main figure: each algorithm's value after each step.

For the paper's experiments, these are its figures 1, 2, 6 and 8.
"""

from collections.abc import Mapping

from matplotlib.figure import Figure

from weaksub.plotting import AlgorithmStyle, Curves, Panels, add_heading, add_legend
from weaksub.plotting.finals import plot_finals
from weaksub.plotting.page import figure_width, height_of_lines
from weaksub.plotting.panels import SINGLE_PANEL_WIDTH

MAX_PANELS = 18


def draw(
    trace: str,
    summary: str,
    ties: str,
    swept: list[str],
    steps: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return a figure with a panel of curves for each setting of the sweep.

    `weaksub.plotting` describes the arguments.
    """
    curves = Curves(trace, summary, ties, swept, steps, styles)
    panels = Panels(curves.summary, swept, MAX_PANELS)
    if len(panels.settings) == 1:
        figure = _curves_above_finals(curves, panels.settings[0], panels.titles[0])
    else:
        figure, all_axes = panels.subplots()
        for axes, setting in zip(all_axes, panels.settings, strict=True):
            curves.plot(axes, setting)
    add_legend(figure, *curves.notes)
    add_heading(figure, curves.summary, panels.remark)
    return figure


def _curves_above_finals(curves: Curves, setting: dict[str, str], title: str) -> Figure:
    """Return a figure of one setting's curves, and under them their ends, which lie too close."""
    finals = curves.finals(setting)
    width = figure_width(SINGLE_PANEL_WIDTH)
    heights = [min(0.5 * width, 3) + height_of_lines(3), height_of_lines(len(finals) + 3)]
    figure = Figure(figsize=(width, sum(heights) + height_of_lines(5)))
    # As parts of their own, the curves need not leave room for the names in the lower panel.
    upper, lower = figure.subfigures(2, squeeze=False, height_ratios=heights)[:, 0]
    curves_axes = upper.subplots()
    curves_axes.set_title(title)
    curves.plot(curves_axes, setting)
    finals_axes = lower.subplots()
    plot_finals(finals_axes, finals)
    finals_axes.set_xlabel("Final value, and each run's")
    return figure
