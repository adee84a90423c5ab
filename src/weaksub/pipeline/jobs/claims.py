"""A verdict on each of the paper's comparisons, for each experiment and setting."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from weaksub.pipeline import layout
from weaksub.pipeline.tables.claims import judge
from weaksub.pipeline.tables.files import STAND_IN, write_rows
from weaksub.pipeline.tables.frames import at_setting, describe, read_frame, runs_by_step

COLUMNS = (
    "claim",
    "experiment",
    "estimate",
    "low",
    "high",
    "verdict",
    "quantity",
    "runs",
    "dataset",
    "setting",
    "note",
)
LARGEST_EXPONENT = 300  # the square of a determinant must fit a float


def main(output: Path, experiments: list[dict[str, Any]]) -> None:
    write_rows(output, (row for about in experiments for row in _rows(**about)), COLUMNS)


def _rows(experiment: str, kind: str, swept: list[str]) -> Iterator[dict[str, Any]]:
    trace = read_frame(layout.TRACE.format(experiment=experiment), "value")
    summary = read_frame(layout.SUMMARY.format(experiment=experiment))
    for (dataset, *values), rows in trace.groupby(["dataset", *swept], sort=False):
        setting = dict(zip(swept, map(str, values), strict=True))
        runs = {name: runs_by_step(rows, name).to_numpy() for name in rows["algorithm"].unique()}
        unit = ""
        if at_setting(summary, setting)["logarithm_of"].iloc[0]:
            shift = max(int(rows["value"].max()) - LARGEST_EXPONENT, 0)
            runs = {name: np.exp(run - shift) for name, run in runs.items()}
            unit = f"f is in units of e^{shift}" if shift else ""
        for row in judge(kind, runs, str(dataset).startswith(STAND_IN), unit):
            yield row | {"experiment": experiment, "dataset": dataset, "setting": describe(setting)}
