"""Says which experiments are compared with our published values, and sums up how they fared.

A *result* is a row of reproduced.csv: one algorithm at one setting of one experiment.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache

from weaksub.csv_files import read_rows
from weaksub.names import listing
from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.published.records import ExperimentRecord, read_published
from weaksub.pipeline.published.verdicts import DIFFERS, MATCHES, NOT_COMPARABLE
from weaksub.pipeline.references import resolve
from weaksub.problems.registry import PROBLEMS

Row = dict[str, str]

MAX_NAMED_RESULTS = 8  # For each experiment.

_published = cache(read_published)


def published_record(name: str, experiment: Experiment) -> ExperimentRecord | None:
    """Return what we published for this experiment, or None if it is one of the user's own.

    An experiment is ours if it has both the name and the kind of problem of one that we published.
    """
    record = _published().experiments.get(name)
    if record is None or record.problem not in PROBLEMS:
        return None
    if type(experiment.first.problem) is not resolve(PROBLEMS[record.problem]):
        return None
    return record


def published_software() -> dict[str, str]:
    """Return the software that made the published values."""
    return _published().software


def checked_experiments(plan: Plan, names: Iterable[str]) -> list[str]:
    """Return those of the named experiments that are compared with published values."""
    return [name for name in names if published_record(name, plan.experiments[name])]


def joined_table(plan: Plan) -> str:
    """Return the name of the table that joins every experiment's reproduced.csv."""
    return f"{plan.config.shared_folder}/reproduced.csv"


def summary_lines(plan: Plan, is_current: Callable[[str], bool]) -> list[str]:
    """Return lines that count the results that match, and name the others.

    Only the tables for which `is_current` holds are counted. Without any, there are no lines.
    """
    rows_by_experiment = {}
    tables = []
    for name in checked_experiments(plan, plan.experiments):
        table = layout.REPRODUCED.format(experiment=name)
        if is_current(table) and plan.path(table).exists():
            rows = read_rows(plan.path(table))
            if plan.experiments[name].is_own_study:  # Nobody expects its results to be ours.
                rows = [row for row in rows if row["verdict"] != NOT_COMPARABLE]
            if rows:
                rows_by_experiment[name] = rows
                tables.append(table)
    if not tables:
        return []

    counts = Counter(row["verdict"] for rows in rows_by_experiment.values() for row in rows)
    details = []
    for name, rows in rows_by_experiment.items():
        details += _about_differing(name, rows, plan.experiments[name].swept_columns)
    for name, rows in rows_by_experiment.items():
        details += _about_incomparable(name, rows)

    if is_current(joined_table(plan)):
        tables = [joined_table(plan)]
    details.append(f"Each verdict is in {listing(plan.path(table) for table in tables)}")
    return [_tally(counts), *(f"  {line}" for line in details)]


def _tally(counts: Counter[str]) -> str:
    """Return a sentence with the number of results that have each verdict."""
    parts = [f"{counts[MATCHES]:,} of {counts.total():,} results match"]
    if counts[DIFFERS]:
        verb = "differs" if counts[DIFFERS] == 1 else "differ"
        parts.append(f"{counts[DIFFERS]:,} {verb}")
    if counts[NOT_COMPARABLE]:
        verb = "is" if counts[NOT_COMPARABLE] == 1 else "are"
        parts.append(f"{counts[NOT_COMPARABLE]:,} {verb} not comparable")
    return f"Compared with our published values, {', '.join(parts)}."


def _about_differing(name: str, rows: list[Row], swept_columns: list[str]) -> list[str]:
    """Return a line that names an experiment's results that differ, if any do."""
    results = []
    for row in rows:
        if row["verdict"] == DIFFERS:
            setting = " ".join(f"{column}={row[column]}" for column in swept_columns)
            results.append(f"{row['algorithm']} at {setting}" if setting else row["algorithm"])
    if not results:
        return []
    return [f"DIFFERENT in {name}: {listing(results, MAX_NAMED_RESULTS)}."]


def _about_incomparable(name: str, rows: list[Row]) -> list[str]:
    """Return a line with the commonest reason why an experiment's results are not comparable."""
    notes = Counter(row["note"] for row in rows if row["verdict"] == NOT_COMPARABLE)
    if not notes:
        return []
    [(commonest_note, _)] = notes.most_common(1)
    line = f"Not comparable in {name} ({notes.total():,} of {len(rows):,}): {commonest_note}."
    if len(notes) > 1:
        line += " The table has further reasons."
    return [line]
