"""What the pipeline reports about the best vertices of a graph."""

import numpy as np

from weaksub.constraints.prices import amount, spending
from weaksub.problems.answers import Answer, BestRun, Row
from weaksub.problems.instance import Instance


def answer(instance: Instance, best: BestRun) -> Answer:
    """Return the chosen vertices, each with its group, its cost and its gain."""
    groups, costs, budget = (instance.extras[name] for name in ("groups", "costs", "budget"))
    headline = f"{len(best.selected)} chosen"
    if costs is not None:
        headline += f", {spending(costs, budget, best.selected)}"
    found_by = f"found while certifying {best.algorithm}" if best.improved else best.algorithm
    run_name = ", ".join([found_by, *(f"{key} = {value}" for key, value in best.setting.items())])
    lines = [
        f"The best set ({run_name}) has {headline}: {best.certificate}",
        f"  {instance.measure}: {best.values[-1]:,.6g} of {len(instance.labels):,}",
    ]

    rows: list[Row] = []
    width = max(len(instance.labels[vertex]) for vertex in best.selected)
    for vertex, gain in zip(best.selected, np.diff(best.values, prepend=0).tolist(), strict=True):
        row: Row = {"gain": gain, "bound": best.bound, "certificate": best.certificate}
        line = f"  {instance.labels[vertex]:{width}}  gains {gain:<6,.4g}"
        if costs is not None:
            row["cost"] = float(costs[vertex])
            line += f"  costs {amount(costs[vertex])}"
        if groups is not None:
            row["group"] = groups[vertex]
            line += f"  group {groups[vertex]}"
        rows.append(row)
        lines.append(line.rstrip())
    return Answer(lines=lines, selection=rows)
