"""What a run says at its end, where the user is looking."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from weaksub.pipeline import layout
from weaksub.pipeline.jobs import FAILED
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.receipts import read_receipt
from weaksub.problems.instance import load_facts


def closing_notes(plan: Plan, names: Iterable[str]) -> list[str]:
    """What the readers noticed, and then each stand-in with the way to replace it."""
    notes, sources = [], []
    for name in names:
        sources += [p.problem.public_source() for p in plan.experiments[name].points.values()]
        for instance in filter(Path.exists, map(Path, plan.instances(name, layout.FACTS))):
            notes += [f"Note on {name}: {note}" for note in load_facts(instance)["notes"]]
    receipts = [read_receipt(source) for source in dict.fromkeys(sources) if source]
    advice = [receipt["advice"] for receipt in receipts if receipt and receipt["stand_in"]]
    return [*dict.fromkeys(notes), *advice]


def failures(since: float) -> Iterator[str]:
    """The distinct causes in the logs of this run's failed jobs."""
    seen = set()
    for log in sorted(Path("logs").rglob("*.log")):
        if log.stat().st_mtime >= since - 1:  # some file systems round to whole seconds
            _, failed, cause = log.read_text("utf-8").rpartition(FAILED)
            if failed and cause not in seen:
                seen.add(cause)
                yield f"Failed ({log}): {cause.strip()}"
    if seen:
        yield "Tables and figures that depend on a failed job are missing, or from an earlier run."
