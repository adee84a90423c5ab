"""One legend for all the panels of a figure."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from weaksub.plotting.page import SMALL, characters_in
from weaksub.plotting.text import wrap

LABEL_CHARACTERS = 40  # in one line of an entry
HANDLE_CHARACTERS = 6  # An entry's line, marker and gaps are as wide as so many characters.


def add_legend(figure: Figure, *notes: str) -> None:
    """Add a legend below the figure, with one entry for each label in any of its panels.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        A figure whose panels are already drawn. It needs the constrained layout, which is the
        default for a figure that the pipeline draws.
    *notes : str
        Lines to show above the entries, such as what the bands mean. Empty ones are skipped.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from weaksub.plotting import add_legend
    >>> figure = Figure(layout="constrained")
    >>> for axes in figure.subplots(2):
    ...     _ = axes.plot([1, 2], label="Greedy")
    >>> add_legend(figure, "Mean and range over seeds")
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['Greedy']
    """
    handle_by_label: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        handle_by_label.update(zip(labels, handles, strict=True))

    line_length = characters_in(figure.get_figwidth(), SMALL)
    label_length = min(LABEL_CHARACTERS, line_length - HANDLE_CHARACTERS)
    labels = [wrap(label, label_length) for label in handle_by_label]
    title = "\n".join(wrap(note, line_length) for note in notes if note)
    legend = figure.legend(
        handle_by_label.values(),
        labels,
        loc="outside lower center",
        ncols=_most_columns(labels, line_length),
        title=title or None,
        title_fontsize="small",
    )
    legend.get_title().set(color="0.25", multialignment="center")


def _most_columns(labels: list[str], line_length: int) -> int:
    """Return the largest number of columns in which these entries fit side by side."""
    lengths = np.array([max(map(len, label.splitlines()), default=0) for label in labels])
    for count in range(len(labels), 1, -1):
        columns = np.array_split(lengths, count)  # Matplotlib fills its columns in this way.
        if sum(column.max() + HANDLE_CHARACTERS for column in columns) <= line_length:
            return count
    return 1
