"""Call the ``draw`` function of a figure's module, and save the figure that it returns.

The pipeline offers a set of named arguments, and ``draw`` names as its parameters the ones that it
wants. `weaksub.plotting` documents the arguments that an experiment's figures are offered.
"""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from inspect import Parameter, signature
from typing import Any

from matplotlib.figure import Figure

from weaksub.pipeline.ownership import FIGURE_MARK
from weaksub.pipeline.plots import fonts
from weaksub.plotting.heading import remove_plain_heading
from weaksub.plotting.page import Page, drawing_on

# Without a date, the same figure always gives the same bytes.
METADATA: dict[str, dict[str, str | None]] = {
    "pdf": {"Creator": FIGURE_MARK, "CreationDate": None},
    "png": {"Software": FIGURE_MARK},
    "svg": {"Creator": FIGURE_MARK, "Date": None},
}
# Matplotlib copies each text into an SVG file, even with characters that XML does not allow.
NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def render(
    module: str, offered: Mapping[str, Any], formats: Sequence[str], page: Page | None = None
) -> tuple[list[bytes], list[str]]:
    """Draw the figure of the named module in the project's theme, in formats such as "pdf".

    Returns
    -------
    contents : list of bytes
        The file in each format.
    notes : list of str
        Notes for the user. There is one if the figure has text that no installed font can draw.

    Raises
    ------
    ValueError
        If the module has no function ``draw``, if that requires an argument that is not `offered`,
        or if it returns anything but a figure.
    """
    page = page or Page()
    with drawing_on(page):
        # The import is inside the context, so that any settings it changes apply to this figure.
        draw = getattr(import_module(module), "draw", None)
        if not callable(draw):
            raise ValueError(f"{module} has no function `draw`, which a figure's module needs")

        # Any character that is missing here will be missed again when the figure is saved.
        with fonts.missing_characters():
            figure = draw(**_wanted_arguments(draw, offered, module))
        if not isinstance(figure, Figure):
            raise ValueError(
                f"{module}.draw must return a Matplotlib Figure, not {type(figure).__name__}"
            )

        _fit_to(page, figure)
        contents, missing = _save(figure, formats)
        if missing:
            fonts.add_fallback_fonts(figure, missing)
            contents, missing = _save(figure, formats)
        if not missing:
            return contents, []
        note = fonts.note_on_boxes(figure, missing)
        fonts.explain_boxes(figure)
        contents, _ = _save(figure, formats)
        return contents, [note]


def _fit_to(page: Page, figure: Figure) -> None:
    """Give the page's width and titles to a figure whose `draw` does not know of pages."""
    width, height = figure.get_size_inches()
    if page.width and width != page.width:
        figure.set_size_inches(page.width, height * page.width / width)
    if not page.titles:
        remove_plain_heading(figure)


def _save(figure: Figure, formats: Sequence[str]) -> tuple[list[bytes], set[str]]:
    """Return the figure in each format, and the characters that its fonts lack."""
    contents = []
    with fonts.missing_characters() as missing:
        for file_format in formats:
            file = io.BytesIO()
            figure.savefig(file, format=file_format, metadata=METADATA[file_format])
            contents.append(file.getvalue())
            if file_format == "svg":
                contents[-1] = NOT_IN_XML.sub(b"?", contents[-1])
    return contents, missing


def _wanted_arguments(
    draw: Callable[..., Any], offered: Mapping[str, Any], module: str
) -> dict[str, Any]:
    """Return the offered arguments that `draw` names, or all of them if it takes ``**kwargs``."""
    arguments: dict[str, Any] = {}
    for name, parameter in signature(draw).parameters.items():
        if parameter.kind is Parameter.VAR_POSITIONAL:
            continue
        if parameter.kind is Parameter.VAR_KEYWORD:
            arguments.update(offered)
        elif name in offered:
            arguments[name] = offered[name]
        elif parameter.default is Parameter.empty:
            raise ValueError(
                f"{module}.draw asks for '{name}', which this figure is not offered; "
                f"choose from {', '.join(offered)}"
            )
    return arguments
