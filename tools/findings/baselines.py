"""The comparison at equal cost, from the results of config/baselines.yaml."""

from pathlib import Path

import numpy as np
import pandas as pd

from findings.results import Table, read_rows

BASELINES = {
    "graphic": "Regression, graphic",
    "partition": "Regression, partition",
    "video": "Video",
    "donor": "Donor sites",
    "acceptor": "Acceptor sites",
    "coverage": "Graph coverage",
    "influence": "Graph influence",
    "hard": "The hard family",
}
MULTIPLES = (0.3, 1, 3)  # The budgets, as multiples of the queries that greedy makes.


def equal_cost(results: Path) -> Table:
    """Return the algorithm that leads at each budget, and how our own two fare."""
    table = [["problem", *(f"best at {multiple}×" for multiple in MULTIPLES)]]
    table[0] += ["`repeated_rrg` at 1×", "`local_search` at 3×"]
    for name, title in BASELINES.items():
        folder = results / f"baselines_{name}"
        ratios = {multiple: _ratios_to_greedy(folder, multiple) for multiple in MULTIPLES}
        table.append([title, *_cells(ratios)])
        if name == "video":
            mean_of_greedy = _mean_over_ties(folder)
            to_mean = {multiple: each / mean_of_greedy for multiple, each in ratios.items()}
            table.append(["Video, to greedy's mean over all starts", *_cells(to_mean)])
    return table


def _cells(ratios: dict[float, "pd.Series[float]"]) -> list[str]:
    """Return the leader at each budget, and then the ratios of our own two algorithms."""
    leaders = [f"`{each.idxmax()}` {each.max():.4f}" for each in ratios.values()]
    return [*leaders, f"{ratios[1]['repeated_rrg']:.4f}", f"{ratios[3]['local_search']:.4f}"]


def _mean_over_ties(folder: Path) -> float:
    """Return greedy's mean determinant over its paths through ties, relative to its one run."""
    ends = read_rows(folder / "ties.csv", algorithm="greedy").groupby("path")["value"].last()
    one_run = read_rows(folder / "runs.csv", algorithm="greedy")["value"].iloc[0]
    return float(np.exp(ends - one_run).mean())


def _ratios_to_greedy(folder: Path, multiple: float) -> "pd.Series[float]":
    """Return each algorithm's mean best value within a budget, relative to greedy's final one."""
    runs = read_rows(folder / "runs.csv")
    progress = read_rows(folder / "progress.csv")
    instances = [column for column in ("instance_seed", "offset") if column in runs]
    instance = ["experiment", *instances]
    greedy = runs[runs["algorithm"] == "greedy"][[*instance, "value", "value_queries"]]
    steps = progress.merge(greedy, on=instance, suffixes=("", "_of_greedy"))

    if read_rows(folder / "summary.csv")["logarithm_of"].notna().any():
        ratios = np.exp(steps["value"] - steps["value_of_greedy"])
    else:
        ratios = steps["value"] / steps["value_of_greedy"]
    is_affordable = steps["value_queries"] <= multiple * steps["value_queries_of_greedy"]
    steps["ratio"] = np.where(is_affordable, ratios, 0)
    best_of_each_run = steps.groupby(["algorithm", "seed", *instance], sort=False)["ratio"].max()
    # Of algorithms that tie but for rounding, the first in the config leads.
    return best_of_each_run.groupby("algorithm", sort=False).mean().round(9)
