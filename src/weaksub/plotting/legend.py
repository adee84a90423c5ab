"""One legend for all the panels of a figure."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from weaksub.plotting.page import SMALL, characters_in, height_of_lines
from weaksub.plotting.text import wrap

LABEL_CHARACTERS = 40  # in one line of an entry
HANDLE_CHARACTERS = 6  # An entry's line, marker and gaps are as wide as so many characters.
MAX_COLUMNS = 6
MAX_SHARE_OF_WIDTH = 0.97
RESERVED_LINES = 3  # Figures are made with room for a legend of so many lines.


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

    # Take the most columns that fit. Only a legend that has been laid out knows its width.
    for column_count in range(min(max(len(labels), 1), MAX_COLUMNS), 0, -1):
        legend = figure.legend(
            handle_by_label.values(),
            labels,
            loc="outside lower center",
            ncols=column_count,
            title=title or None,
            title_fontsize="small",
        )
        width, height = (side / figure.dpi for side in legend.get_window_extent().size)
        if width <= MAX_SHARE_OF_WIDTH * figure.get_figwidth() or column_count == 1:
            break
        legend.remove()
    legend.get_title().set(color="0.25", multialignment="center")

    excess = height - height_of_lines(RESERVED_LINES)
    if excess > 0:  # The panels are not to pay for a long legend.
        figure.set_figheight(figure.get_figheight() + excess)
