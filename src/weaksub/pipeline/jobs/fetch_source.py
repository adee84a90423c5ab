"""Fetch a public data source, or make a stand-in for it, and write a receipt that says which.

`weaksub.pipeline.planning.receipts` explains why the job's output is a receipt and not the data.
"""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline.hidden_urls import is_web_address, reveal
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.sources.catalog import SOURCES
from weaksub.pipeline.sources.checksums import sha256
from weaksub.pipeline.sources.fetch import Unreachable, fetch


def main(source: str, request: dict[str, Any], receipt: Output) -> None:
    """Get the source's files, and record their checksums and how they were looked for.

    Parameters
    ----------
    source
        The source's name in the catalog.
    request
        The config's `mirror`, `download` and `when_unreachable`, and what else is to be recorded.
    receipt
        The receipt, in data/receipts/. The files go into data/.
    """
    mirror = request["mirror"]
    download = request["download"]
    data_folder = receipt.parent.parent
    stand_in = None
    advice = None
    try:
        files = fetch(SOURCES[source], data_folder, reveal(mirror), download)
    except Unreachable as failure:
        advice = _advice(source, failure, mirror, download, receipt)
        if request["when_unreachable"] == "fail":
            raise ValueError(advice) from None
        stand_in, files = _make_stand_in(source, data_folder / "stand-ins")
        advice = f"STAND-IN used ({stand_in}): {advice}"

    means = {key: value for key, value in request.items() if key != "attempt"}
    record = {
        "files": {str(file): sha256(file) for file in files},
        "stand_in": stand_in,
        "advice": advice,
        "arguments": {"source": source, "attempt": request["attempt"], "means": means},
    }
    receipt.write_text(json.dumps(record, indent=2) + "\n")


def _make_stand_in(source: str, folder: Path) -> tuple[str, list[Path]]:
    """Make up the source's files in `folder`, and return their description and their paths."""
    from weaksub.pipeline.sources.stand_ins import STAND_INS  # It imports OpenCV, which is slow.

    description, make = STAND_INS[source]
    folder.mkdir(parents=True, exist_ok=True)
    return description, make(folder)


def _advice(
    source: str, failure: Unreachable, mirror: str | None, download: bool, receipt: Path
) -> str:
    """Return lines that say what went wrong at each place, and how to supply the file."""
    lines = [f"{source} could not be had.", *failure.args]
    if not download:
        lines.append("`download` is false")

    archive = SOURCES[source].archive
    files = [archive] if archive else SOURCES[source].files
    wanted = " and ".join(f"{file.names[-1]} (from {file.addresses[0]})" for file in files)
    remedy = (
        f"Put {wanted} in {receipt.parent.parent}/, or set `mirror` to a folder that holds "
        f"{'it' if len(files) == 1 else 'them'}, and run again."
    )
    if download or is_web_address(mirror or ""):
        remedy += f" To try the network again, delete {receipt}."
    return "\n  ".join([*lines, remedy])
