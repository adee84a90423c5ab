"""Reads OR-Library's p-median problems, whose optimal costs are proven (Beasley, 1985 and 1990)."""

import re
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import shortest_path

from weaksub.arrays import Floats


class PMedian(NamedTuple):
    """Choose `medians` vertices, so that the sum of all distances to the nearest one is least."""

    name: str
    distances: Floats
    medians: int
    optimal_cost: float


def read_problems(archive: Path) -> Iterator[PMedian]:
    """Yield the problems of an archive that holds files pmedN.txt and pmedopt.txt."""
    with tarfile.open(archive) as tar:
        texts = {
            Path(member.name).stem: file.read().decode()
            for member in tar
            if (file := tar.extractfile(member)) is not None
        }
    optima = dict(re.findall(r"(pmed\d+)\s+(\d+)", texts["pmedopt"]))
    for name in [name for name in optima if name in texts]:
        vertex_count, _, medians, *numbers = map(int, texts[name].split())
        lengths = np.zeros((vertex_count, vertex_count))
        for first, second, length in np.reshape(numbers, (-1, 3)):  # A later length replaces one.
            lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = length
        yield PMedian(name, shortest_path(lengths), medians, float(optima[name]))
