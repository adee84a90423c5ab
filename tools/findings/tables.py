"""The tables of the findings. Each function takes results/, and returns a header and rows."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from weaksub.csv_files import STAND_IN_PREFIX

Table = list[list[str]]

# The experiments of the default run, each with what its value is and the decimals that are shown.
DEFAULT_RUN = {
    "regression_graphic": ("log-likelihood", 1),
    "regression_partition": ("log-likelihood", 1),
    "video": ("log determinant", 3),
    "splice_donor": ("log-likelihood", 1),
    "splice_acceptor": ("log-likelihood", 1),
    "image": ("probability", 4),
}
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


def against_the_optimum(results: Path) -> Table:
    """Return each algorithm's mean in the default run, with the bound and with RRG's cost."""
    algorithms = {"random": "random", "rrg": "RRG", "greedy": "greedy"}
    algorithms["local_search"] = "local search"
    table = [["experiment", "f", *algorithms.values(), "proven bound", "queries of the last three"]]
    for name, (measure, decimals) in DEFAULT_RUN.items():
        summary = _read(results / name / "summary.csv").set_index("algorithm")
        values = [*summary["mean"][list(algorithms)], summary["bound"].min()]
        queries = summary["value_queries"][list(algorithms)[1:]]
        cells = [f"{value:,.{decimals}f}" for value in values]
        table.append([f"`{name}`", measure, *cells, " / ".join(f"{q:,.0f}" for q in queries)])
    return table


def photo(results: Path) -> Table:
    """Return each claim about the photo, with the chance that one run shows it."""
    table = [["claim", "true of single runs", "verdict on the mean", "estimate (95% interval)"]]
    for claim in _read(results / "image/claims.csv").to_dict("records"):
        estimate = "{estimate:.3f} ({low:.3f}, {high:.3f})".format_map(claim).replace("-", "−")
        table.append([claim["claim"], f"{claim['share_of_runs']:.0%}", claim["verdict"], estimate])
    return table


def equal_cost(results: Path) -> Table:
    """Return the algorithm that leads at each budget, and how our own two fare."""
    table = [["problem", *(f"best at {multiple}×" for multiple in MULTIPLES)]]
    table[0] += ["`repeated_rrg` at 1×", "`local_search` at 3×"]
    for name, title in BASELINES.items():
        folder = results / f"baselines_{name}"
        ratios = {multiple: _ratios_to_greedy(folder, multiple) for multiple in MULTIPLES}
        leaders = [f"`{each.idxmax()}` {each.max():.4f}" for each in ratios.values()]
        ours = [f"{ratios[1]['repeated_rrg']:.4f}", f"{ratios[3]['local_search']:.4f}"]
        table.append([title, *leaders, *ours])
    return table


def _ratios_to_greedy(folder: Path, multiple: float) -> "pd.Series[float]":
    """Return each algorithm's mean best value within a budget, relative to greedy's final one."""
    runs = _read(folder / "runs.csv")
    progress = _read(folder / "progress.csv")
    instances = [column for column in ("instance_seed", "offset") if column in runs]
    instance = ["experiment", *instances]
    greedy = runs[runs["algorithm"] == "greedy"][[*instance, "value", "value_queries"]]
    steps = progress.merge(greedy, on=instance, suffixes=("", "_of_greedy"))

    if _read(folder / "summary.csv")["logarithm_of"].notna().any():
        ratios = np.exp(steps["value"] - steps["value_of_greedy"])
    else:
        ratios = steps["value"] / steps["value_of_greedy"]
    is_affordable = steps["value_queries"] <= multiple * steps["value_queries_of_greedy"]
    steps["ratio"] = np.where(is_affordable, ratios, 0)
    best_of_each_run = steps.groupby(["algorithm", "seed", *instance], sort=False)["ratio"].max()
    # Of algorithms that tie but for rounding, the first in the config leads.
    return best_of_each_run.groupby("algorithm", sort=False).mean().round(9)


def _read(file: Path) -> pd.DataFrame:
    table = pd.read_csv(file)
    if table["dataset"].str.startswith(STAND_IN_PREFIX).any():
        raise ValueError(f"{file} comes from a stand-in")
    return table


TABLES: dict[str, Callable[[Path], Table]] = {
    "optimum": against_the_optimum,
    "photo": photo,
    "equal_cost": equal_cost,
}
