"""The tables over all experiments, and the results that other configs left in this folder."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.planning.plan import Plan, job
from weaksub.pipeline.planning.record import resolved


def others(plan: Plan, names: Sequence[str]) -> list[str]:
    """Experiments that this config does not run, and whose rows the same shared tables hold."""
    found = sorted(Path().glob(layout.PROVENANCE.format(experiment="*")))
    return [
        name
        for name in (file.parent.name for file in found)
        if name not in names
        and Path(layout.TRACE.format(experiment=name)).exists()
        and _recorded(name).get("name") == plan.config.top.name
    ]


def join(
    plan: Plan, names: Sequence[str], pattern: str, own: list[str], columns: Sequence[str] = ()
) -> str:
    rest = {name: pattern.format(experiment=name) for name in others(plan, names)}
    return job(
        "join", rerun_on=plan.checksums(rest.values()), own=own, others=rest, columns=columns
    )


def replaced(plan: Plan, names: Sequence[str]) -> Iterator[str]:
    """A warning, if results that were made with other settings are about to go."""
    changed = []
    for name in names:
        before = _recorded(name).get("experiments", {}).get(name, {}).get("settings", {})
        now = resolved(plan.experiments[name])["settings"]
        for folder in before.keys() & now.keys():
            if any(now[folder].get(key, value) != value for key, value in before[folder].items()):
                changed.append(name)
                break
    if changed:
        yield f"This run replaces the results of {listing(changed, 8)}, which had other settings."


def _recorded(name: str) -> dict[str, Any]:
    try:
        return json.loads(Path(layout.PROVENANCE.format(experiment=name)).read_text("utf-8"))[
            "config"
        ]
    except (OSError, ValueError, KeyError):
        return {}
