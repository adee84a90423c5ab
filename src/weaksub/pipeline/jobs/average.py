"""A summary averaged over the random instances of a sweep."""

from collections import defaultdict
from pathlib import Path
from statistics import mean, stdev

from weaksub.pipeline import layout
from weaksub.pipeline.tables.files import read_rows, write_rows


def main(output: Path, experiment: str, swept: list[str]) -> None:
    kept = ["experiment", "dataset", "algorithm", *(c for c in swept if c != "instance_seed")]
    groups = defaultdict(list)
    for row in read_rows(layout.SUMMARY.format(experiment=experiment)):
        groups[tuple(row[column] for column in kept)].append(float(row["mean"]))
    write_rows(
        output,
        (
            {
                **dict(zip(kept, key, strict=True)),
                "instances": len(means),
                "mean": mean(means),
                "std": stdev(means) if len(means) > 1 else None,
            }
            for key, means in groups.items()
        ),
    )
