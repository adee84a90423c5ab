"""Local search, then a search that proves its set best or finds a better. Not from the paper."""

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.bounds import Search
from weaksub.algorithms.local_search import local_search
from weaksub.algorithms.ordering import in_greedy_order
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count


@algorithm(label="Branch and bound (not from the paper)", randomized=False)
def branch_and_bound(S: Solution, rng: Generator, max_nodes: int = 100_000) -> Solution:
    max_nodes = as_count(max_nodes, "max_nodes")
    search = Search(S, local_search(S.at(S.elements), np.random.default_rng(0)))
    limit = search.run(max_nodes)
    S = in_greedy_order(S, search.best.elements)
    S.bound = S.value if limit == search.best.value else limit
    return S
