"""The colour, marker and dashes that identify an algorithm in every figure.

The main algorithms have colours from Okabe and Ito's palette, which colour-blind readers can tell
apart. Markers and dashes tell the algorithms apart in greyscale.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

# As Matplotlib takes it: a name such as "--", or (offset, (dash length, space length, ...)).
LineStyle = str | tuple[float, tuple[float, ...]]


@dataclass(frozen=True)
class AlgorithmStyle:
    """How figures name and draw one algorithm. ``draw`` gets one for each, in ``styles``.

    Parameters
    ----------
    label : str
        The algorithm's name for readers, such as ``"Residual Random Greedy"``.
    randomized : bool
        Whether the algorithm's runs depend on their seed.
    color : str
        A Matplotlib colour.
    marker : str, default="o"
        A Matplotlib marker.
    linestyle : str or tuple, default="-"
        A Matplotlib line style.
    order : str, default="own"
        The order in which the algorithm lists its elements. See `weaksub.algorithm`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from weaksub.plotting import AlgorithmStyle
    >>> style = AlgorithmStyle("Greedy", randomized=False, color="blue", marker="s")
    >>> [line] = Figure().subplots().plot([1, 2], [3, 5], **style.line_properties(linewidth=2))
    >>> line.get_label(), line.get_marker()
    ('Greedy', 's')
    """

    label: str
    randomized: bool
    color: str
    marker: str = "o"
    linestyle: LineStyle = "-"
    order: str = "own"

    @property
    def is_optimum(self) -> bool:
        """Whether the algorithm's final value is the optimum, which is drawn as a level."""
        return self.linestyle == OPTIMUM_DASHES

    def line_properties(self, **changes: Any) -> dict[str, Any]:
        """Return the keyword arguments with which ``Axes.plot`` draws this algorithm.

        Parameters
        ----------
        **changes
            Properties of a Matplotlib line to add or replace, such as ``linestyle=""``.

        Returns
        -------
        dict
            The ``label``, ``color``, ``marker``, ``linestyle`` and ``markerfacecolor``, with the
            changes applied.
        """
        label = self.label
        if label.startswith("_"):  # A legend would skip this label.
            label = f" {label}"
        properties = {
            "label": label,
            "color": self.color,
            "marker": self.marker,
            "linestyle": self.linestyle,
            "markerfacecolor": "none",
        }
        return properties | changes


class _Line(NamedTuple):
    """The part of an algorithm's style that this module chooses."""

    color: str
    marker: str
    linestyle: LineStyle


# In every figure, long dashes mean the optimum, and dots mean a proven bound on it.
OPTIMUM_DASHES = (0, (8, 3))
BOUND_DOTS = (0, (1, 1))

BUILT_IN_LINES = {
    "rrg": _Line("#D55E00", "o", "-"),
    "greedy": _Line("#0072B2", "s", "--"),
    "random": _Line("#777777", "^", (0, (3, 2, 1, 2))),
    "stochastic_greedy": _Line("#56B4E9", "x", (0, (1, 1, 4, 1))),
    "local_search": _Line("#009E73", "D", "-."),
    "lime": _Line("#CC79A7", "v", (0, (5, 1, 1, 1, 1, 1))),
    "branch_and_bound": _Line("#117733", "h", (0, (3, 1))),
    "exact": _Line("black", "*", OPTIMUM_DASHES),
    "lazy_greedy": _Line("#004488", "1", (0, (6, 2))),
    "threshold_greedy": _Line("#6699CC", "d", (0, (2, 2))),
    "quick_swap": _Line("#997700", "+", (0, (4, 1, 1, 1))),
    "repeated_rrg": _Line("#994455", "8", (0, (7, 1))),
    "distorted_local_search": _Line("#EE3377", "v", (0, (3, 1, 1, 1, 1, 1))),
    "continuous_greedy": _Line("#555555", "2", (0, (1, 2))),
    "pareto": _Line("#AA33AA", "*", (0, (5, 2, 2, 2))),
}

# Plug-ins, which are the users' algorithms, cycle through these three lists. The lengths 7, 5 and 3
# share no factor, so the first 105 plug-ins all get different combinations.
PLUG_IN_COLORS = ("#882255", "#E69F00", "#332288", "#999933", "#AA4499", "#44AA99", "#661100")
PLUG_IN_MARKERS = ("P", "X", "<", ">", "p")
PLUG_IN_LINESTYLES = ((0, (9, 1.5)), (0, (7, 1.5, 2, 1.5)), (0, (2, 1, 2, 1, 2, 4)))


def style_of(
    name: str,
    label: str,
    randomized: bool,
    plug_in_number: int,
    order: str = "own",
) -> AlgorithmStyle:
    """Return the style of the algorithm that configs and tables call `name`.

    A built-in algorithm has a fixed colour, marker and dashes, and `plug_in_number` is ignored.
    Any other gets them by `plug_in_number`, which is its position among a config's plug-ins.
    """
    if name in BUILT_IN_LINES:
        line = BUILT_IN_LINES[name]
    else:
        line = _Line(
            color=PLUG_IN_COLORS[plug_in_number % len(PLUG_IN_COLORS)],
            marker=PLUG_IN_MARKERS[plug_in_number % len(PLUG_IN_MARKERS)],
            linestyle=PLUG_IN_LINESTYLES[plug_in_number % len(PLUG_IN_LINESTYLES)],
        )
    return AlgorithmStyle(label, randomized, line.color, line.marker, line.linestyle, order)


def styles_of(looks: Mapping[str, Mapping[str, Any]]) -> dict[str, AlgorithmStyle]:
    """Return each algorithm's style, given the other arguments of `style_of` by its name."""
    return {name: style_of(name, **arguments) for name, arguments in looks.items()}
