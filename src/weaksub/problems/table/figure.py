"""The main figure of an experiment that selects features from a user's table.

Each setting of a sweep gets a row of panels:

1. How well the best set known fits, as its features are added one by one.
2. The best set's features by name, each with its gain in that fit.
3. The targets that the set predicts worst. This panel appears only with several targets or none.
4. Each algorithm's value after each step. This panel appears only if there are several algorithms.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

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
from weaksub.selection.answer import (
    SEPARATION,
    format_coefficient_range,
    format_share,
    separation_warning,
)

MAX_SETTINGS = 4
MAX_FEATURES_NAMED = 60
MAX_TARGETS_NAMED = 12
TITLE_CHARACTERS = 52
# A model that separates its training rows can fit held-out rows far worse than no model does. The
# axis stops here, so that such a score does not flatten the other curves.
LOWEST_FIT_SHOWN = -0.5
# The axis of the gains is so many times the longest bar, which leaves room for the bars' texts.
GAIN_AXIS_STRETCH = 1.25

# Sizes in inches.
PANEL_WIDTH = 4
FEATURES_PANEL_WIDTH = 6
MIN_ROW_HEIGHT = 3.2
BAR_HEIGHT = 0.19
TITLE_AND_AXIS_HEIGHT = 0.8

# The line for each value of the column ``rows`` in sizes.csv, which says where a fit was scored.
FIT_LINES: dict[str, dict[str, Any]] = {
    "training": {"label": "Training rows", "color": "0.45", "marker": "o", "mfc": "none"},
    "held out": {"label": "Held-out rows", "color": "black", "marker": "o"},
    "tuning": {"label": "The folds that chose the size", "color": "#0072B2", "linestyle": ":"},
}


def draw(
    trace: str,
    summary: str,
    ties: str,
    selection: str,
    sizes: str,
    targets: str,
    swept: list[str],
    steps: str,
    styles: Mapping[str, AlgorithmStyle],
) -> Figure:
    """Return the figure.

    `selection` is the path of ``selection.csv``, which has a row for each feature of the best set.
    `sizes` is the path of ``sizes.csv``, which has the fit of that set's first 1, 2, ... features.
    `targets` is the path of ``targets.csv``, which has the R² of each of several targets.
    `weaksub.plotting` describes the other arguments.
    """
    curves = Curves(trace, summary, ties, swept, steps, styles)
    panels = Panels(curves.summary, swept, MAX_SETTINGS)
    fits = read_table(sizes, "size", "explained")
    features = read_table(
        selection,
        "gain",
        "share",
        "frequency",
        "lowest_coefficient",
        "highest_coefficient",
        "ridge_used",
    )
    target_scores = read_table(targets, "training_r2", "held_out_r2")
    features = features[features["step"] > 0]  # The intercept's row has no step.
    best_sets = [at_setting(features, setting) for setting in panels.settings]

    heights = [_row_height(len(best_set)) for best_set in best_sets]
    compares_algorithms = curves.summary["algorithm"].nunique() > 1
    widths = [PANEL_WIDTH, FEATURES_PANEL_WIDTH]
    if not target_scores.empty:
        widths.append(PANEL_WIDTH)
    if compares_algorithms:
        widths.append(PANEL_WIDTH)
    figure, grid = panel_grid(widths, heights)
    for row, setting in enumerate(panels.settings):
        fit_axes, feature_axes = grid[row, :2]
        best_set = best_sets[row]
        style = styles[best_set["algorithm"].iloc[0]]
        fit = at_setting(fits, setting)
        measure = fit["measure"].iloc[0]
        _plot_fit(fit_axes, fit, ridge=best_set["ridge_used"].iloc[0])
        _plot_features(feature_axes, best_set, style)
        _label_features_panel(feature_axes, best_set, style, measure)
        if panels.titles[row]:
            fit_axes.set_title(f"{panels.titles[row]}\n{fit_axes.get_title()}")
        if not target_scores.empty:
            _plot_worst_targets(grid[row, 2], at_setting(target_scores, setting))
        if compares_algorithms:
            curves.plot(grid[row, -1], setting)
            _show_values_as_shares(grid[row, -1], best_set, measure)
    add_legend(figure, *(curves.notes if compares_algorithms else []))
    # The measure names the target, as in "fall in the residual sum of squares of price".
    measures = curves.summary["measure"].unique()
    remarks = [f"by the {measures[0]}"] if len(measures) == 1 else []
    if panels.remark:
        remarks.append(panels.remark)
    add_heading(figure, curves.summary, ", ".join(remarks))
    return figure


def _row_height(feature_count: int) -> float:
    """Return the inches that a row of panels needs for the bars of so many features."""
    bar_count = min(feature_count, MAX_FEATURES_NAMED)
    return max(MIN_ROW_HEIGHT, BAR_HEIGHT * bar_count + TITLE_AND_AXIS_HEIGHT)


def _plot_fit(axes: Axes, fits: pd.DataFrame, ridge: float) -> None:
    """Draw the fit against the number of features, with the final scores and ridge as the title."""
    title_parts = []
    for scored_on, rows in fits.groupby("rows", sort=False):
        axes.plot(rows["size"], rows["explained"], **FIT_LINES[str(scored_on)])
        if scored_on != "tuning":  # The tuning curve may go on past the size that it chose.
            title_parts.append(f"{scored_on} {rows['explained'].iloc[-1]:.3f}")
    if ridge != 0:
        title_parts.append(f"ridge {ridge:g}")

    axes.set_title(_capitalize(", ".join(title_parts)))
    axes.set(xlabel="Features chosen", ylabel=_capitalize(fits["measure"].iloc[0]))
    whole_numbers = MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    axes.xaxis.set_major_locator(whole_numbers)
    if fits["explained"].min() < LOWEST_FIT_SHOWN:
        axes.set_ylim(LOWEST_FIT_SHOWN, 1.03)


def _plot_features(axes: Axes, best_set: pd.DataFrame, style: AlgorithmStyle) -> None:
    """Draw a bar for each feature, from the top down in the order chosen.

    A bar's length is the column ``share``: the feature's gain, as a share of a perfect fit. That
    number is the bar's label. The coefficients stand in a column of their own, on the right.
    """
    shown = best_set.head(MAX_FEATURES_NAMED)
    features = [feature for _, feature in shown.iterrows()]
    bars = axes.barh(shown["step"], shown["share"], color=style.color, alpha=0.7)
    axes.bar_label(bars, [_gain_text(feature) for feature in features], padding=3, size="small")
    axes.set_yticks(shown["step"], [_feature_name(feature) for feature in features])

    right_end = GAIN_AXIS_STRETCH * shown["share"].max()
    if right_end == 0:  # No feature gains anything.
        right_end = 1
    axes.set(ylim=(len(shown) + 0.6, 0.4), xlim=(0, right_end))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.locator_params(axis="x", nbins=4)
    axes.grid(visible=False)

    details = axes.secondary_yaxis("right")
    details.set_yticks(
        shown["step"], [_details_text(feature) for feature in features], size="small"
    )
    details.tick_params(length=0)
    details.spines["right"].set_visible(False)
    axes.annotate(
        _details_header(shown),
        (1, 1),
        xycoords="axes fraction",
        xytext=(4, 2),
        textcoords="offset points",
        size="small",
    )


def _plot_worst_targets(axes: Axes, scores: pd.DataFrame) -> None:
    """Draw the R² of the worst targets, from the top down. `scores` lists the worst first."""
    has_held_out = scores["held_out_r2"].notna().any()
    column = "held_out_r2" if has_held_out else "training_r2"
    is_chosen = scores["chosen"] == "True"
    predicted = scores[~is_chosen & scores[column].notna()]
    if predicted.empty:  # All the columns were chosen, or this setting has a single target.
        axes.set_axis_off()
        return

    shown = predicted.head(MAX_TARGETS_NAMED)
    positions = range(len(shown))
    lengths = shown[column].clip(lower=LOWEST_FIT_SHOWN)
    axes.barh(positions, lengths, color="0.45", alpha=0.7)
    for position, score in zip(positions, shown[column], strict=True):
        end = (max(score, 0), position)
        axes.annotate(
            f"{score:z.2f}",
            end,
            xytext=(3, 0),
            textcoords="offset points",
            va="center",
            size="small",
        )
    axes.set_yticks(positions, [shorten(label, 24) for label in shown["label"]])
    axes.set(ylim=(len(shown) - 0.4, -0.6), xlim=(min(lengths.min(), 0), 1.15))
    axes.set_xlabel("Held-out R²" if has_held_out else "Training R²")
    axes.grid(visible=False)

    title = "Reconstructed worst" if is_chosen.any() else "Predicted worst"
    if len(shown) < len(predicted):
        title += f": {len(shown)} of {len(predicted):,}"
    axes.set_title(title)


def _show_values_as_shares(axes: Axes, best_set: pd.DataFrame, measure: str) -> None:
    """Relabel an axis of the objective's values in the unit of the bars: that of a perfect fit."""
    axes.set_title("The algorithms on the training rows")
    total_share = best_set["share"].sum()
    if total_share == 0:  # Nothing gains anything, so the unit is unknown.
        return
    perfect_value = best_set["gain"].sum() / total_share
    lowest, highest = axes.get_ylim()
    shares = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(
        lowest / perfect_value, highest / perfect_value
    )
    axes.set_yticks([share * perfect_value for share in shares])
    axes.yaxis.set_major_formatter(PercentFormatter(perfect_value))
    axes.set(ylim=(lowest, highest), ylabel=f"Total gain in {measure}")


def _feature_name(feature: "pd.Series[Any]") -> str:
    """Return a feature's label, with its group in brackets if it has one."""
    name = shorten(feature["label"], 36)
    if feature["group"]:
        name += f" [{shorten(feature['group'], 14)}]"
    return name


def _gain_text(feature: "pd.Series[Any]") -> str:
    """Return the length of a feature's bar as text."""
    return format_share(feature["share"]) if feature["share"] > 0 else "gains nothing"


def _details_header(features: pd.DataFrame) -> str:
    """Return the heading of the texts that `_details_text` gives for these features."""
    has_folds = features["frequency"].notna().any()
    if features["lowest_coefficient"].isna().all():
        return "Folds that\nchose it" if has_folds else ""
    return "Coefficient\n(folds that chose it)" if has_folds else "Coefficient"


def _details_text(feature: "pd.Series[Any]") -> str:
    """Return a feature's coefficients, and how many folds of the cross-validation chose it."""
    if feature["share"] == 0:  # Either number would suggest that it was chosen on merit.
        return ""
    if pd.isna(feature["lowest_coefficient"]):  # A reconstruction reports none.
        return f"{feature['frequency']:.0%}" if pd.notna(feature["frequency"]) else ""
    # A feature has several coefficients if it has several levels, or the target has classes.
    text = format_coefficient_range(feature["lowest_coefficient"], feature["highest_coefficient"])
    if pd.notna(feature["frequency"]):
        text += f" ({feature['frequency']:.0%})"
    return text


def _label_features_panel(
    axes: Axes, best_set: pd.DataFrame, style: AlgorithmStyle, measure: str
) -> None:
    """Write above the bars who found the set and how good it is, and below them what they show."""
    first = best_set.iloc[0]  # The columns that are read here are about the whole set.

    subject = "Best set"
    if len(best_set) > MAX_FEATURES_NAMED:
        subject += f", first {MAX_FEATURES_NAMED} of {len(best_set):,}"
    finder = first.get("found_by", first["algorithm"])
    if finder == first["algorithm"]:
        finder = style.label
    found_by = wrap(f"{subject}: {finder}", TITLE_CHARACTERS)
    certificate = wrap(_capitalize(first["certificate"]), TITLE_CHARACTERS)
    axes.set_title(f"{found_by}\n{certificate}")

    label = f"Own gain in {measure}"
    if first["ridge_used"] != 0:
        label += ", net of the ridge"
    if SEPARATION in first["note"]:
        label += f"\n{wrap(separation_warning(), 56)}"
    axes.set_xlabel(label)


def _capitalize(text: str) -> str:
    """Return the text with a capital first letter. Unlike `str.capitalize`, lower no others."""
    return text[:1].upper() + text[1:]
