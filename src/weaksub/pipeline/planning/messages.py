"""What a run says at its end, where the user is looking."""

from collections.abc import Iterable
from pathlib import Path

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.jobs import FAILED
from weaksub.pipeline.planning import findings, shared
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.receipts import read_receipt
from weaksub.pipeline.planning.targets import Targets
from weaksub.problems.instance import load_facts

MOST_CAUSES = 10  # lines


def closing(targets: Targets, warnings: Iterable[str] = ()) -> str:
    plan, lines = targets.plan, [""]
    for name in targets.concerned:
        lines += [*findings.finding(plan, name), *_figures(plan, name), ""]
    if "theory" in targets.requested or (targets.whole and "theory" in targets.default):
        lines += [*findings.theory(), *_figures(plan, "theory"), ""]
    if targets.whole and targets.experiments:
        folder, kept = plan.config.shared, shared.others(plan, targets.experiments)
        lines += [
            f"Over all experiments: {folder}/summary.csv, {folder}/claims.csv",
            *_figures(plan, "claims"),
        ]
        lines += [f"  They keep the rows of {listing(kept, 8)}, from earlier runs."] * bool(kept)
    left_out = targets.left_out.items() if targets.whole else ()
    lines += [*warnings, *(f"The experiment {name} is left out: {why}" for name, why in left_out)]
    if invalid := plan.config.invalid:
        lines.append(
            f"Not run, and not valid here: {listing(invalid)} ({next(iter(invalid.values()))})"
        )
    return printable("\n".join([*lines, *notes(plan, targets.concerned)]).rstrip())


def _figures(plan: Plan, owner: str) -> list[str]:
    names = [name for name, figure in plan.figures.items() if figure.owner == owner]
    files = [file for file in layout.drawings(*names)[::2] if Path(file).exists()]
    return [f"  {', '.join(files)}"] * bool(files)


def notes(plan: Plan, names: Iterable[str]) -> list[str]:
    """What the readers noticed, and then each stand-in with the way to replace it."""
    remarks, sources = [], []
    for name in names:
        sources += [p.problem.public_source() for p in plan.experiments[name].points.values()]
        for instance in filter(Path.exists, map(Path, plan.instances(name, layout.FACTS))):
            remarks += [f"Note on {name}: {note}" for note in load_facts(instance)["notes"]]
    receipts = [read_receipt(source) for source in dict.fromkeys(sources) if source]
    advice = [receipt["advice"] for receipt in receipts if receipt and receipt["stand_in"]]
    return [*dict.fromkeys(remarks), *advice]


def causes_since(start: float) -> dict[str, str]:
    """For each log of a job that failed in this run."""
    found = {}
    for log in sorted(Path("logs").rglob("*.log")):
        if log.stat().st_mtime >= start - 1:  # some file systems round to whole seconds
            _, failed, cause = log.read_text("utf-8", "replace").rpartition(FAILED)
            if failed:
                found[str(log)] = cause.strip()
    return found


def failures(found: dict[str, str]) -> str:
    causes: dict[str, list[str]] = {}
    for log, cause in found.items():
        causes.setdefault(cause, f"Failed ({log}): {cause}".splitlines())
    each, lines = max(MOST_CAUSES // max(len(causes), 1), 1), []
    for own in list(causes.values())[:MOST_CAUSES]:  # a long one ends with its advice
        lines += (
            own if len(own) <= each else [*own[: max(each - 1, 1)], *[f"… {own[-1]}"] * (each > 1)]
        )
    lines += [f"and {len(causes) - MOST_CAUSES:,} more, in logs/"] * (len(causes) > MOST_CAUSES)
    advice = (
        "Mend that and run again. What depends on a failed job is missing, or from an earlier run."
    )
    return printable("\n".join([*lines, advice])) if lines else ""


def printable(text: str) -> str:
    """A name in a user's file must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
