"""The figure of a sweep over `budget`: what each further outlay buys."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from weaksub.pipeline.plots.sweep import plot_algorithms
from weaksub.pipeline.plots.sweep_axis import set_up_x_axis
from weaksub.pipeline.plots.sweep_ratios import MAX_PANELS
from weaksub.plotting import AlgorithmStyle, Panels, add_heading, add_legend, at_setting, read_table
from weaksub.plotting.curves import fit_y_label
from weaksub.plotting.results import read_results
from weaksub.plotting.text import capitalize


def draw(
    trace: str,
    summary: str,
    ties: str,
    swept: list[str],
    styles: Mapping[str, AlgorithmStyle],
    evaluation: str | None = None,
) -> Figure:
    """Return the first held-out measure against the budget, or the value if there is none.

    `weaksub.plotting` describes the arguments.
    """
    results = read_results(trace, summary, ties, swept)
    finals = results.trace.groupby([*swept, "algorithm", "seed"], sort=False).tail(1)
    finals = finals.merge(results.summary[[*swept, "measure"]].drop_duplicates(), on=swept)
    if evaluation:
        scores = read_table(evaluation, "value")
        scores = scores[scores["algorithm"].isin(list(styles))]
        if not scores.empty:
            finals = scores.groupby([*swept, "algorithm", "seed"], sort=False).head(1)

    panels = Panels(finals, [column for column in swept if column != "budget"], MAX_PANELS)
    figure, all_axes = panels.subplots()
    for axes, setting in zip(all_axes, panels.settings, strict=True):
        shown = at_setting(finals, setting)
        x_axis = set_up_x_axis(axes, shown, "budget", None)
        plot_algorithms(axes, x_axis, shown, styles, x_is_instance=False)
        measure = shown["measure"].iloc[0]
        if measure.startswith("test_"):
            measure = f"held-out {measure.removeprefix('test_').replace('r2', 'R²')}"
        axes.set_ylabel(fit_y_label(axes, capitalize(measure)))
    add_legend(figure, "Mean and range over seeds")
    add_heading(figure, results.summary, panels.remark)
    return figure
