"""An axis of ratios to a reference, on which close rivals and a far one can be seen together."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from weaksub.arrays import Floats
from weaksub.plotting.curves import fit_y_label

# The axis is stretched if the farthest ratio is this many times as far from 1 as a typical one.
FAR = 6
MIN_TICK_GAP = 0.1  # As a share of the axis.
MARGIN = 0.05
STRETCHED_NOTE = "Axis stretched near 1"


def set_up_ratio_axis(all_axes: Sequence[Axes], ratios: Floats, ends: Floats) -> bool:
    """Give these panels one y axis for the ratios, which also covers the `ends` of their intervals.

    Return whether the axis is stretched near 1. It is then linear there, and logarithmic in the
    distance from 1 further out.
    """
    ratios = ratios[np.isfinite(ratios)]
    # An interval from two or three instances can be far wider than all that is of interest.
    reach = np.ptp([1, *ratios]) or 0.01
    ends = np.clip(ends[np.isfinite(ends)], min([1, *ratios]) - reach, max([1, *ratios]) + reach)
    limits = np.array([min([1, *ratios, *ends]), max([1, *ratios, *ends])])

    distances = np.abs(ratios - 1)
    distances = distances[distances > 1e-9]
    typical = float(np.median(distances)) if len(distances) > 2 else np.inf
    if len(distances) == 0 or distances.max() < FAR * typical:
        margin = MARGIN * (np.ptp(limits) or 0.1)
        for axes in all_axes:
            axes.set_ylim(limits[0] - margin, limits[1] + margin)
        return False

    unit = max(typical, distances.max() / 1000)

    def forward(ratio: Floats) -> Floats:
        return np.arcsinh((ratio - 1) / unit)

    def inverse(position: Floats) -> Floats:
        return 1 + unit * np.sinh(np.clip(position, -50, 50))

    low, high = forward(limits)
    margin = MARGIN * (high - low)
    ticks = [1.0]
    steps = [step * 10.0**power for step in (1, 5, 2) for power in range(3, -7, -1)]
    for tick in (1 + sign * step for step in steps for sign in (-1, 1)):
        gaps = np.abs(forward(np.array(ticks)) - forward(np.array(tick)))
        is_inside = low - margin <= forward(np.array(tick)) <= high + margin
        if is_inside and gaps.min() > MIN_TICK_GAP * (high - low):
            ticks.append(tick)
    for axes in all_axes:
        axes.set_yscale("function", functions=(forward, inverse))
        axes.set_ylim(*inverse(np.array([low - margin, high + margin])))
        axes.yaxis.set_major_locator(FixedLocator(sorted(ticks)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.7g}"))
        axes.yaxis.set_minor_locator(NullLocator())
    return True


def label_shared_y_axis(axes: Axes, label: str) -> None:
    """Label the y axis of the first panel in a row. The others share its label and its numbers."""
    place = axes.get_subplotspec()
    if place is None or place.is_first_col():
        axes.set_ylabel(fit_y_label(axes, label))
    else:
        axes.tick_params(labelleft=False)
