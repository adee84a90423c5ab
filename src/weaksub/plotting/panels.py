"""Lay out a figure with a panel for each setting of a sweep.

A *setting* is a value for each swept column, such as ``{"alpha": "0.5", "noise": "1"}``.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from weaksub.plotting.page import characters_in, current_page, figure_width, height_of_lines
from weaksub.plotting.text import wrap
from weaksub.plotting.titles import panel_titles

T = TypeVar("T")

MAX_PANELS = 9
MAX_COLUMNS = 6
ASPECT_RATIO = 0.62  # The height of a panel's inside over the panel's width.
MIN_SHARE_OF_WIDTH = 0.7  # Panels are stacked if they would get less of their natural width.
STACKED_HEIGHT = 0.8  # They then keep this share of their height.

# Sizes in inches.
SINGLE_PANEL_WIDTH = 5.4
PANEL_WIDTH = 3.1
MIN_PANEL_WIDTH = 1.6
PANEL_HEIGHTS = (1.5, 3.2)  # The least and the most.


class Panels:
    """The settings that a figure has room for, each of which gets a panel.

    Parameters
    ----------
    rows : pandas.DataFrame
        A table from `read_table`.
    columns : list of str
        Each combination of values in these columns is a setting. With no columns there is a single
        panel, without a title.
    max_panels : int, default=9
        Of more settings, so many are chosen at even distances from the first to the last.

    Attributes
    ----------
    settings : list of dict of str to str
        The setting of each panel, in the table's order. `at_setting` picks its rows.
    titles : list of str
        The title of each panel. Long titles keep only what differs among the panels.
    remark : str
        For `add_heading`: such as ``"9 of 20 settings"``, or empty if all settings are shown.

    Examples
    --------
    >>> import pandas as pd
    >>> from weaksub.plotting import Panels
    >>> panels = Panels(pd.DataFrame({"noise": ["1", "2", "3"]}), ["noise"], max_panels=2)
    >>> panels.settings, panels.remark
    ([{'noise': '1'}, {'noise': '3'}], '2 of 3 settings')
    >>> figure, all_axes = panels.subplots()
    >>> [axes.get_title() for axes in all_axes]
    ['noise = 1', 'noise = 3']
    """

    def __init__(
        self, rows: pd.DataFrame, columns: list[str], max_panels: int = MAX_PANELS
    ) -> None:
        combinations = list(dict.fromkeys(tuple(values) for values in rows[columns].to_numpy()))
        shown = evenly_spaced(combinations, max_panels)
        self.settings: list[dict[str, str]] = [
            dict(zip(columns, values, strict=True)) for values in shown
        ]
        self.titles = panel_titles(self.settings)
        self.remark = ""
        if len(shown) < len(combinations):
            self.remark = f"{len(shown)} of {len(combinations):,} settings"

    def subplots(self) -> tuple[Figure, list[Axes]]:
        """Make a figure with a grid of empty, titled panels.

        Returns
        -------
        figure : matplotlib.figure.Figure
            A new figure, with room for a heading and a legend.
        all_axes : list of matplotlib.axes.Axes
            The panel of each of the `settings`.
        """
        column_count = self._column_count()
        row_count = math.ceil(len(self.settings) / column_count)
        is_single = len(self.settings) == 1
        width = figure_width(SINGLE_PANEL_WIDTH if is_single else PANEL_WIDTH * column_count)
        panel_width = width / column_count
        panel_height = np.clip(ASPECT_RATIO * panel_width, *PANEL_HEIGHTS) + height_of_lines(4)
        figure = Figure(figsize=(width, panel_height * row_count + height_of_lines(5)))

        all_axes = []
        for position, title in enumerate(self.titles, start=1):
            axes = figure.add_subplot(row_count, column_count, position)
            lines = [wrap(line, characters_in(0.9 * panel_width)) for line in title.splitlines()]
            axes.set_title("\n".join(lines))
            all_axes.append(axes)
        return figure, all_axes

    def _column_count(self) -> int:
        """Return how many panels stand side by side. In a grid, the last setting runs across."""
        panel_count = len(self.settings)
        most = MAX_COLUMNS
        if page_width := current_page().width:
            most = max(int(page_width / MIN_PANEL_WIDTH), 1)
        columns = list(self.settings[0])
        if len(columns) > 1 and not self.remark:
            last_values = len({setting[columns[-1]] for setting in self.settings})
            if 1 < last_values <= most:
                return last_values
        if not page_width and panel_count <= 9:
            most = 3
        # Of the grids with the fewest rows, take the narrowest: a square, for four panels.
        return math.ceil(panel_count / math.ceil(panel_count / most))


def panel_grid(widths: Sequence[float], heights: Sequence[float]) -> tuple[Figure, NDArray[Any]]:
    """Return a figure, and its panels in rows of these heights and columns of these widths.

    On a page that is much narrower than the widths, the panels of a row stand under each other.
    """
    width = figure_width(sum(widths))
    shape = (len(heights), len(widths))
    if width < MIN_SHARE_OF_WIDTH * sum(widths):
        heights = [STACKED_HEIGHT * height for height in heights for _ in widths]
        widths = [width]
    figure = Figure(figsize=(width, sum(heights) + height_of_lines(6)))
    grid = figure.subplots(
        len(heights), len(widths), squeeze=False, height_ratios=heights, width_ratios=widths
    )
    return figure, grid.reshape(shape)


def evenly_spaced(items: Sequence[T], max_count: int) -> list[T]:
    """Return all the items, or `max_count` of them at even distances from the first to the last."""
    positions = np.linspace(0, len(items) - 1, min(len(items), max_count))
    return [items[round(position)] for position in positions]
