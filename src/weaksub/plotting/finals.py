"""A panel that sets the algorithms' final values under each other, on a magnified axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import CARETLEFT
from matplotlib.ticker import MaxNLocator

from weaksub.arrays import Floats
from weaksub.plotting.page import SMALL, characters_in
from weaksub.plotting.text import shorten

MAX_TICKS_DRAWN = 50  # Of more runs or instances, evenly spaced ones are drawn.
# A row is left off the scale if its gap to the rows above is this many times their whole span.
FAR_BELOW = 3
MARGIN = 0.08


@dataclass(frozen=True)
class Final:
    """One row of the panel: a mean, with the values behind it and perhaps its interval."""

    label: str
    values: Floats
    color: str
    marker: str
    interval: tuple[float, float] | None = None


def plot_finals(axes: Axes, rows: Sequence[Final]) -> None:
    """Draw a marker at each row's mean and a tick at each value, and print the mean beside it."""
    rows = sorted(rows, key=lambda row: -row.values.mean())
    means = [float(row.values.mean()) for row in rows]
    on_scale = rows[: _count_on_scale(rows)]
    ends = np.concatenate([[*row.values, *(row.interval or ())] for row in on_scale])
    margin = MARGIN * (np.ptp(ends) or abs(ends[0]) or 1)
    left = ends.min() - margin
    axes.set_xlim(left, ends.max() + margin)

    for position, row in enumerate(rows):
        if position >= len(on_scale):  # An arrow points to where it lies.
            axes.plot(left, position, marker=CARETLEFT, ms=6, color=row.color, clip_on=False)
            continue
        if len(row.values) > 1:
            stride = max(len(row.values) // MAX_TICKS_DRAWN, 1)
            ticks = np.sort(row.values)[::stride]
            axes.plot(ticks, np.full(len(ticks), position), "|", color=row.color, alpha=0.5)
        if row.interval:
            axes.plot(row.interval, [position, position], color=row.color)
        axes.plot(means[position], position, marker=row.marker, color=row.color, ms=5.5)

    label_length = characters_in(0.42 * axes.figure.bbox.width / axes.figure.dpi, SMALL)
    axes.set_yticks(range(len(rows)), [shorten(row.label, label_length) for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(3))
    numbers = axes.secondary_yaxis("right")
    numbers.set_yticks(range(len(rows)), _distinct_texts(means))
    numbers.tick_params(length=0)
    numbers.spines["right"].set_visible(False)


def _count_on_scale(rows: Sequence[Final]) -> int:
    """Return how many of the rows, which are in falling order, the axis is to cover."""
    for count in range(max(2, len(rows) - 2), len(rows)):
        above = np.concatenate([row.values for row in rows[:count]])
        gap = above.min() - max(row.values.max() for row in rows[count:])
        if gap > FAR_BELOW * np.ptp(above) > 0:
            return count
    return len(rows)


def _distinct_texts(numbers: list[float]) -> list[str]:
    """Return the numbers with the fewest digits, from 4 to 7, that tell different ones apart."""
    largest = max(map(abs, numbers))
    if not 1e-3 < largest < 1e9:
        return [f"{number:.4g}" for number in numbers]
    whole_digits = int(np.floor(np.log10(largest))) + 1
    texts = [
        [f"{number:,.{max(digits - whole_digits, 0)}f}" for number in numbers]
        for digits in range(4, 8)
    ]
    return max(texts, key=lambda candidate: len(set(candidate)))
