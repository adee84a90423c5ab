"""The independent cascade: a vertex that becomes active has one chance to activate each neighbour.

A *reverse-reachable set* holds the vertices from which one random cascade would reach one random
vertex. The expected reach of a set is the number of vertices times the chance that it meets such a
set (Borgs, Brautbar, Chayes and Lucier, 2014). On a fixed sample of them, that is coverage.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from weaksub.arrays import Indices
from weaksub.setting_names import setting

# Cascades are simulated in batches, of which each could try at most about this many edges.
BATCH_WORK = 20_000_000
MAX_ENTRIES = 50_000_000  # Of all the reverse-reachable sets together. They take about 1 GB.


def reverse_reachable_sets(
    edges: csr_array, probability: float, count: int, rng: Generator
) -> csr_array:
    """Return a matrix with a row for each of `count` random sets, which is true at its vertices."""
    n = edges.shape[0]
    # Every vertex is the root equally often, as far as the count allows, which lowers the variance.
    roots = np.resize(rng.permutation(n), count)
    vertices, sizes = [], []
    entry_count = 0
    for reached, batch_sizes in _cascades(csr_array(edges.T), roots[:, None], probability, rng):
        vertices.append(reached.astype(np.int32))
        sizes.append(batch_sizes)
        entry_count += len(reached)
        if entry_count > MAX_ENTRIES:
            raise ValueError(
                f"the first {sum(map(len, sizes)):,} of {count:,} samples already hold over "
                f"{MAX_ENTRIES:,} vertices; lower {setting('samples')} or {setting('probability')}"
            )
    starts = np.concatenate([[0], *sizes]).cumsum()
    marks = np.ones(entry_count, dtype=bool)
    return csr_array((marks, np.concatenate(vertices), starts), shape=(count, n))


def reaches(
    edges: csr_array, seeds: Sequence[int], probability: float, count: int, rng: Generator
) -> Indices:
    """Return how many vertices each of `count` cascades from these seeds reaches, with them."""
    starts = np.tile(np.array(sorted(seeds), dtype=np.intp), (count, 1))
    return np.concatenate([sizes for _, sizes in _cascades(edges, starts, probability, rng)])


def _cascades(
    edges: csr_array, starts: Indices, probability: float, rng: Generator
) -> Iterator[tuple[Indices, Indices]]:
    """Run a cascade from each row of `starts`. Yield each batch's vertices, and their counts."""
    n = edges.shape[0]
    degrees = np.diff(edges.indptr)
    batch_size = max(BATCH_WORK // (edges.nnz + n), 1)
    # Vertex v of the batch's cascade c has the key c * n + v.
    is_active = np.zeros(min(batch_size, len(starts)) * n, dtype=bool)
    for first in range(0, len(starts), batch_size):
        batch = starts[first : first + batch_size]
        frontier = (np.arange(len(batch))[:, None] * n + batch).ravel()
        waves = [frontier]
        while len(frontier) > 0:
            is_active[frontier] = True
            vertices = frontier % n
            # Number the frontier's edges in a row, and draw those that succeed.
            ends = degrees[vertices].cumsum()
            successes = rng.binomial(ends[-1], probability)
            tried = rng.choice(ends[-1], successes, replace=False, shuffle=False)
            owners = np.searchsorted(ends, tried, side="right")
            neighbours = edges.indices[edges.indptr[vertices[owners] + 1] - ends[owners] + tried]
            keys = frontier[owners] - vertices[owners] + neighbours
            frontier = np.unique(keys[~is_active[keys]])
            waves.append(frontier)
        keys = np.sort(np.concatenate(waves))
        is_active[keys] = False
        yield keys % n, np.bincount(keys // n, minlength=len(batch))
