"""The page that a figure is drawn for: its width, its style, and the words that the user chose.

Like Matplotlib's own settings, a page is in force while a figure is drawn. So the helpers of this
package follow it in a plug-in's figure too, which need not know of it.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import matplotlib.style
from matplotlib import rcParams

from weaksub.plotting.theme import RC_PARAMS

POINTS_PER_INCH = 72
CHARACTER_WIDTH = 0.55  # The mean width of a character, as a fraction of the font's size.
SMALL = 0.833  # Matplotlib's font size "small", as a fraction of the usual one.

# No style may change these. They keep the width exact, the fonts embedded, and users' text plain.
FIXED_SETTINGS = {
    "savefig.bbox": "standard",
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "text.parse_math": False,
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": True,
}


@dataclass(frozen=True)
class Page:
    """How a figure is to look. The first four fields are the config's keys under `figures`.

    Attributes
    ----------
    subject
        What the heading calls the experiment, or empty text for its name.
    setting_labels
        What to call each swept column.
    """

    width: float | None = None
    font_size: float | None = None
    titles: bool = True
    style: str | None = None
    subject: str = ""
    setting_labels: Mapping[str, str] = field(default_factory=dict)


_page: ContextVar[Page | None] = ContextVar("page", default=None)


def current_page() -> Page:
    """Return the page that is in force."""
    return _page.get() or Page()


@contextmanager
def drawing_on(page: Page) -> Iterator[None]:
    """Put the page in force while the block runs, with our theme and the user's style over it."""
    # Starting from "default" keeps a user's matplotlibrc from changing the result.
    styles: list[Any] = ["default", RC_PARAMS, page.style or {}, FIXED_SETTINGS]
    if page.font_size:
        styles.append({"font.size": page.font_size})
    token = _page.set(page)
    try:
        with matplotlib.style.context(styles):
            yield
    finally:
        _page.reset(token)


def figure_width(natural: float) -> float:
    """Return the page's width in inches, or the figure's natural one if the page sets none."""
    return current_page().width or natural


def characters_in(inches: float, scale: float = 1) -> int:
    """Return about how many characters fit in a line, at `scale` times the usual font size."""
    points_each = CHARACTER_WIDTH * scale * rcParams["font.size"]
    return max(int(inches * POINTS_PER_INCH / points_each), 8)


def height_of_lines(count: float) -> float:
    """Return the inches that so many lines of text take."""
    return count * 1.35 * rcParams["font.size"] / POINTS_PER_INCH
