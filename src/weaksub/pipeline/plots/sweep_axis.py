"""The x axis of a sweep's figure, on which the values of one swept column lie."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from weaksub.arrays import Floats
from weaksub.plotting import wrap
from weaksub.plotting.page import characters_in
from weaksub.plotting.panels import evenly_spaced
from weaksub.plotting.titles import column_title

MAX_TEXT_TICKS = 8
MAX_VALUE_TICKS = 5  # A logarithmic axis of so few values has a tick at each.
MIN_TICK_CHARACTERS = 10
DODGE_WIDTH = 0.4  # On an axis of text, the algorithms stand side by side within this width.
MIN_LOGARITHMIC_SPAN = 30  # the least ratio of the largest x to the smallest on a logarithmic axis
NUMERIC_DODGE = 0.06  # On an axis of numbers, they share this fraction of its length.


@dataclass(frozen=True)
class XAxis:
    """Where the values of a swept column lie along one panel's x axis.

    Attributes
    ----------
    column : str
        The swept column.
    positions : pandas.Series
        The positions from left to right, indexed by the column's values as text.
    is_numeric : bool
        Whether the values are two or more numbers, which a line can join.
    """

    column: str
    positions: "pd.Series[float]"
    is_numeric: bool

    def beside(self, number: int, count: int, is_logarithmic: bool = False) -> Floats:
        """Return the positions for one of `count` algorithms, moved so that their bars show."""
        x = np.asarray(self.positions, dtype=float)
        share = (number + 0.5) / count - 0.5
        if not self.is_numeric:
            return x + DODGE_WIDTH * share
        if is_logarithmic:
            return x * (x.max() / x.min()) ** (NUMERIC_DODGE * share)
        return x + float(np.ptp(x)) * NUMERIC_DODGE * share


def set_up_x_axis(
    axes: Axes, finals: pd.DataFrame, column: str, log_x: bool | None = None
) -> XAxis:
    """Give the x axis a label, scale and ticks for the column's values, and return their places."""
    line_length = characters_in(axes.bbox.width / axes.figure.dpi)
    axes.set_xlabel(wrap(column_title(column), line_length))

    texts = list(finals[column].unique())
    numbers = pd.to_numeric(pd.Series(texts, index=texts), errors="coerce").sort_values()
    # A single number makes no line, so it is shown as a text is.
    if len(texts) == 1 or not np.isfinite(numbers).all():
        ticks = evenly_spaced(range(len(texts)), MAX_TEXT_TICKS)
        label_width = max(line_length // len(ticks), MIN_TICK_CHARACTERS)
        axes.set_xticks(ticks, [wrap(texts[tick], label_width) for tick in ticks])
        if max(map(len, texts)) > line_length / len(ticks):
            axes.tick_params(axis="x", labelrotation=30)
        axes.set_xlim(-0.5, len(texts) - 0.5)
        positions = pd.Series(np.arange(len(texts), dtype=float), index=texts)
        return XAxis(column, positions, is_numeric=False)

    if log_x is None:
        log_x = _suits_logarithmic_axis(numbers)
    if log_x and numbers.min() > 0:
        axes.set_xscale("log")
        if len(numbers) <= MAX_VALUE_TICKS:
            axes.set_xticks(numbers.to_numpy())
        elif numbers.max() < 100 * numbers.min():  # The axis may hold only one power of ten.
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    elif (numbers % 1 == 0).all():
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    return XAxis(column, numbers, is_numeric=True)


def _suits_logarithmic_axis(numbers: "pd.Series[float]") -> bool:
    """Return whether the numbers are positive, far apart, and crowded on a linear axis."""
    is_wide = numbers.max() >= MIN_LOGARITHMIC_SPAN * numbers.min()
    half_lie_in_first_quarter = numbers.median() < numbers.max() / 4
    return numbers.min() > 0 and is_wide and half_lie_in_first_quarter
