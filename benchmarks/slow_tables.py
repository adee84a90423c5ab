"""`weaksub columns` on the tables that are hardest for it, beside a process that only imports.

The target is 40 times the time of the imports, for any table of up to a million cells.
"""

import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.command import COMMAND, IMPORTS
from benchmarks.measure import Row, race


def _classes(row_count: int, column_count: int, class_count: int) -> pd.DataFrame:
    """Return normal columns, of which up to twelve decide the class."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(row_count, column_count)).round(4)
    weights = rng.normal(size=(min(column_count, 12), class_count))
    logits = X[:, : len(weights)] @ weights + rng.gumbel(size=(row_count, class_count))
    return pd.DataFrame(X).add_prefix("x").assign(y=[f"c{c}" for c in logits.argmax(axis=1)])


def _levels(level_count: int) -> pd.DataFrame:
    """Return 2,000 rows with a text column of so many levels, on which the target depends."""
    rng = np.random.default_rng(0)
    table = _classes(2000, 19, 2)
    levels = rng.integers(level_count, size=len(table))
    y = rng.normal(size=level_count)[levels] + table["x0"] + rng.normal(size=len(table))
    return table.assign(text=[f"level {level}" for level in levels], y=y)


def _without_target() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(50, 5)) @ rng.normal(size=(5, 450))
    return pd.DataFrame(factors + rng.normal(size=factors.shape)).add_prefix("x")


CASES: list[tuple[str, Callable[[], pd.DataFrame], int]] = [
    ("700×765, 10 classes", partial(_classes, 700, 765, 10), 10),
    ("1,000×20, 30 classes", partial(_classes, 1000, 20, 30), 10),
    ("1,000×1,000, 30 classes", partial(_classes, 1000, 1000, 30), 20),
    ("20,000×50, 30 classes", partial(_classes, 20_000, 50, 30), 20),
    ("100×10,000, 2 classes", partial(_classes, 100, 10_000, 2), 20),
    ("2,000×20, a text column of 600 levels", partial(_levels, 600), 10),
    ("50×450, no target", _without_target, 10),
]


def rows() -> Iterator[Row]:
    """Yield a row for each table, with the held-out score of its answer."""
    for name, make, size in CASES:
        yield _beside_imports(name, make(), size)


def _beside_imports(name: str, table: pd.DataFrame, size: int) -> Row:
    run = partial(subprocess.run, check=True, capture_output=True, text=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        table.to_csv(path, index=False)
        target = ["--target", "y"] if "y" in table else []
        command = [*COMMAND, str(path), *target, "--select", str(size)]
        times = race(lambda: run(command).stdout, lambda: run(IMPORTS), turns=1)
    score = re.findall(r"held-out [^±]*", times.ours.answer)[0].strip()
    work = f"weaksub columns, {name}, --select {size}"
    return times.row(work, "import pandas, sklearn", max_ratio=40, quality=score)
