"""Draw one figure, and save it as a PDF and a PNG."""

from typing import Any

from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs import NOTE_MARKER
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.plots.saving import render
from weaksub.plotting.page import Page
from weaksub.plotting.styles import styles_of


def main(
    module: str,
    files: dict[str, str],
    details: dict[str, Any],
    looks: dict[str, dict[str, Any]],
    page: dict[str, Any],
    pdf: Output,
    png: Output,
) -> None:
    """Offer the files, the details and each algorithm's style to the module's `draw`.

    Parameters
    ----------
    module
        The module whose function `draw` returns the figure.
    files
        The files that `draw` may ask for, by name.
    details
        The other arguments that `draw` may ask for.
    looks
        For each algorithm, its label and what decides its style.
    page
        The figure's width, its style and its words.
    pdf, png
        The figure, for print and for the report.
    """
    offered = {**files, **details, "styles": styles_of(looks)}
    with blame(f"{module}:draw"):
        (png_content, pdf_content), notes = render(module, offered, ["png", "pdf"], Page(**page))
    png.write_bytes(png_content)
    pdf.write_bytes(pdf_content)
    for note in notes:
        print(NOTE_MARKER + " ".join(note.splitlines()))
