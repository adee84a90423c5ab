"""Writes what a run says at its start, and at its end: its findings, or why it failed."""

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.jobs import FAILURE_MARKER, NOTE_MARKER
from weaksub.pipeline.planning import findings, self_check, shared
from weaksub.pipeline.planning.freshness import Freshness
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.receipts import read_receipt
from weaksub.pipeline.planning.targets import Targets
from weaksub.pipeline.terminal import printable
from weaksub.problems.instance import load_facts
from weaksub.secrets import without_secrets

MAX_FAILURE_LINES = 10
FAILURE_ADVICE = (
    "Mend the cause and run again. Until then, any file that depends on a failed job is missing, "
    "or comes from an earlier run."
)

MayShow = Callable[[str], bool]  # Tells whether a file, by its name in the rules, may be shown.


def opening_lines(targets: Targets) -> list[str]:
    """Return a line of warning if the user added an experiment, and will get all others too."""
    added = [name for name in targets.added_experiments if name in targets.experiments]
    others = [name for name in targets.default if name not in added]
    is_surprising = added and others and targets.has_no_target and not targets.plan.config.top.run
    if not is_surprising or targets.reporting:
        return []
    return [
        f"This runs {listing(added, 8)} and also the base config's {listing(others, 12)}, with any "
        f"downloads that they need. To run yours alone, name it before the flags, as in "
        f"`snakemake {added[0]} --configfile ...`, or add `run: [{added[0]}]` to your config."
    ]


def warnings_on_results(targets: Targets, freshness: Freshness) -> list[str]:
    """Return warnings about the results that this run will replace, or will leave out of date."""
    plan = targets.plan
    warnings = []
    replaced = [
        name
        for name in plan.experiments
        if freshness.is_planned(layout.TRACE.format(experiment=name))
        and shared.has_other_settings(plan, name)
    ]
    if replaced:
        names = listing(replaced, 8)
        warnings.append(f"This run replaces the results of {names}, which had other settings.")

    stale = sorted(file for file in freshness.files if freshness.is_stale(file))
    if stale:
        shown = [str(plan.path(file)) for file in list(filter(is_result, stale)) or stale]
        warnings.append(
            f"STALE: {listing(shown, 8)}. These come from other settings, inputs or code, and "
            "--rerun-triggers keeps them. Run without that flag to bring them up to date."
        )
    return warnings


def is_result(file: str) -> bool:
    """Return whether a file is one that users look at, and not one of the workflow's own."""
    is_internal = "/runs/" in file or file.startswith("data/")
    return file.endswith((".csv", ".png", ".json")) and not is_internal


def closing_message(targets: Targets, freshness: Freshness, warnings: Iterable[str]) -> str:
    """Return the end of a successful run: each experiment's findings and figures, and notes.

    It shows only files that are known to be up to date. A run that stops early, as with `--until`,
    says what it made instead.
    """
    plan = targets.plan
    may_show = freshness.is_current_after_run
    lines = [""]
    for name in targets.requested_experiments:
        if about := findings.of_experiment(plan, name, may_show) + _figures(plan, name, may_show):
            lines += [*about, ""]
    if may_show(layout.THEORY):
        lines += [*findings.of_theory(plan), *_figures(plan, "theory", may_show), ""]
    if comparison := self_check.summary_lines(plan, may_show):
        lines += [*comparison, ""]
    lines += _about_joined_tables(targets, may_show)
    lines += _about_unfinished_experiments(targets, freshness)

    lines += warnings
    if targets.builds_all:
        lines += left_out_warnings(targets)
    if invalid := plan.config.invalid:
        first_mistake = next(iter(invalid.values()))
        lines.append(
            f"This run left out {listing(invalid)}, whose settings are not valid here "
            f"({first_mistake})."
        )
    lines += notes(plan, targets.requested_experiments, may_show)
    return printable("\n".join(lines).rstrip())


def left_out_warnings(targets: Targets) -> list[str]:
    """Return a line for each experiment that the default target skips for lack of a package."""
    return [f"The experiment {name} is left out: {why}" for name, why in targets.left_out.items()]


def _about_joined_tables(targets: Targets, may_show: MayShow) -> list[str]:
    """Return lines that name the tables over all experiments, and whose rows they also keep."""
    plan = targets.plan
    tables = [f"{plan.config.shared_folder}/{name}.csv" for name in ("summary", "claims")]
    current = [str(plan.path(table)) for table in tables if may_show(table)]
    if not current:
        return []
    lines = [f"The results of all experiments are joined in {' and '.join(current)}"]
    lines += _figures(plan, "claims", may_show)
    if kept := shared.other_experiments(plan, targets.experiments):
        lines.append(f"  They keep the rows of {listing(kept, 8)}, from earlier runs.")
    return lines


def _about_unfinished_experiments(targets: Targets, freshness: Freshness) -> list[str]:
    """Return what this run made, if it stopped short of the tables of an experiment."""
    begun = {file.split("/")[1] for file in freshness.files if "/runs/" in file}
    unfinished = [
        name
        for name in targets.plan.experiments
        if name in begun and not freshness.is_involved(layout.TRACE.format(experiment=name))
    ]
    if not unfinished:
        return []

    lines = []
    counts = Counter(job.rule for job in freshness.planned_jobs)
    if counts:
        made = ", ".join(f"{rule} ({count:,})" for rule, count in sorted(counts.items()))
        lines.append(f"This run finished only these jobs: {made}.")
    lines.append(
        f"It did not make the tables and figures of {listing(unfinished, 8)}. Any that exist are "
        "from an earlier run, and may be out of date."
    )
    return lines


def _figures(plan: Plan, owner: str, may_show: MayShow) -> list[str]:
    """Return a line with this target's PDFs, and then any notes that drawing them left."""
    pdfs = []
    notes_on_drawing = []
    for name, figure in plan.figures.items():
        pdf = f"figures/{name}.pdf"
        if figure.owner == owner and may_show(pdf):
            pdfs.append(str(plan.path(pdf)))
            notes_on_drawing += _notes_in_log(plan.path(f"logs/draw_figure/{name}.log"))
    if not pdfs:
        return []
    subject = "The figure is" if len(pdfs) == 1 else "The figures are"
    return [
        f"  {subject} {', '.join(pdfs)}",
        *(f"  Note: {note}" for note in dict.fromkeys(notes_on_drawing)),
    ]


def _notes_in_log(log: Path) -> list[str]:
    """Return the notes that a job printed for the user."""
    lines = log.read_text("utf-8", "replace").splitlines() if log.exists() else []
    return [line.removeprefix(NOTE_MARKER) for line in lines if line.startswith(NOTE_MARKER)]


def notes(plan: Plan, names: Iterable[str], may_show: MayShow) -> list[str]:
    """Return what the readers noticed in these experiments' data, and advice on each stand-in."""
    remarks = []
    sources = []
    for name in names:
        for file in plan.per_instance(name, layout.FACTS):
            if may_show(file) and plan.path(file).exists():
                remarks += [f"Note on {name}: {note}" for note in load_facts(plan.path(file)).notes]
        points = plan.experiments[name].points.values()
        sources += [point.problem.public_source() for point in points]

    advice = []
    for source in dict.fromkeys(sources):
        receipt = read_receipt(plan, source) if source else None
        if receipt and receipt["stand_in"]:
            advice.append(without_secrets(receipt["advice"]))
    return [*dict.fromkeys(remarks), *advice]


def failure_causes(logs: Path, since: float) -> dict[str, str]:
    """Return the cause of each failure after the time `since`, by the path of the job's log."""
    causes = {}
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime < since - 1:  # Some file systems round to whole seconds.
            continue
        _, marker, cause = log.read_text("utf-8", "replace").rpartition(FAILURE_MARKER)
        if marker:
            causes[str(log)] = cause.strip()
    return causes


def failure_message(cause_by_log: dict[str, str]) -> str:
    """Return the end of a failed run: each distinct cause once, within about ten lines in all."""
    first_log_by_cause: dict[str, str] = {}
    for log, cause in cause_by_log.items():
        first_log_by_cause.setdefault(cause, log)
    if not first_log_by_cause:
        return ""

    lines_per_cause = max(MAX_FAILURE_LINES // len(first_log_by_cause), 1)
    lines = []
    for cause, log in list(first_log_by_cause.items())[:MAX_FAILURE_LINES]:
        lines += _abridge(f"Failed ({log}): {cause}".splitlines(), lines_per_cause)
    hidden = len(first_log_by_cause) - MAX_FAILURE_LINES
    if hidden > 0:
        lines.append(f"and {hidden:,} more, in logs/")
    return printable("\n".join([*lines, FAILURE_ADVICE]))


def _abridge(lines: list[str], limit: int) -> list[str]:
    """Return at most `limit` of the lines. The last holds the advice, and is kept if possible."""
    if len(lines) <= limit:
        return lines
    if limit == 1:
        return lines[:1]
    return [*lines[: limit - 1], f"… {lines[-1]}"]
