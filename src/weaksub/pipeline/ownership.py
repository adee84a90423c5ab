"""Tell a file that some release of weaksub wrote from a user's file of the same name.

The file's content decides, since a working folder is often copied without its hidden records.
"""

import re
from pathlib import Path

FIGURE_MARK = "Matplotlib, for weaksub"  # The maker that a figure's metadata names.

# How the tables that cover several experiments start. All others start with "experiment".
JOINED_HEADERS = (
    "claim,experiment,estimate,",
    "experiment,dataset,algorithm,",
    "family,matroid,instance,",
    "gamma_above,gamma_up_to,",
)
STARTS = {
    ".html": '<!doctype html><html lang="en"><meta charset="utf-8"><title>',
    ".json": '{\n  "commit":',
    ".tex": "% This table needs",
}
HEAD_BYTES = 200


def is_ours(file: Path, may_be_unmarked: bool = True) -> bool:
    """Return whether replacing this file under results/ or figures/ loses nothing of a user's.

    Figures have had a mark since version 0.4. One without it counts as ours only if
    `may_be_unmarked`, and if the tables from which it would be drawn are ours.
    """
    if not file.is_file() or file.stat().st_size == 0:
        return not file.is_dir()
    if file.suffix in (".png", ".pdf"):
        content = file.read_bytes()
        if FIGURE_MARK.encode() in content:
            return True
        return may_be_unmarked and b"Matplotlib" in content and _has_tables(file)

    with file.open("rb") as stream:
        head = stream.read(HEAD_BYTES).decode("utf-8-sig", "replace")
    if file.suffix in STARTS:
        return head.startswith(STARTS[file.suffix])
    header = re.sub("[;\t]", ",", head).replace('"', "")  # A spreadsheet may have saved it again.
    if file.suffix == ".csv" and header.startswith(JOINED_HEADERS):
        return True
    if file.name == "reproduced.csv":
        return header.startswith("experiment,")
    is_named_as_ours = file.name == "answer.txt" or header.startswith("experiment,")
    return is_named_as_ours and file.name != "trace.csv" and _has_run(file.parent)


def _has_run(folder: Path) -> bool:
    """Return whether this is the folder of an experiment that has run."""
    trace = folder / "trace.csv"
    return any(folder.glob("runs/*/instance.*")) or (trace.exists() and is_ours(trace))


def _has_tables(figure: Path) -> bool:
    """Return whether there are results of ours for the figure's experiment, theory or claims."""
    results = figure.parent.parent / "results"
    name = figure.stem
    joined = results / f"{name}.csv", results / name.removesuffix("_claims") / "claims.csv"
    if any(table.is_file() and is_ours(table) for table in joined):
        return True
    words = name.split("_")
    return any(_has_run(results / "_".join(words[: count + 1])) for count in range(len(words)))
