"""Sums up what each experiment found in a few lines, for the terminal and the report's first page.

Everything here is read from the finished tables.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import mean

from weaksub.csv_files import read_rows
from weaksub.pipeline import layout
from weaksub.pipeline.comparison_text import cells_of, setting_of
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.references import is_plug_in

Row = dict[str, str]

MAX_SETTINGS = 6  # Rows in an experiment's table of values.
MAX_COMPARISONS = 24
MAX_ANSWER_LINES = 26

# Each verdict of claims.csv, as it is said of one claim and of several.
SINGULAR_VERDICTS = {
    "holds": "holds",
    "fails": "fails",
    "inconclusive": "is inconclusive",
    "not tested": "is not tested",
}
PLURAL_VERDICTS = {
    "holds": "hold",
    "fails": "fail",
    "inconclusive": "are inconclusive",
    "not tested": "are not tested",
}


def of_experiment(plan: Plan, name: str, may_show: Callable[[str], bool]) -> list[str]:
    """Return a heading, a table of mean values, the verdicts and the answer, where those exist.

    `may_show` tells whether a file may be shown. It keeps out those that could be out of date.
    """
    summary = _read_if_present(plan.path(layout.SUMMARY, name))
    if not summary or not may_show(layout.SUMMARY.format(experiment=name)):
        return []
    experiment = plan.experiments[name]
    measures = {row["measure"] for row in summary}
    header, *rows = _table_of_means(experiment, summary, several_measures=len(measures) > 1)

    # Of too many settings, show evenly spaced ones. They include the last, often the largest.
    stride = math.ceil(len(rows) / MAX_SETTINGS)
    shown = rows[(len(rows) - 1) % stride :: stride]

    measure = summary[0]["measure"] if len(measures) == 1 else "value"
    units = "instances and seeds" if experiment.instance_columns else "seeds"
    heading = f"{name}: {measure}, mean over {units}"

    body = _align_right([header, *shown])
    if "bound" in header:
        body.append("Higher is better, and it is proven that no allowed set exceeds the bound.")
    if len(shown) < len(rows):
        table = plan.path(layout.SUMMARY, name)
        body.append(f"These are {len(shown)} of {len(rows):,} settings. All are in {table}")
    counts = Counter(row["algorithm"] for row in summary)
    if left_out := [each for each in experiment.algorithms if counts[each] < max(counts.values())]:
        body.append(
            f"Left out under a budget or quotas that cross, which make no matroid: "
            f"{', '.join(left_out)}."
        )
    if not experiment.has_cost_tables:
        body.append("There are no tables of cost, as the problem has a table of such a name.")
    elif may_show(layout.COMPARISON.format(experiment=name)):
        body += _comparison(experiment, plan.path(layout.COMPARISON, name))
    # The claims that the user's own problem declares are the user's question.
    has_own_claims = is_plug_in(experiment.declarations.claims or "")
    shows_claims = has_own_claims or not experiment.is_own_study
    if shows_claims and may_show(layout.CLAIMS.format(experiment=name)):
        body += _verdicts(_read_if_present(plan.path(layout.CLAIMS, name)), summary)
    if may_show(layout.ANSWER.format(experiment=name)):
        body += _answer(plan.path(layout.ANSWER, name))
    return [heading, *(f"  {line}" for line in body)]


def of_theory(plan: Plan) -> list[str]:
    """Return lines on the audit of the guarantees. Its table exists only if they all held."""
    rows = _read_if_present(plan.path(layout.THEORY))
    if not rows:
        return []
    worst_rrg = min(float(row["rrg_share"]) for row in rows)
    worst_greedy = min(float(row["greedy_share"]) for row in rows)
    return [
        f"theory: RRG's proven guarantees hold on all {len(rows):,} small instances.",
        f"  At worst, rrg is expected to reach {worst_rrg:.1%} of the best possible value, and "
        f"greedy reaches {worst_greedy:.1%}.",
    ]


def _table_of_means(
    experiment: Experiment, summary: list[Row], several_measures: bool
) -> list[list[str]]:
    """Return a header and a row for each setting, with each algorithm's mean and the bound.

    The instances of a setting are averaged.
    """
    # A summary from an earlier config may lack a column that is swept now.
    setting_columns = [
        column
        for column in experiment.swept_columns
        if column in summary[0] and column not in experiment.instance_columns
    ]
    if several_measures and not experiment.instance_columns:
        setting_columns.append("measure")
    algorithms = list(dict.fromkeys(row["algorithm"] for row in summary))
    value_columns = list(algorithms)
    # A last search may prove a tighter bound than the runs did. The answer then gives that one.
    if any(row.get("bound") for row in summary) and not experiment.declarations.improve:
        value_columns.append("bound")

    values: dict[tuple[str, ...], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in summary:
        of_setting = values[tuple(row[column] for column in setting_columns)]
        of_setting[row["algorithm"]].append(float(row["mean"]))
        # Every algorithm's row repeats its instance's bound, which must count only once.
        if row.get("bound") and row["algorithm"] == experiment.reference:
            of_setting["bound"].append(float(row["bound"]))

    table = [[*setting_columns, *value_columns]]
    for setting, of_setting in values.items():
        table.append([*setting, *(_format_mean(of_setting[column]) for column in value_columns)])
    return table


def _comparison(experiment: Experiment, table: Path) -> list[str]:
    """Return a table that relates each algorithm to the reference, at the first few settings."""
    rows = [row for row in _read_if_present(table) if row["algorithm"] != row["reference"]]
    if not rows:
        return []
    columns = experiment.setting_columns
    # One run serves every value of another algorithm's option, and is shown once.
    distinct = {}
    for row in rows:
        setting = dict(zip(columns, setting_of(row, columns), strict=True))
        seen = layout.seen_by(setting, row["algorithm"]) | layout.seen_by(setting, row["reference"])
        cells = (*(seen.get(column, "") for column in columns), row["algorithm"])
        distinct[cells] = [*cells, *cells_of(row)]

    header = [*columns, "", "ratio", "95% interval", "wins/ties/losses", "queries"]
    first = rows[0]
    lines = [
        f"Relative to {first['reference']}, over {first['over']} (ratios of {first['ratio_of']}):",
        *_align_right([header, *list(distinct.values())[:MAX_COMPARISONS]]),
    ]
    if notes := {row["note"] for row in rows} - {""}:
        lines.append(f"Where there is none, {notes.pop()}.")
    if len(distinct) > MAX_COMPARISONS:
        lines.append(f"These are {MAX_COMPARISONS} of {len(distinct):,} rows. All are in {table}")
    return lines


def _format_mean(values: list[float]) -> str:
    """Return the mean to seven digits, or empty text if there are no values."""
    return f"{mean(values):,.7g}" if values else ""


def _align_right(table: list[list[str]]) -> list[str]:
    """Return each row of cells as a line, with the columns aligned on the right."""
    widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
    return [
        "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
        for row in table
    ]


def _verdicts(claims: list[Row], summary: list[Row]) -> list[str]:
    """Return lines that count the verdicts, and name each claim that does not simply hold."""
    # Verdicts across instances say more than those on single ones, so they come alone.
    claims = [row for row in claims if row["scope"] == "instances"] or claims
    if not claims:
        return []

    counts = Counter(row["verdict"] for row in claims)
    tally = ", ".join(_count_verdict(verdict, count) for verdict, count in counts.most_common())
    lines = [f"Of the claims about these algorithms, judged over {claims[0]['scope']}, {tally}."]
    if counts["not tested"]:
        lines.append("  The column `note` of claims.csv says why a claim is not tested.")

    doubted = Counter(
        f"“{row['claim']}” {SINGULAR_VERDICTS[row['verdict']]}"
        for row in claims
        if row["verdict"] in ("fails", "inconclusive")
    )
    for text, count in doubted.items():
        lines.append(f"  {text} at {count} settings." if count > 1 else f"  {text}.")

    # The table above shows greedy's one run, but claims use its mean over all its paths through
    # ties. If the claims' notes agree on that mean, repeat it.
    notes = {note for row in claims for note in row["note"].split("; ")}
    about_ties = [note for note in notes if "its ties" in note]
    if len(about_ties) == 1:
        # Claims are about the quantity itself where the table above shows its logarithm.
        quantity = max(row.get("logarithm_of", "") for row in summary)
        opening = f"The claims use the {quantity} itself, and" if quantity else "In the claims,"
        lines.append(f"  {opening} {about_ties[0]}.")
    return lines


def _count_verdict(verdict: str, count: int) -> str:
    """Return a phrase such as "2 hold" or "1 is inconclusive"."""
    phrases = SINGULAR_VERDICTS if count == 1 else PLURAL_VERDICTS
    return f"{count:,} {phrases[verdict]}"


def _answer(file: Path) -> list[str]:
    """Return the first lines of a problem's answer in words, if it gave one."""
    if not file.exists():
        return []
    lines = file.read_text("utf-8").splitlines()
    if len(lines) > MAX_ANSWER_LINES:
        return [*lines[:MAX_ANSWER_LINES], f"The rest is in {file}"]
    return lines


def _read_if_present(table: Path) -> list[Row]:
    """Return the rows of a CSV file, or none if it does not exist."""
    return read_rows(table) if table.exists() else []
