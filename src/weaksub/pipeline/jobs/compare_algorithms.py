"""Tabulate what each run cost, and compare each algorithm with the reference.

The runs are read from the folder `runs/` beside the tables.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from statistics import mean

import numpy as np

from weaksub.csv_files import Row, join_dataset_names, with_settings, write_rows
from weaksub.pipeline import layout
from weaksub.pipeline.comparison import NO_RATIO, Pair, compare
from weaksub.pipeline.finished_runs import FinishedRun, load_runs
from weaksub.pipeline.jobs.flags import Grid, Output, Seeds
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.problems.instance import Facts, load_facts


@dataclass(frozen=True)
class Point:
    """One point of the grid, with the facts of its instance and all the runs on that."""

    swept: Swept
    facts: Facts
    runs: list[FinishedRun]

    def values(self, algorithm: str) -> list[float]:
        """Return the final value of each of an algorithm's runs."""
        return [run.value for run in self.runs if run.algorithm == algorithm]

    def queries(self, algorithm: str) -> float:
        """Return the mean number of value queries in an algorithm's runs."""
        return mean(run.value_queries for run in self.runs if run.algorithm == algorithm)


def main(
    grid: Grid,
    seeds: Seeds,
    setting_columns: list[str],
    reference_algorithm: str,
    randomized: list[str],
    runs: Output,
    progress: Output,
    timing: Output,
    comparison: Output,
) -> None:
    """Write the four tables.

    Parameters
    ----------
    grid
        The points of the sweep, or `default` if nothing is swept.
    seeds
        The seeds of each algorithm, as in rrg=0-9.
    setting_columns
        The swept columns whose values are no instances.
    reference_algorithm
        The algorithm that the others are compared with.
    randomized
        The algorithms whose runs depend on their seed.
    runs, timing
        A row for each run: its value and queries in one table, and its time in the other.
    progress
        A row for each improvement in each run.
    comparison
        A row for each algorithm at each setting.
    """
    files = RunFiles.beside(runs)
    points = []
    for swept in grid:
        facts = load_facts(files.of_instance(layout.INSTANCE, swept))
        points.append(Point(swept, facts, load_runs(files, swept, seeds)))

    for file, cells_of in (runs, _cost), (progress, _improvements), (timing, _time):
        rows = (
            with_settings(run.names(files.experiment, point.facts.dataset) | cells, point.swept)
            for point in points
            for run in point.runs
            for cells in cells_of(run)
        )
        write_rows(file, rows)

    points_by_setting = defaultdict(list)
    for point in points:
        points_by_setting[tuple(point.swept[column] for column in setting_columns)].append(point)
    comparisons = []
    for setting, instances in points_by_setting.items():
        for algorithm in seeds:
            ran_on = [point for point in instances if point.values(algorithm)]
            if not ran_on:  # It needs a matroid, and was left out.
                continue
            cells = _compare(algorithm, reference_algorithm, ran_on, randomized)
            row = {"experiment": files.experiment, **cells}
            comparisons.append(with_settings(row, dict(zip(setting_columns, setting, strict=True))))
    write_rows(comparison, comparisons)


def _cost(run: FinishedRun) -> Iterator[Row]:
    yield {
        "value": run.value,
        "size": len(run.selected),
        "rank": run.rank,
        "value_queries": run.value_queries,
        "independence_queries": run.independence_queries,
        "first_full_at": run.first_full_at,
        "cost": run.cost,
    }


def _improvements(run: FinishedRun) -> Iterator[Row]:
    for value_queries, value in run.progress or [(run.value_queries, run.value)]:
        yield {"value_queries": value_queries, "value": value}


def _time(run: FinishedRun) -> Iterator[Row]:
    yield {"cpu_seconds": round(run.cpu_seconds, 6)}


def _compare(algorithm: str, reference: str, instances: list[Point], randomized: list[str]) -> Row:
    """Return an algorithm's cells of comparison.csv, at one setting."""
    pairs = []
    differences = []
    for point in instances:
        pair = Pair(np.array(point.values(algorithm)), np.array(point.values(reference)))
        differences.append(pair.values.mean() - pair.reference.mean())
        pairs.append(pair.without_logarithms() if point.facts.logarithm_of else pair)
    is_exact = algorithm == reference or not {algorithm, reference} & set(randomized)
    compared = compare(pairs, is_exact)

    query_ratio = None
    if all(point.queries(reference) > 0 for point in instances):
        query_ratio = mean(p.queries(algorithm) / p.queries(reference) for p in instances)

    scales = {point.facts.logarithm_of or point.facts.measure for point in instances}
    return {
        "dataset": join_dataset_names(point.facts.dataset for point in instances),
        "algorithm": algorithm,
        "reference": reference,
        **asdict(compared),
        "query_ratio": query_ratio,
        "over": "instances" if len(instances) > 1 else "seeds",
        "ratio_of": scales.pop() if len(scales) == 1 else "value",
        "difference": float(np.mean(differences)),
        "note": NO_RATIO if compared.ratio is None else "",
    }
