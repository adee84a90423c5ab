"""The figure of a sweep, with each algorithm's final value divided by the reference's.

The ratios and their intervals are those of ``comparison.csv``.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weaksub.pipeline.comparison import Pair, compare
from weaksub.pipeline.plots.sweep_axis import XAxis, set_up_x_axis
from weaksub.plotting import AlgorithmStyle, Panels, add_heading, add_legend, at_setting
from weaksub.plotting.finals import Final, plot_finals
from weaksub.plotting.page import height_of_lines
from weaksub.plotting.ratios import STRETCHED_NOTE, label_shared_y_axis, set_up_ratio_axis
from weaksub.plotting.text import capitalize

MAX_PANELS = 36  # The heading says so if there are more settings than this.


@dataclass(frozen=True)
class Ratio:
    """One algorithm's ratio at one setting, with its interval. NaN stands for none."""

    setting: dict[str, str]
    algorithm: str
    ratio: float
    low: float
    high: float
    by_instance: list[float]


def ratios_of(
    trace: pd.DataFrame,
    summary: pd.DataFrame,
    swept: list[str],
    instances: list[str],
    x_column: str | None,
    reference: str,
    styles: Mapping[str, AlgorithmStyle],
) -> list[Ratio]:
    """Return each algorithm's comparison at each setting. Instances are pooled, unless on x."""
    is_logarithm: dict[object, bool] = dict(
        zip(_keys(summary, swept), summary["logarithm_of"] != "", strict=True)
    )
    finals = trace.groupby([*swept, "algorithm", "seed"], sort=False).tail(1)
    columns = [column for column in swept if column not in instances or column == x_column]

    pairs: dict[tuple[tuple[str, ...], str], list[Pair]] = {}
    for point, rows in finals.groupby(swept, sort=False):
        setting = tuple(rows[column].iloc[0] for column in columns)
        values = {
            name: own.to_numpy() for name, own in rows.groupby("algorithm", sort=False)["value"]
        }
        for algorithm in values:
            pair = Pair(values[algorithm], values[reference])
            if is_logarithm[point]:
                pair = pair.without_logarithms()
            pairs.setdefault((setting, str(algorithm)), []).append(pair)

    ratios = []
    for (setting, algorithm), own_pairs in pairs.items():
        is_randomized = styles[algorithm].randomized or styles[reference].randomized
        compared = compare(own_pairs, is_exact=algorithm == reference or not is_randomized)
        ratios.append(
            Ratio(
                setting=dict(zip(columns, setting, strict=True)),
                algorithm=algorithm,
                ratio=_or_nan(compared.ratio),
                low=_or_nan(compared.low),
                high=_or_nan(compared.high),
                by_instance=[_or_nan(pair.ratio) for pair in own_pairs],
            )
        )
    return ratios


def draw_ratios(
    ratios: list[Ratio],
    summary: pd.DataFrame,
    x_column: str | None,
    log_x: bool | None,
    reference: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return a figure with a panel for each setting of the columns other than `x_column`."""
    settings = pd.DataFrame([ratio.setting for ratio in ratios], index=range(len(ratios)))
    panels = Panels(
        settings, [column for column in settings.columns if column != x_column], MAX_PANELS
    )
    figure, all_axes = panels.subplots()
    quantities = set(summary["logarithm_of"])
    quantity = (quantities.pop() if len(quantities) == 1 else "") or "value"
    label = f"{capitalize(quantity)} relative to {styles[reference].label}"

    instance_count = max(len(ratio.by_instance) for ratio in ratios)
    units = f"{instance_count:,} instances" if instance_count > 1 else "seeds"
    notes = [f"Means and 95% intervals over {units}"]
    if any(math.isnan(ratio.ratio) for ratio in ratios):
        notes.append("A ratio is left out where a value is not above 0")

    for axes, setting in zip(all_axes, panels.settings, strict=True):
        rows = at_setting(settings, setting)
        shown = [ratios[position] for position in rows.index]
        if x_column is None:
            _plot_algorithms_in_rows(axes, shown, styles)
            axes.set_xlabel(label)
            continue
        _plot_against(axes, set_up_x_axis(axes, rows, x_column, log_x), shown, reference, styles)
        label_shared_y_axis(axes, label)

    if x_column is None:
        row_count = len({axes.get_position().y1 for axes in all_axes})
        figure.set_figheight(height_of_lines(row_count * (1.3 * len(styles) + 4) + 4))
    else:
        ends = np.array([[ratio.low, ratio.high] for ratio in ratios]).ravel()
        if set_up_ratio_axis(all_axes, np.array([ratio.ratio for ratio in ratios]), ends):
            notes.append(STRETCHED_NOTE)
    add_legend(figure, ". ".join(notes))
    add_heading(figure, summary, panels.remark)
    return figure


def _plot_against(
    axes: Axes,
    x_axis: XAxis,
    ratios: list[Ratio],
    reference: str,
    styles: Mapping[str, AlgorithmStyle],
) -> None:
    """Draw each algorithm's ratios with their intervals, and the reference as the level 1."""
    axes.axhline(1, **styles[reference].line_properties(marker="", linewidth=1))
    algorithms = [name for name in dict.fromkeys(r.algorithm for r in ratios) if name != reference]
    for number, algorithm in enumerate(algorithms):
        by_value = {r.setting[x_axis.column]: r for r in ratios if r.algorithm == algorithm}
        own = [by_value[value] for value in x_axis.positions.index]
        x = x_axis.beside(number, len(algorithms), axes.get_xscale() == "log")
        style = styles[algorithm]
        axes.vlines(x, [r.low for r in own], [r.high for r in own], color=style.color, lw=0.9)
        # Words have no order, so no line joins them.
        linestyle = style.linestyle if x_axis.is_numeric else ""
        axes.plot(x, [r.ratio for r in own], **style.line_properties(linestyle=linestyle))


def _plot_algorithms_in_rows(
    axes: Axes, ratios: list[Ratio], styles: Mapping[str, AlgorithmStyle]
) -> None:
    """Draw a row for each algorithm, with its interval and a tick for each instance."""
    rows = []
    for ratio in ratios:
        if math.isnan(ratio.ratio):
            continue
        style = styles[ratio.algorithm]
        interval = None if math.isnan(ratio.low) else (ratio.low, ratio.high)
        rows.append(
            Final(style.label, np.array(ratio.by_instance), style.color, style.marker, interval)
        )
    if rows:
        plot_finals(axes, rows)


def _keys(rows: pd.DataFrame, columns: list[str]) -> list[tuple[str, ...]]:
    return [tuple(values) for values in rows[columns].to_numpy()]


def _or_nan(number: float | None) -> float:
    return math.nan if number is None else number
