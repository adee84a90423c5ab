"""Average an experiment's summary over its instances.

Some swept settings, such as the seed of synthetic data, give different *instances* of one
problem. The summary has a row for each instance and algorithm, whose column `mean` is the final
value averaged over the algorithm's seeds. This job averages that column once more.
"""

from collections import defaultdict
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from weaksub.csv_files import join_dataset_names, read_rows, write_rows
from weaksub.pipeline.jobs.flags import Output


def main(summary: Path, setting_columns: list[str], average: Output) -> None:
    """Group the summary's rows, and write one row for each group.

    Parameters
    ----------
    summary
        The experiment's summary.
    setting_columns
        The swept columns to group by; all other swept ones are averaged over.
    average
        A row for each algorithm and each combination of those columns.
    """
    columns = ["algorithm", *setting_columns]
    groups = defaultdict(list)
    for row in read_rows(summary):
        groups[tuple(row[column] for column in columns)].append(row)
    write_rows(average, [_average(rows, columns) for rows in groups.values()])


def _average(rows: list[dict[str, str]], columns: list[str]) -> dict[str, Any]:
    """Return the count, mean and standard deviation of a group with equal cells in `columns`."""
    means = [float(row["mean"]) for row in rows]
    return {
        "experiment": rows[0]["experiment"],
        "dataset": join_dataset_names(row["dataset"] for row in rows),
        **{column: rows[0][column] for column in columns},
        "instances": len(means),
        "mean": mean(means),
        "std": stdev(means) if len(means) > 1 else None,
    }
