"""The superpixels that each algorithm chose to explain a photo's label: figure 7 of the paper.

*Superpixels* are the small regions into which the photo is cut, and they are the elements. A set's
value is the probability that the network gives the label when it sees only those regions.

The figure's top row shows the photo, its superpixels and the network's likeliest labels. Below,
each algorithm gets a panel with what its median run leaves visible.
"""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from skimage.segmentation import find_boundaries

from weaksub import Solution
from weaksub.matroids import Uniform
from weaksub.objectives import Objective
from weaksub.plotting import (
    AlgorithmStyle,
    add_heading,
    at_setting,
    median_runs,
    read_table,
    shorten,
    wrap,
)
from weaksub.plotting.page import SMALL, characters_in, figure_width, height_of_lines
from weaksub.problems import load

PANELS_PER_ROW = 3
TITLE_SIZE = "small"
# A panel outlines a few of a run's superpixels that reach this share of its final probability.
OUTLINED_SHARE = 0.95
WHITE = np.uint8(255)
YELLOW = np.array([255, 220, 0], np.uint8)

# Sizes in inches.
FIGURE_WIDTH = 8.4
MIN_PANEL_WIDTH = 1.6
# A panel's height follows the photo's, but only between these multiples of its width.
MIN_ASPECT_RATIO = 0.5
MAX_ASPECT_RATIO = 1.5


@dataclass(frozen=True)
class Photo:
    """The photo as the network sees it, cut into superpixels.

    Attributes
    ----------
    pixels : ndarray of shape (height, width, 3)
        The RGB values, from 0 to 255.
    superpixels : ndarray of shape (height, width)
        The number of the superpixel that each pixel belongs to.
    hidden_grey : int
        The grey that replaces the superpixels that are not chosen.
    aspect_ratio : float
        The original photo's height divided by its width, to which a panel stretches the pixels.
    """

    pixels: NDArray[np.uint8]
    superpixels: NDArray[np.intp]
    hidden_grey: int
    aspect_ratio: float


def draw(
    trace: str, instance: str, setting: dict[str, str], styles: Mapping[str, AlgorithmStyle]
) -> Figure:
    """Return the figure for one setting. `weaksub.plotting` describes the arguments."""
    prepared = load(Path(instance))
    arguments = prepared.objective.arguments
    photo = Photo(
        pixels=arguments["image"],
        superpixels=arguments["segments"],
        hidden_grey=arguments["hidden"],
        aspect_ratio=prepared.extras["aspect"],
    )
    objective = prepared.objective.build()
    rows = at_setting(read_table(trace, "value"), setting)
    runs = median_runs(rows, styles)

    width = figure_width(FIGURE_WIDTH)
    per_row = PANELS_PER_ROW if width >= PANELS_PER_ROW * MIN_PANEL_WIDTH else 2
    row_count = math.ceil((3 + len(runs)) / per_row)
    panel_height = (
        width / per_row * min(max(photo.aspect_ratio, MIN_ASPECT_RATIO), MAX_ASPECT_RATIO)
    )
    height = row_count * (panel_height + height_of_lines(3.6)) + height_of_lines(5)
    figure = Figure(figsize=(width, height))
    line_length = characters_in(width / per_row, SMALL)

    photo_axes, superpixel_axes, label_axes = (
        figure.add_subplot(row_count, per_row, position) for position in (1, 2, 3)
    )
    _show(photo_axes, photo.pixels, photo.aspect_ratio, "The photo")
    title = f"Its {photo.superpixels.max() + 1} superpixels"
    _show(superpixel_axes, _with_all_borders(photo), photo.aspect_ratio, title)
    _plot_top_labels(label_axes, prepared.extras["top"])

    for position, run in enumerate(runs, start=1):
        chosen = run.rows["element"].to_numpy()
        probability = run.rows["value"].iloc[-1]
        outlined = _small_subset_reaching(objective, chosen, OUTLINED_SHARE * probability)
        lines = [
            styles[run.algorithm].label,
            run.description,
            f"Probability {probability:.3g}",
            f"{len(outlined.elements)} outlined alone: {outlined.value:.3g}",
        ]
        title = "\n".join(wrap(line, line_length) for line in lines)
        axes = figure.add_subplot(row_count, per_row, 3 + position)
        _show(axes, _with_only(photo, chosen, outlined), photo.aspect_ratio, title)
    key = (
        "The network sees only the superpixels that an algorithm chose. The outline marks the few "
        f"of them that alone reach {OUTLINED_SHARE:.0%} of that probability, or more."
    )
    figure.supxlabel(textwrap.fill(key, characters_in(width, SMALL)), size="small")
    add_heading(figure, rows, prepared.measure, setting)
    return figure


def _show(axes: Axes, pixels: NDArray[np.uint8], aspect_ratio: float, title: str) -> None:
    """Show the pixels under a title, stretched to the given ratio of height to width."""
    axes.imshow(pixels, extent=(0, 1, 0, aspect_ratio))
    axes.set_title(title, size=TITLE_SIZE)
    axes.set_axis_off()


def _with_all_borders(photo: Photo) -> NDArray[np.uint8]:
    """Return the photo's pixels, with a white border around every superpixel."""
    is_border = find_boundaries(photo.superpixels, mode="inner")
    return np.where(is_border[..., None], WHITE, photo.pixels)


def _with_only(photo: Photo, chosen: NDArray[np.intp], outlined: Solution) -> NDArray[np.uint8]:
    """Return the pixels with all but the `chosen` superpixels hidden, and `outlined` in yellow."""
    is_visible = np.isin(photo.superpixels, chosen)
    pixels = np.where(is_visible[..., None], photo.pixels, np.uint8(photo.hidden_grey))
    # The other superpixels all become region 0, so that no line is drawn between them.
    is_outlined = np.isin(photo.superpixels, outlined.elements)
    regions = np.where(is_outlined, photo.superpixels + 1, 0)
    pixels[find_boundaries(regions, mode="thick")] = YELLOW
    return pixels


def _small_subset_reaching(
    objective: Objective, chosen: NDArray[np.intp], target: float
) -> Solution:
    """Return a subset of `chosen` that is grown greedily until its value reaches `target`."""
    subset = Solution(objective, Uniform(objective.n, len(chosen)))
    candidates = np.sort(chosen)
    while len(candidates) > 0 and subset.value < target:
        best = subset.leaders(candidates)[0]  # The leaders are the candidates that gain the most.
        subset.add(best)
        candidates = candidates[candidates != best]
    return subset


def _plot_top_labels(axes: Axes, top_labels: list[tuple[str, float]]) -> None:
    """Draw a bar for each (label, probability), from the top down, with its text above it."""
    for position, (label, probability) in enumerate(top_labels):
        axes.barh(position + 0.3, probability, height=0.25, color="0.35")
        axes.text(0.01, position + 0.1, f"{shorten(label, 28)}  {probability:.2g}", size="small")
    axes.set(xlim=(0, 1), ylim=(len(top_labels) - 0.4, -0.5), yticks=[], xlabel="Probability")
    axes.set_title("The network's top labels", size=TITLE_SIZE)
    axes.grid(visible=False)
