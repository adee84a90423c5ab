"""The figure that checks the guarantees of Residual Random Greedy (RRG) on small instances.

Each point is an instance, and its height is the share of the optimum that an algorithm reaches.
For RRG that is the exact expectation. A guarantee holds if no point of RRG lies under its line.

The guarantees depend on the objective's submodularity ratio γ ≤ 1 and its upper submodularity ratio
β ≥ 1. Both are 1 for a submodular objective. The left panel takes γ over the sets that the matroid
allows. The right panel takes it over all sets, so its bound cannot be drawn on the left.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weaksub.plotting import AlgorithmStyle, add_legend, read_table
from weaksub.plotting.panels import panel_grid
from weaksub.theory.worst_share import guaranteed_share

# These changes turn an algorithm's line into small, separate points.
POINTS = {"linestyle": "", "markersize": 3.5, "markeredgewidth": 0.7, "alpha": 0.7}
RRG_LABEL = "Residual Random Greedy, expected"

# The computed worst case is drawn at these ranks, each with its own dashes.
LINE_STYLE_BY_RANK = {2: "dotted", 4: "dashdot", 32: "dashed"}


def draw(table: str, styles: Mapping[str, AlgorithmStyle]) -> Figure:
    """Return the figure, with the paper's guarantee on the left and a later one on the right.

    `table` is the path of ``theory.csv``, which has a row for each instance. `styles` must have
    the styles of "rrg" and "greedy".
    """
    rows = read_table(table, "gamma", "bound_thiery_ward", "rrg_share", "greedy_share")
    figure, [[left, right]] = panel_grid(widths=[4.8, 3.2], heights=[4])
    right.sharey(left)
    _plot_instances(left, rows, styles)
    _plot_worst_case_and_papers_guarantee(left)
    _plot_thiery_ward_guarantee(right, rows, styles["rrg"])
    add_legend(figure)
    figure.suptitle(f"{len(rows):,} small instances, computed exactly")
    return figure


def _plot_instances(axes: Axes, rows: pd.DataFrame, styles: Mapping[str, AlgorithmStyle]) -> None:
    """Draw the shares of greedy and RRG against γ."""
    greedy_points = styles["greedy"].line_properties(**POINTS)
    rrg_points = styles["rrg"].line_properties(label=RRG_LABEL, **POINTS)
    axes.plot(rows["gamma"], rows["greedy_share"], **greedy_points)
    axes.plot(rows["gamma"], rows["rrg_share"], **rrg_points)
    axes.set(xlabel="γ on independent sets", ylabel="Share of the optimum", ylim=(-0.02, 1.03))

    for _, trap in rows[rows["family"] == "greedy_trap"].iterrows():
        axes.annotate(
            "greedy's classic trap",
            xy=(trap["gamma"], trap["greedy_share"]),
            xytext=(0.62, 0.56),
            size="small",
            arrowprops={"arrowstyle": "->", "shrinkB": 4},
        )


def _plot_worst_case_and_papers_guarantee(axes: Axes) -> None:
    """Draw RRG's computed worst case at a few ranks, and the paper's guarantee, against γ."""
    gammas = np.linspace(0, 1, 101)
    for rank, line_style in LINE_STYLE_BY_RANK.items():
        shares = [guaranteed_share(gamma, rank) for gamma in gammas]
        label = f"RRG's computed worst case at rank {rank}"
        axes.plot(gammas, shares, color="black", linestyle=line_style, linewidth=1, label=label)

    guarantee = (gammas / (1 + gammas)) ** 2  # This form does not divide by zero at γ = 0.
    axes.plot(gammas, guarantee, color="black", label="The paper's bound, (1 + 1/γ)⁻²")
    axes.set_title("The paper's bound and the computed worst case")


def _plot_thiery_ward_guarantee(axes: Axes, rows: pd.DataFrame, rrg_style: AlgorithmStyle) -> None:
    """Draw RRG's share against the guarantee γ/(γ + β) itself, which is thus the diagonal."""
    rrg_points = rrg_style.line_properties(label=RRG_LABEL, **POINTS)
    axes.plot(rows["bound_thiery_ward"], rows["rrg_share"], **rrg_points)
    # The guarantee is never above 1/2.
    axes.plot([0, 0.5], [0, 0.5], color="grey", label="The bound of Thiery and Ward")
    axes.set(xlabel="γ/(γ + β), with γ on all sets", title="A bound in another γ")
