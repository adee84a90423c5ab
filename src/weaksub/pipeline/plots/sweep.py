"""The figure of a sweep: each algorithm's final value against one swept column.

One swept column runs along the x axis, and each combination of the others gets a panel. The
exception is columns that make *instances*, such as the seed of a random problem. Results are
averaged over those, unless there is no better column for the x axis.

Over instances, or where the settings differ in scale, `sweep_ratios` draws the values relative to
the reference. This module draws them as they are otherwise.

A *measure* is what the values are of, such as a determinant or a coverage. If a sweep changes the
measure, each measure gets panels of its own. Instances are the exception: they are of one problem,
and are averaged even if each has its own name for the measure, such as the class of its photo.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weaksub.pipeline.plots.sweep_axis import XAxis, set_up_x_axis
from weaksub.pipeline.plots.sweep_ratios import MAX_PANELS, draw_ratios, ratios_of
from weaksub.plotting import (
    AlgorithmStyle,
    Panels,
    add_heading,
    add_legend,
    at_setting,
    plot_mean_and_range,
    read_table,
)
from weaksub.plotting.curves import MAX_BOUND_RATIO, fit_y_label
from weaksub.plotting.results import Results, read_results

# Values that differ by this factor between settings are shown relative to the reference.
MIN_SCALE_RATIO = 3


def draw(
    trace: str,
    summary: str,
    ties: str,
    swept: list[str],
    instances: list[str],
    measure_settings: Sequence[str],
    styles: Mapping[str, AlgorithmStyle],
    reference: str | None = None,
    sweep_figure: Mapping[str, Any] | None = None,
) -> Figure:
    """Return the figure of a sweep. `weaksub.plotting` describes the arguments."""
    results = read_results(trace, summary, ties, swept)
    finals = results.trace.groupby([*swept, "algorithm", "seed"], sort=False).tail(1)

    measure_of_setting = results.summary[[*swept, "measure"]].drop_duplicates()
    plain_instances = [column for column in instances if column not in measure_settings]
    if any(_changes_measure(column, measure_of_setting, swept) for column in plain_instances):
        measure_of_setting = measure_of_setting.assign(measure="value")
    finals = finals.merge(measure_of_setting, on=swept)

    chosen = sweep_figure or {}
    suitable_column = _choose_x_column(measure_of_setting, swept, instances, measure_settings)
    x_column = chosen.get("x", suitable_column)
    x_is_instance = x_column in instances
    averaged_columns = [] if x_is_instance else instances

    if reference and chosen.get("relative", _suits_ratios(results, reference, swept, instances)):
        # With nothing but instances to show, the algorithms themselves stand along an axis.
        across = None if x_is_instance and "x" not in chosen else x_column
        runs = read_table(trace, "value")  # Unlike in `results`, greedy has its one run here.
        ratios = ratios_of(runs, results.summary, swept, instances, across, reference, styles)
        if not all(math.isnan(ratio.ratio) for ratio in ratios):
            return draw_ratios(
                ratios, results.summary, across, chosen.get("log_x"), reference, styles
            )

    # A column that the problem declares to change the measure always gets a panel for each value.
    panel_columns = [
        column
        for column in swept
        if column in measure_settings or column not in [x_column, *averaged_columns]
    ]
    if _mixes_measures(measure_of_setting, panel_columns):
        panel_columns.append("measure")

    if x_is_instance:
        note = "Mean and range over seeds; lines average the instances"
    elif instances:
        finals = _one_row_per_instance(finals, swept, instances)
        note = _note_on_instances(finals, panel_columns)
    else:
        note = "Mean and range over seeds"

    panels = Panels(finals, panel_columns, MAX_PANELS)
    figure, all_axes = panels.subplots()
    for axes, setting in zip(all_axes, panels.settings, strict=True):
        panel_finals = at_setting(finals, setting)
        panel_summary = at_setting(results.summary, setting)
        x_axis = set_up_x_axis(axes, panel_finals, x_column, chosen.get("log_x"))
        plot_algorithms(axes, x_axis, panel_finals, styles, x_is_instance)
        if not any(style.is_optimum for style in styles.values()):
            _plot_upper_bounds(axes, x_axis, panel_finals, panel_summary)
        measure = panel_finals["measure"].iloc[0]
        axes.set_ylabel(fit_y_label(axes, f"Final {measure}"))
    add_legend(figure, note, results.note_on_ties())
    add_heading(figure, results.summary, panels.remark)
    return figure


def _suits_ratios(results: Results, reference: str, swept: list[str], instances: list[str]) -> bool:
    """Return whether there are instances, or the reference's values differ in scale."""
    of_reference = results.trace[results.trace["algorithm"] == reference]
    if len(of_reference) == len(results.trace):  # There is nothing to compare it with.
        return False
    levels = of_reference.groupby([*swept, "seed"])["value"].last().groupby(swept).mean()
    differ = levels.max() >= MIN_SCALE_RATIO * levels.min()
    return levels.min() > 0 and bool(instances or differ)


def _changes_measure(column: str, measure_of_setting: pd.DataFrame, swept: list[str]) -> bool:
    """Return whether two settings that differ in this column alone can have different measures."""
    other_columns = [other for other in swept if other != column]
    return _mixes_measures(measure_of_setting, other_columns)


def _mixes_measures(rows: pd.DataFrame, columns: list[str]) -> bool:
    """Return whether any rows that agree in all these columns differ in their measure."""
    if not columns:
        return rows["measure"].nunique() > 1
    return bool(rows.groupby(columns)["measure"].nunique().max() > 1)


def _choose_x_column(
    measure_of_setting: pd.DataFrame,
    swept: list[str],
    instances: list[str],
    measure_settings: Sequence[str],
) -> str:
    """Return the swept column that best suits the x axis."""

    def drawbacks(column: str) -> tuple[bool, bool, bool, int]:
        """Return what speaks against a column, with the weightiest first."""
        return (
            column in measure_settings,
            _changes_measure(column, measure_of_setting, swept),
            column in instances,
            -measure_of_setting[column].nunique(),  # The more values it has, the better.
        )

    return min(swept, key=drawbacks)


def _one_row_per_instance(
    finals: pd.DataFrame, swept: list[str], instances: list[str]
) -> pd.DataFrame:
    """Return the final values averaged over the seeds, with the instance's number as ``seed``.

    Whatever then draws a mean and range over seeds draws them over the instances.
    """
    runs = finals.groupby([*swept, "measure", "algorithm"], sort=False)
    means = runs[["value"]].mean().reset_index()
    means["seed"] = means.groupby(instances).ngroup()
    return means


def _note_on_instances(means: pd.DataFrame, panel_columns: list[str]) -> str:
    """Return the legend's note on how many instances a panel averages. ``seed`` numbers them."""
    instance_count = means["seed"].nunique()
    if panel_columns and means.groupby(panel_columns)["seed"].nunique().min() < instance_count:
        return f"Mean and range over those of the {instance_count} instances that share a measure"
    return f"Mean and range over {instance_count} instances"


def plot_algorithms(
    axes: Axes,
    x_axis: XAxis,
    finals: pd.DataFrame,
    styles: Mapping[str, AlgorithmStyle],
    x_is_instance: bool,
) -> None:
    """Draw the mean and range of each algorithm's final values, at each position on the x axis."""
    algorithm_count = finals["algorithm"].nunique()
    for number, (algorithm, rows) in enumerate(finals.groupby("algorithm", sort=False)):
        style = styles[str(algorithm)]
        x = x_axis.positions
        values = rows.pivot(index=x_axis.column, columns="seed", values="value").reindex(x.index)
        if x_axis.is_numeric and not x_is_instance:
            plot_mean_and_range(axes, x, values, style)
            continue

        # Texts and instances have no order, so each gets a point and a bar that no line joins.
        if not x_axis.is_numeric:
            x = pd.Series(x_axis.beside(number, algorithm_count))
        means = values.mean(axis=1)
        axes.vlines(x, values.min(axis=1), values.max(axis=1), color=style.color, alpha=0.4)
        axes.plot(x, means, **style.line_properties(linestyle=""))
        if x_is_instance:
            # This line has a marker in the legend, and none in the panel.
            axes.axhline(means.mean(), **style.line_properties(markevery=[]))


def _plot_upper_bounds(
    axes: Axes, x_axis: XAxis, finals: pd.DataFrame, summary: pd.DataFrame
) -> None:
    """Mark the proven upper bound at each position, if all have one and it is near the values."""
    upper_bounds = summary.groupby(x_axis.column)["bound"].mean()[x_axis.positions.index]
    if (upper_bounds < MAX_BOUND_RATIO * finals["value"].max()).all():
        axes.plot(
            x_axis.positions, upper_bounds, "_", color="0.2", markersize=12, label="Proven bound"
        )
