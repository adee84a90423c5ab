"""When a source must be fetched again.

The data files are not outputs of a rule, since Snakemake would delete a copy that the user
supplied. The output is a receipt. Its `attempt` is a param of the rule, and goes up when the
receipt no longer holds.
"""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.config.schema import Top
from weaksub.pipeline.planning.fingerprints import fingerprint
from weaksub.pipeline.sources.catalog import SOURCES
from weaksub.pipeline.sources.checksums import remembered_sha256


def read_receipt(source: str) -> dict[str, Any] | None:
    try:
        return json.loads(Path(layout.RECEIPT.format(source=source)).read_text("utf-8"))
    except (OSError, ValueError):
        return None


def fetch_arguments(source: str, top: Top) -> dict[str, Any]:
    means = {
        "mirror": top.mirror,
        "download": top.download,
        "when_unreachable": top.when_unreachable,
        "at_hand": _at_hand(source, top.mirror),
        "stand_ins": fingerprint("weaksub.pipeline.sources.stand_ins"),
    }
    arguments = {"source": source, "attempt": 0, "means": means}
    if (receipt := read_receipt(source)) is None:
        return arguments
    found = [remembered_sha256(Path(file)) for file in receipt["files"]]
    # Once all the files are verified, how they arrived no longer matters.
    holds = found == [file.sha256 for file in SOURCES[source].files] or (
        receipt["arguments"]["means"] == means and found == list(receipt["files"].values())
    )
    return (
        receipt["arguments"]
        if holds
        else arguments | {"attempt": receipt["arguments"]["attempt"] + 1}
    )


def _at_hand(source: str, mirror: str | None) -> list[list[str | None]]:
    entry = SOURCES[source]
    names = [file.name for file in (*entry.files, entry.archive) if file]
    folders = ["data", *([mirror.removeprefix("file://")] if mirror else [])]
    return [[remembered_sha256(Path(folder, name)) for name in names] for folder in folders]
