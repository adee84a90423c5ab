"""Decides when a public data source must be fetched again.

The data files are not outputs of a rule, since Snakemake would delete a copy that the user
supplied. The rule's output is a receipt, which lists the files with their checksums and repeats the
request that the job was given. While the receipt holds, the rule is given that same request again,
so Snakemake sees no change. When it no longer holds, the request's `attempt` goes up.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.hidden_urls import hidden_mirror
from weaksub.pipeline.planning.fingerprints import digest, fingerprint
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.sources.catalog import SOURCES
from weaksub.pipeline.sources.checksums import cached_sha256
from weaksub.pipeline.sources.mirror import mirror_folder
from weaksub.problems.settings import ConfigError


@dataclass(frozen=True)
class Request:
    """What the job that fetches a source is told.

    Attributes
    ----------
    attempt
        How many receipts came before.
    means
        Everything that decides whether the files can be had: the config's `mirror`, `download` and
        `when_unreachable`, and as `circumstances` a digest of the local copies and of the code that
        makes stand-ins.
    """

    attempt: int
    means: dict[str, Any]


def read_receipt(plan: Plan, source: str) -> dict[str, Any] | None:
    """Return the source's receipt, or None if there is none that can be read."""
    try:
        return json.loads(plan.path(layout.RECEIPT.format(source=source)).read_text("utf-8"))
    except (OSError, ValueError):
        return None


def request_for(plan: Plan, source: str) -> Request:
    """Return the receipt's own request if the receipt still holds, and otherwise a new one."""
    if source not in SOURCES:
        raise ConfigError("", f"unknown public source '{source}'; {suggest(source, SOURCES)}")
    top = plan.config.top
    stand_ins_code = fingerprint("weaksub.pipeline.sources.stand_ins")
    means = {
        "mirror": top.mirror,
        "download": top.download,
        "when_unreachable": top.when_unreachable,
        "circumstances": digest([_local_copies(plan, source), stand_ins_code]),
    }
    receipt = read_receipt(plan, source)
    if receipt is None:
        return Request(0, means)

    earlier = Request(receipt["arguments"]["attempt"], receipt["arguments"]["means"])
    if earlier.means["mirror"]:  # Earlier releases wrote its password down.
        earlier.means["mirror"] = hidden_mirror(earlier.means["mirror"])
    checksums = [cached_sha256(Path(file)) for file in receipt["files"]]
    # Once all the real files are there and verified, how they arrived no longer matters.
    is_complete = checksums == [file.sha256 for file in SOURCES[source].files]
    # Otherwise, trying again by the same means would only give the same files.
    is_unchanged = earlier.means == means and checksums == list(receipt["files"].values())
    if is_complete or is_unchanged:
        return earlier
    return Request(earlier.attempt + 1, means)


def _local_copies(plan: Plan, source: str) -> list[str | None]:
    """Return the checksums of the source's files in data/ and in a mirror; None if absent."""
    names = [name for file in SOURCES[source].files for name in file.names]
    if archive := SOURCES[source].archive:
        names.append(archive.name)
    folders = [plan.path("data")]
    mirror = plan.config.top.mirror
    local_mirror = mirror_folder(mirror) if mirror else None
    if local_mirror:
        folders.append(local_mirror)
    return [cached_sha256(folder / name) for folder in folders for name in names]
