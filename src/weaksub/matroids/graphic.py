"""The forests of a graph."""

import math
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from weaksub.arrays import Indices, Mask, number_labels
from weaksub.matroids.base import Contraction, Matroid
from weaksub.matroids.count import Count

MAX_LAPLACIAN = 2000  # vertices; past it, counting the forests would not be "at once"


class Graphic(Matroid):
    """Elements are edges, and a set is independent if it has no cycle.

    `edges` holds pairs of vertices. Loops and parallel edges are allowed.
    """

    def __init__(self, edges: Iterable[Iterable[Hashable]]) -> None:
        if hasattr(edges, "to_numpy"):  # a DataFrame would give its column names
            edges = edges.to_numpy()
        try:
            ends = [vertex for u, v in edges for vertex in (u, v)]
        except (TypeError, ValueError):
            raise ValueError("edges must be pairs of vertices") from None
        numbered, vertices = number_labels(ends, "edges")
        self._u, self._v, self._vertices = numbered[::2], numbered[1::2], len(vertices)
        self.n = len(self._u)

    def contraction(self) -> Contraction:
        return _Trees(self)

    def swaps(self, independent: list[int]) -> Mask:
        # Row v marks the chosen edges between v and the root of its tree. Those marked at
        # just one end of an edge are the rest of the cycle that the edge closes.
        to_root = np.zeros((self._vertices, len(independent)), dtype=bool)
        trees = _Trees(self)
        for i, edge in enumerate(independent):
            u, v = self._u[edge], self._v[edge]
            new_root = to_root[u] ^ to_root[v]
            new_root[i] = True
            to_root[trees.tree == trees.tree[v]] ^= new_root
            trees.add(edge)
        allowed = (to_root[self._u] ^ to_root[self._v]).T
        allowed[:, trees.candidates()] = True
        allowed[:, independent] = False
        return allowed


class _Trees(Contraction):
    def __init__(self, matroid: Graphic) -> None:
        self.u, self.v = matroid._u, matroid._v
        self.tree = np.arange(matroid._vertices)

    def add(self, element: int) -> None:
        self.tree[self.tree == self.tree[self.v[element]]] = self.tree[self.u[element]]

    def candidates(self) -> Indices:
        return (self.tree[self.u] != self.tree[self.v]).nonzero()[0]

    def extend(self, order: Iterable[int]) -> Iterator[int]:
        """Kruskal's scan, on a union-find that starts from the trees of S."""
        parent = list(range(len(self.tree)))
        tails, heads = self.tree[self.u].tolist(), self.tree[self.v].tolist()
        for edge in order:
            u, v = _root(parent, tails[edge]), _root(parent, heads[edge])
            if u != v:
                parent[v] = u
                yield edge

    def count_independent(self, size: int) -> Count:
        """Kirchhoff: det of the Laplacian, less one vertex of each component."""
        edges = self.candidates()
        if len(self.tree) > MAX_LAPLACIAN or size < len(list(self.extend(edges.tolist()))):
            return super().count_independent(size)
        u, v = self.tree[self.u[edges]], self.tree[self.v[edges]]
        parent = list(range(len(self.tree)))
        for tail, head in zip(u.tolist(), v.tolist(), strict=True):
            parent[_root(parent, head)] = _root(parent, tail)
        adjacency = np.zeros((len(parent), len(parent)))
        np.add.at(adjacency, (np.r_[u, v], np.r_[v, u]), 1)
        laplacian = np.diag(adjacency.sum(axis=0)) - adjacency
        kept = [vertex for vertex, above in enumerate(parent) if vertex != above]
        return Count(np.linalg.slogdet(laplacian[np.ix_(kept, kept)])[1] / math.log(10))


def _root(parent: list[int], vertex: int) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex
