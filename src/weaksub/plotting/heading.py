"""The heading of a figure, which names its experiment and its data.

When a public data set cannot be fetched, the pipeline may run on made-up *stand-in* data. The
heading then warns of that, so that nobody takes the figure for a real result.
"""

import re
from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from weaksub.csv_files import STAND_IN_PREFIX
from weaksub.names import listing
from weaksub.plotting.page import characters_in, current_page
from weaksub.plotting.tables import describe_setting
from weaksub.plotting.text import wrap
from weaksub.plotting.theme import WARNING_COLOR
from weaksub.plotting.titles import column_title

MAX_DATASETS_NAMED = 3
STAND_IN_WARNING = "STAND-IN DATA, NOT THE REAL INPUT"
BOLD = 1.15  # Bold letters are so much wider.
NEEDED = "heading"  # This marks a heading that already follows the page's `titles`.


def add_heading(
    figure: Figure,
    rows: pd.DataFrame,
    remark: str = "",
    setting: Mapping[str, str] | None = None,
) -> None:
    """Give the figure a heading that names its experiment and data, and warns of stand-in data.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    rows : pandas.DataFrame
        The rows that the figure shows, of a table with the columns ``experiment`` and ``dataset``,
        such as the trace or the summary.
    remark : str, default=""
        Text to put after the names, such as `Panels.remark`.
    setting : mapping of str to str, optional
        The setting to name last, for a figure that shows only one setting of a sweep.

    Examples
    --------
    >>> import pandas as pd
    >>> from matplotlib.figure import Figure
    >>> from weaksub.plotting import add_heading
    >>> figure = Figure()
    >>> rows = pd.DataFrame({"experiment": ["sensors"], "dataset": ["sites.csv"]})
    >>> add_heading(figure, rows, "coverage", setting={"radius": "2"})
    >>> figure.get_suptitle()
    'sensors (data: sites.csv), coverage, radius = 2'
    """
    page = current_page()
    datasets = list(rows["dataset"].unique())
    data = listing(datasets, MAX_DATASETS_NAMED)
    if page.subject:
        data = data.replace("_", " ") if data.isidentifier() else data  # A file keeps its name.
        parts = [f"{page.subject} ({data})"]
    else:
        parts = [f"{rows['experiment'].iloc[0]} (data: {data})"]
    if remark:
        parts.append(remark)
    if setting:
        parts.append(describe_setting({column_title(name): setting[name] for name in setting}))

    # Without titles, what the figure leaves out must still be said.
    heading = ", ".join(parts) if page.titles else _omission(remark)
    is_stand_in = any(dataset.startswith(STAND_IN_PREFIX) for dataset in datasets)
    line_length = characters_in(figure.get_figwidth(), BOLD if is_stand_in else 1)
    lines = wrap(heading, line_length).splitlines()
    if is_stand_in:
        text = "\n".join([wrap(STAND_IN_WARNING, line_length), *lines])
        figure.suptitle(text, color=WARNING_COLOR, fontweight="bold", gid=NEEDED)
    elif lines:
        figure.suptitle("\n".join(lines), gid=NEEDED)


def remove_plain_heading(figure: Figure) -> None:
    """Hide a heading that `add_heading` did not write, as a page without titles asks."""
    for text in figure.texts:
        if text.get_text() == figure.get_suptitle() and text.get_gid() != NEEDED:
            text.set(text="", visible=False, in_layout=False)


def _omission(remark: str) -> str:
    """Return the part of a remark that says how many settings are shown, if it has one."""
    match = re.search(r"[\d,]+ of [\d,]+ settings", remark)
    return match.group() if match else ""
