"""Greedy's run, and its other paths. One job does both, since a black box remembers its values."""

import json
from pathlib import Path
from typing import Any

from weaksub.algorithms.ties import Paths, greedy_paths
from weaksub.pipeline.jobs import run


def main(output: Path, ties: Path, tie_queries: int, **arguments: Any) -> None:
    problem = run.main(output, **arguments)
    paths = greedy_paths(*problem, tie_queries) if tie_queries else Paths([], complete=True)
    ties.write_text(json.dumps(vars(paths)))
