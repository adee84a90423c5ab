"""Draw one figure, and save it as a PDF and a PNG."""

from typing import Any

from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs import NOTE_MARKER
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.plots.saving import draw_and_save
from weaksub.plotting.styles import style_of

NOT_A_PLUG_IN = -1


def main(
    module: str,
    files: dict[str, str],
    details: dict[str, Any],
    labels: dict[str, str],
    randomized: list[str],
    plug_in_numbers: dict[str, int],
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
    labels
        Each algorithm's name in the legend.
    randomized
        The algorithms that are randomized.
    plug_in_numbers
        The number of each plug-in algorithm, which picks its colour.
    pdf
        The figure, for print.
    png
        The figure, for the report.
    """
    styles = {
        name: style_of(name, label, name in randomized, plug_in_numbers.get(name, NOT_A_PLUG_IN))
        for name, label in labels.items()
    }
    with blame(f"{module}:draw"):
        notes = draw_and_save(module, {**files, **details, "styles": styles}, pdf, png)
    for note in notes:
        print(NOTE_MARKER + " ".join(note.splitlines()))
