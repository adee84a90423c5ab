"""Captions and order in Snakemake's report, which sorts its entries by their labels."""

from collections.abc import Mapping
from pathlib import PurePosixPath

from weaksub.pipeline.planning.figures import Figure

TABLES = {
    "summary": "The final value over the seeds, for each experiment, setting and algorithm.",
    "claims": (
        "The paper's comparisons, each with a 95% interval over seeds or instances. A claim holds "
        "if the whole interval agrees with it, and fails if none of it does. Beats means a "
        "difference above 0, comparable means within 5%, and near zero means under 0.05."
    ),
    "evaluation": "Scores of each run's final set that no algorithm maximized.",
    "selection": "The best set that any run found, with its fitted coefficients.",
    "average": "The mean final value, averaged over the instances.",
    "theory_worst": "The worst share of the optimum seen in each range of γ.",
    "theory": "The ratios, the bounds and the exact values of each small instance.",
}


def figure_labels(figures: Mapping[str, Figure], name: str) -> dict[str, str]:
    number = f"{list(figures).index(name) + 1:0{len(str(len(figures)))}}"
    return {"no.": number, "figure": name, "in the paper": figures[name].paper or "none"}


def table_labels(table: str) -> dict[str, str]:
    return {"no.": str(list(TABLES).index(PurePosixPath(table).name) + 1), "table": table}


def table_caption(table: str) -> str:
    return TABLES.get(PurePosixPath(table).name, "")
