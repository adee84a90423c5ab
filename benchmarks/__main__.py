"""Run the benchmarks, and write their results to the screen and to results/benchmarks.md."""

import argparse
import os
import platform
from collections.abc import Iterable, Iterator
from dataclasses import astuple, fields
from importlib import import_module
from pathlib import Path

from benchmarks.measure import Row

SUITES = (
    "least_squares",
    "best_subset",
    "local_search",
    "determinant",
    "facility_location",
    "logistic",
    "image",
    "proofs",
    "tables",
    "messy_tables",
    "coverage",
    "design",
    "spread",
    "p_median",
    "graphs",
    "budgets",
    "million_rows",
    "reconstruction",
    "intervals",
    "scaling",
    "workflow",
    "command",
    "slow_tables",
    "readers",
)
OUTPUT = Path("results/benchmarks.md")


def main() -> None:
    """Run the suites that the command line names, or all of them."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    suites = parser.parse_args().suites or SUITES
    for suite in suites:
        if suite not in SUITES:
            parser.error(f"unknown suite {suite}; choose from {', '.join(SUITES)}")

    # These libraries read their number of threads when they load, so no suite is imported yet.
    for library in "OMP", "OPENBLAS", "MKL":
        os.environ[f"{library}_NUM_THREADS"] = "1"

    OUTPUT.parent.mkdir(exist_ok=True)
    with OUTPUT.open("w", encoding="utf-8") as file:
        for line in _report(suites):
            print(line, flush=True)
            print(line, file=file, flush=True)


def _report(suites: Iterable[str]) -> Iterator[str]:
    """Run the suites, and yield each line of a Markdown table as soon as it is known."""
    system = f"{platform.platform()} with Python {platform.python_version()}"
    yield f"Times are processor times with one thread, on {system}.\n"
    headings = [field.name for field in fields(Row)]
    yield _table_line(headings)
    yield _table_line(["---"] * len(headings))
    for suite in suites:
        for row in import_module(f"benchmarks.{suite}").rows():
            yield _table_line(astuple(row))


def _table_line(cells: Iterable[str]) -> str:
    """Return one line of a Markdown table."""
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
