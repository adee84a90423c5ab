"""The tables that come from the default run. Each function takes the folder results/."""

from pathlib import Path

from findings.results import PAPERS_ALGORITHMS, Table, read_rows, with_interval

# The experiments, each with what its value is and the decimals that are shown.
EXPERIMENTS = {
    "regression_graphic": ("log-likelihood", 1),
    "regression_partition": ("log-likelihood", 1),
    "video": ("log determinant", 3),
    "splice_donor": ("log-likelihood", 1),
    "splice_acceptor": ("log-likelihood", 1),
    "image": ("probability", 4),
}


def against_the_optimum(results: Path) -> Table:
    """Return each algorithm's mean, with the bound and with the costs."""
    algorithms = {**PAPERS_ALGORITHMS, "local_search": "local search"}
    table = [["experiment", "f", *algorithms.values(), "proven bound", "queries of the last three"]]
    for name, (measure, decimals) in EXPERIMENTS.items():
        summary = read_rows(results / name / "summary.csv").set_index("algorithm")
        values = [*summary["mean"][list(algorithms)], summary["bound"].min()]
        queries = summary["value_queries"][list(algorithms)[1:]]
        cells = [f"{value:,.{decimals}f}" for value in values]
        table.append([f"`{name}`", measure, *cells, " / ".join(f"{q:,.0f}" for q in queries)])
    return table


def photo(results: Path) -> Table:
    """Return each claim about the photo, with the chance that one run shows it."""
    table = [["claim", "true of single runs", "verdict on the mean", "estimate (95% interval)"]]
    for _, claim in read_rows(results / "image/claims.csv").iterrows():
        share = f"{claim['share_of_runs']:.0%}"
        table.append([claim["claim"], share, claim["verdict"], with_interval(claim, ".3f")])
    return table


def hard_family(results: Path) -> Table:
    """Return the shares of the optimum on the largest instance, for each γ."""
    table = [["γ is at least", "rank", *PAPERS_ALGORITHMS.values()]]
    summary = read_rows(results / "hard/summary.csv")
    m = summary["m"].max()
    for c in summary["c"].unique():
        rows = read_rows(results / "hard/summary.csv", m=m, c=c).set_index("algorithm")
        shares = [f"{rows['share_of_optimum'][name]:.1%}" for name in PAPERS_ALGORITHMS]
        table.append([f"{c / (c + 1):.2g}", f"{m + m**2:,}", *shares])
    return table


def audits(results: Path) -> Table:
    """Return how near RRG comes to each bound on the audited instances, and how greedy compares."""
    audited = read_rows(results / "theory.csv")
    bounds = {
        "bound": "the paper's bound",
        "bound_thiery_ward": "the bound of Thiery and Ward",
        "bound_worst_case": "its computed worst case",
    }
    table = [[f"over {len(audited)} instances", "result"]]
    for column, title in bounds.items():
        least_ratio = (audited["rrg_share"] / audited[column]).min()
        table.append([f"RRG's least ratio to {title}", f"{least_ratio:.2f}"])

    lead = (audited["greedy_share"] - audited["rrg_share"]).round(9)
    counts = f"{(lead > 0).sum()} / {(lead < 0).sum()}"
    table.append(["Instances with greedy ahead / behind", counts])
    least_shares = f"{audited['rrg_share'].min():.2f} / {audited['greedy_share'].min():.2f}"
    table.append(["The least share of the optimum, for RRG / greedy", least_shares])
    return table
