"""Draw the value after each step of the algorithms' runs, as a mean with its range.

A *run* is one algorithm with one seed. A *setting* is one point of an experiment's sweep.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from weaksub.names import listing
from weaksub.plotting.finals import Final
from weaksub.plotting.page import characters_in
from weaksub.plotting.results import read_results
from weaksub.plotting.styles import BOUND_DOTS, OPTIMUM_DASHES, AlgorithmStyle, LineStyle
from weaksub.plotting.tables import at_setting, values_by_step
from weaksub.plotting.text import capitalize, wrap

MARKERS_PER_CURVE = 12  # A long curve gets about so many, and not one at every step.
Y_LABEL_CHARACTERS = 38
# An upper bound is drawn only below this multiple of the best value. Higher up, it would stretch
# the axis until the curves look flat.
MAX_BOUND_RATIO = 2
# Bands are left out if together they would cover more than this share of a panel's height.
MAX_BAND_SHARE = 0.5
OVERPRINT = 0.015  # Two levels that are closer than this share of the height look like one.


def plot_mean_and_range(
    axes: Axes, x: ArrayLike, values: ArrayLike, style: AlgorithmStyle, **changes: Any
) -> None:
    """Draw the mean of an algorithm's runs as a line, in a band from the lowest to the highest.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The panel to draw in.
    x : array-like of shape (points,)
        The positions along the x axis.
    values : array-like of shape (points, runs)
        Each run's value at each position, or NaN where it has none. A single run gets no band.
    style : AlgorithmStyle
        The algorithm's style.
    **changes
        Properties of the Matplotlib line to add or replace, such as ``markevery=5``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from weaksub.plotting import AlgorithmStyle, plot_mean_and_range
    >>> axes = Figure().subplots()
    >>> style = AlgorithmStyle("RRG", randomized=True, color="red")
    >>> plot_mean_and_range(axes, [1, 2], [[1.0, 3.0], [4.0, 6.0]], style)
    >>> axes.lines[0].get_ydata().tolist()
    [2.0, 5.0]
    """
    line = style.line_properties(**changes)
    values = np.asarray(values)
    if values.shape[1] > 1:
        lowest = np.nanmin(values, axis=1)
        highest = np.nanmax(values, axis=1)
        axes.fill_between(x, lowest, highest, color=line["color"], alpha=0.16, linewidth=0)
    axes.plot(x, np.nanmean(values, axis=1), **line)


class Curves:
    r"""An experiment's curves of the value against the step, ready to be drawn in any panel.

    The parameters are those of the same names that a figure's ``draw`` can ask for. Where greedy
    meets ties, its paths through them count as its runs. Where the objective is the logarithm of
    what matters, the curves show that quantity itself, unless it is huge.

    Parameters
    ----------
    trace, summary, ties : str
        The paths of the experiment's tables.
    swept : list of str
        The swept columns.
    steps : str
        The label of the x axis.
    styles : mapping of str to AlgorithmStyle
        The style of each algorithm.

    Attributes
    ----------
    summary : pandas.DataFrame
        The summary's rows, to pass to `Panels` and `add_heading`.
    notes : list of str
        What the bands range over, to pass to `add_legend`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from matplotlib.figure import Figure
    >>> from weaksub.plotting import AlgorithmStyle, Curves
    >>> tables = {
    ...     "trace": "experiment,algorithm,seed,step,value\ne,rrg,0,1,2\ne,rrg,1,1,4\n",
    ...     "summary": "experiment,algorithm,runs,measure,logarithm_of,ground_truth,bound\n"
    ...     "e,rrg,2,coverage,,,\n",
    ...     "ties": "algorithm,path,step,value,paths\n",
    ... }
    >>> styles = {"rrg": AlgorithmStyle("RRG", randomized=True, color="red")}
    >>> with TemporaryDirectory() as folder:
    ...     paths = {name: f"{folder}/{name}.csv" for name in tables}
    ...     for name, text in tables.items():
    ...         _ = Path(paths[name]).write_text(text)
    ...     curves = Curves(**paths, swept=[], steps="sites chosen", styles=styles)
    >>> axes = Figure().subplots()
    >>> curves.plot(axes, setting={})
    >>> axes.get_ylabel(), axes.lines[0].get_ydata().tolist(), curves.notes
    ('Coverage', [3.0], ['Mean and range over 2 seeds'])
    """

    def __init__(
        self,
        trace: str,
        summary: str,
        ties: str,
        swept: list[str],
        steps: str,
        styles: Mapping[str, AlgorithmStyle],
    ) -> None:
        results = read_results(trace, summary, ties, swept)
        self._trace = results.trace
        self._steps = steps
        self._styles = styles
        self.summary = results.summary
        self._has_bands = _band_share(results.trace, swept) <= MAX_BAND_SHARE
        notes = [
            _note_on_seeds(results.summary, styles, self._has_bands),
            results.note_on_ties(),
            _note_on_order(results.summary, styles),
        ]
        self.notes = [note for note in notes if note]

    def plot(self, axes: Axes, setting: Mapping[str, str]) -> None:
        """Draw every algorithm's curve at one setting, and label both axes.

        The ground truth and a proven upper bound, if known, are drawn as horizontal lines.

        Parameters
        ----------
        axes : matplotlib.axes.Axes
            The panel to draw in.
        setting : mapping of str to str
            A value for each swept column.
        """
        trace = at_setting(self._trace, setting)
        # The columns that are read below are the same in the rows of all algorithms.
        summary_row = at_setting(self.summary, setting).iloc[0]

        _plot_algorithms(axes, trace, self._styles, self._has_bands)
        levels = self._levels(trace, summary_row)
        heights = [value for value, _ in levels.values()]
        if len(heights) == 2 and np.ptp(heights) < OVERPRINT * np.ptp([*heights, *trace["value"]]):
            levels = {" ≈ ".join(levels): levels["Ground truth"]}
        for label, (value, linestyle) in levels.items():
            axes.axhline(value, color="black", lw=1, linestyle=linestyle, label=label, zorder=1)

        whole_numbers = MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        axes.xaxis.set_major_locator(whole_numbers)
        axes.set_xlabel(capitalize(self._steps))
        axes.set_ylabel(fit_y_label(axes, capitalize(summary_row["measure"])))

    def finals(self, setting: Mapping[str, str]) -> list[Final]:
        """Return each algorithm's final values, the ground truth and the bound.

        Parameters
        ----------
        setting : mapping of str to str
            A value for each swept column.

        Returns
        -------
        list
            A record for each, with its ``label`` and its ``values``.
        """
        trace = at_setting(self._trace, setting)
        finals = []
        for algorithm in trace["algorithm"].unique():
            style = self._styles[algorithm]
            values = values_by_step(trace, algorithm).to_numpy()[-1]
            finals.append(Final(style.label, values, style.color, style.marker))
        levels = self._levels(trace, at_setting(self.summary, setting).iloc[0])
        for label, (value, _) in levels.items():
            finals.append(Final(label, np.array([value]), "black", "|"))
        return finals

    def _levels(
        self, trace: pd.DataFrame, summary_row: "pd.Series[Any]"
    ) -> dict[str, tuple[float, LineStyle]]:
        """Return the ground truth, and the optimum or its bound, each with its dashes."""
        levels: dict[str, tuple[float, LineStyle]] = {}
        if pd.notna(summary_row["ground_truth"]):
            levels["Ground truth"] = (summary_row["ground_truth"], "-")
        if any(self._styles[algorithm].is_optimum for algorithm in trace["algorithm"].unique()):
            return levels  # That algorithm's line shows the optimum.
        upper_bound = float(summary_row["bound"])  # NaN, if there is none, fails the next test.
        if 0 < upper_bound < MAX_BOUND_RATIO * trace["value"].max():
            if summary_row["share_of_optimum"] != "":
                levels["Optimum"] = (upper_bound, OPTIMUM_DASHES)
            else:
                levels["Proven bound"] = (upper_bound, BOUND_DOTS)
        return levels


def fit_y_label(axes: Axes, text: str) -> str:
    """Return the text in lines that are no longer than the panel is high."""
    inches = axes.bbox.height / axes.figure.dpi
    return wrap(text, min(characters_in(inches), Y_LABEL_CHARACTERS))


def _plot_algorithms(
    axes: Axes, trace: pd.DataFrame, styles: Mapping[str, AlgorithmStyle], has_bands: bool
) -> None:
    """Draw the curve of each algorithm in one setting's rows of the trace."""
    algorithms = trace["algorithm"].unique()
    for position, algorithm in enumerate(algorithms):
        values = values_by_step(trace, algorithm)
        style = styles[algorithm]
        if style.is_optimum:
            axes.axhline(values.to_numpy()[-1, 0], **style.line_properties(marker="", lw=1))
            continue
        # Curves often coincide, so each starts its markers at a different step.
        marker_spacing = max(len(values) // MARKERS_PER_CURVE, 1)
        first_marker = position * marker_spacing // len(algorithms)
        changes: dict[str, Any] = {"markevery": (first_marker, marker_spacing)}
        if style.order == "afterwards":  # Its curve is nearly greedy's, which must show on top.
            changes |= {"zorder": 1.5, "linewidth": 2.6, "alpha": 0.55}
        shown = values if has_bands else values.mean(axis=1).to_frame()
        plot_mean_and_range(axes, values.index, shown, style, **changes)


def _band_share(trace: pd.DataFrame, swept: list[str]) -> float:
    """Return the share of a panel's height that its bands take together, in the mean panel."""
    setting = ["experiment", *swept]
    at_step = trace.groupby([*setting, "algorithm", "step"])["value"]
    band_heights = (at_step.max() - at_step.min()).groupby([*setting, "algorithm"]).mean()
    in_panel = trace.groupby(setting)["value"]
    heights = in_panel.max() - in_panel.min().clip(upper=0)
    return float((band_heights.groupby(setting).sum() / heights).fillna(0).mean())


def _note_on_order(summary: pd.DataFrame, styles: Mapping[str, AlgorithmStyle]) -> str:
    """Return a legend's note on the curves that do not show how their algorithm went."""
    curves = [styles[name] for name in summary["algorithm"].unique() if not styles[name].is_optimum]
    labels = [style.label for style in curves if style.order == "afterwards"]
    return f"{listing(labels, 3)}: the final set, in greedy order" if labels else ""


def _note_on_seeds(
    summary: pd.DataFrame, styles: Mapping[str, AlgorithmStyle], has_bands: bool
) -> str:
    """Return a legend's note on how many seeds the bands cover, or "" if there is only one.

    The note also names each randomized algorithm that ran with fewer seeds.
    """
    run_counts = dict(zip(summary["algorithm"], map(int, summary["runs"]), strict=True))
    seed_count = max(run_counts.values())
    if seed_count == 1:
        return ""
    note = f"{'Mean and range' if has_bands else 'Mean'} over {seed_count} seeds"
    exceptions = [
        f"{styles[algorithm].label}: {run_count}"
        for algorithm, run_count in run_counts.items()
        if run_count < seed_count and styles[algorithm].randomized
    ]
    if exceptions:
        note += f" ({', '.join(exceptions)})"
    return note
