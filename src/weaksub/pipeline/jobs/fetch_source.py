"""Fetch a public source, or make its stand-in, and write a receipt that says which."""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline.sources.catalog import SOURCES
from weaksub.pipeline.sources.checksums import sha256
from weaksub.pipeline.sources.fetch import Unreachable, fetch

DATA = Path("data")


def main(receipt: Path, source: str, attempt: int, means: dict[str, Any]) -> None:
    stand_in = advice = None
    try:
        files = fetch(SOURCES[source], DATA, means["mirror"], means["download"])
    except Unreachable as failure:
        advice = _advice(source, failure, means["download"], receipt)
        if means["when_unreachable"] == "fail":
            raise ValueError(advice) from None
        from weaksub.pipeline.sources.stand_ins import STAND_INS

        stand_in, make = STAND_INS[source]
        (folder := DATA / "stand-ins").mkdir(parents=True, exist_ok=True)
        files, advice = make(folder), f"STAND-IN used ({stand_in}): {advice}"
    record = {
        "files": {str(file): sha256(file) for file in files},
        "stand_in": stand_in,
        "advice": advice,
        "arguments": {"source": source, "attempt": attempt, "means": means},
    }
    receipt.write_text(json.dumps(record, indent=2) + "\n")


def _advice(source: str, failure: Unreachable, download: bool, receipt: Path) -> str:
    file = SOURCES[source].archive or SOURCES[source].files[0]
    tried = [*failure.args, *([] if download else ["`download` is false"])]
    retry = f" To try the network again, delete {receipt}." if download else ""
    return "\n  ".join(
        [
            f"{source} could not be had.",
            *tried,
            f"Put {file.name} (from {file.addresses[0]}) in data/, or set `mirror` to a folder "
            f"that holds it, and run again.{retry}",
        ]
    )
