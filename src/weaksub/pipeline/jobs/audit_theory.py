"""Check RRG's guarantees exactly, on many small instances. A violation fails the job.

γ is an instance's submodularity ratio, and a share is a value divided by the instance's optimum.
The guarantees are the paper's, that of Thiery and Ward, and RRG's computed worst case at the
instance's γ and rank.
"""

from operator import itemgetter
from typing import Any

from weaksub.csv_files import write_rows
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.jobs.progress import Progress
from weaksub.theory import instances as small_instances
from weaksub.theory.guarantees import audit
from weaksub.theory.ratios import RELATIVE_ERROR

Row = dict[str, Any]

GAMMA_RANGES = ((0, 0.01), (0.01, 0.1), (0.1, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1))


def main(table: Output, worst: Output, instances: int, elements: int) -> None:
    """Audit every instance, and write the two tables only if all guarantees hold.

    Parameters
    ----------
    table
        A row for each instance.
    worst
        A row for each range of γ, with the worst shares seen in it.
    instances
        How many instances for each family of objectives and each matroid.
    elements
        The size of each instance.
    """
    rows = []
    progress = Progress()
    for family, kind, number, objective, matroid in small_instances.instances(instances, elements):
        audited = audit(objective, matroid)
        rrg_share = audited.rrg_expected / audited.optimum
        worst_case = audited.bound_worst_case
        row = {
            "family": family,
            "matroid": kind,
            "instance": number,
            "gamma": audited.gamma,
            "optimum": audited.optimum,
            "rrg_expected": audited.rrg_expected,
            "greedy": audited.greedy,
            "bound": audited.bound,
            "gamma_unrestricted": audited.gamma_unrestricted,
            "beta": audited.beta,
            "bound_thiery_ward": audited.bound_thiery_ward,
            "rrg_share": rrg_share,
            "greedy_share": audited.greedy / audited.optimum,
            "elements": matroid.n,
            "rank": matroid.rank,
            "bound_worst_case": worst_case,
            # At γ = 0 nothing is guaranteed, and there is no ratio.
            "rrg_over_worst_case": rrg_share / worst_case if worst_case > 0 else None,
        }
        if not audited.holds:
            raise ValueError(f"RRG's expected value violates a guarantee: {row}")
        if rrg_share < worst_case * (1 - RELATIVE_ERROR):
            raise ValueError(f"RRG's expected value is under its computed worst case: {row}")
        rows.append(row)
        progress(f"{len(rows):,} instances audited")
    write_rows(table, rows)
    write_rows(worst, [_worst_shares(rows, low, high) for low, high in GAMMA_RANGES])


def _worst_shares(rows: list[Row], low: float, high: float) -> Row:
    """Return RRG's and greedy's worst share among the instances with low < γ ≤ high.

    The row also says how close RRG came to its worst case. The first range, whose `low` is 0,
    also takes the instances with γ = 0.
    """
    within = [row for row in rows if row["gamma"] <= high and (row["gamma"] > low or low == 0)]
    summary: Row = {"gamma_above": low, "gamma_up_to": high, "instances": len(within)}
    for algorithm in "rrg", "greedy":
        column = f"{algorithm}_share"
        worst_row = min(within, key=itemgetter(column), default={})
        summary[f"{algorithm}_worst_share"] = worst_row.get(column)
        summary[f"{algorithm}_family"] = worst_row.get("family")
    ratios = [row["rrg_over_worst_case"] for row in within if row["bound_worst_case"] > 0]
    summary["least_rrg_over_worst_case"] = min(ratios, default=None)
    return summary
