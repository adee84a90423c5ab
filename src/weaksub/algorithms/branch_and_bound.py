"""Branch and bound, which proves that a set is the best or finds a better. Not from the paper.

A *base* is a largest set that the matroid allows. Local search supplies a good base to start from.
The search then skips every family of bases whose upper bound shows that it holds no better one.
"""

import numpy as np
from numpy.random import Generator

from weaksub.algorithms.arguments import check_before_proof
from weaksub.algorithms.base import algorithm
from weaksub.algorithms.bounds import Search
from weaksub.algorithms.local_search import local_search
from weaksub.algorithms.solution import Solution
from weaksub.arrays import as_count


@algorithm(
    label="Branch and bound (not from the paper)",
    randomized=False,
    order="afterwards",
    proves=True,
    any_constraint=True,
)
def branch_and_bound(S: Solution, rng: Generator, max_nodes: int = 100_000) -> Solution:
    """Grow S to the best base that the search finds, and record an upper bound on all bases.

    Parameters
    ----------
    S : Solution
        The required elements.
    rng : numpy.random.Generator
        Unused. The local search gets a fixed seed, so that the result is always the same.
    max_nodes : int, default 100_000
        The search stops once it has visited about this many families of bases.

    Returns
    -------
    Solution
        S, with its new elements in greedy order. Its `bound` equals its `value` if the search
        finished, which proves the base to be the best.

    Raises
    ------
    ValueError
        If a spot check finds that a user's matroid breaks the matroid axioms.
    """
    max_nodes = as_count(max_nodes, "max_nodes")
    check_before_proof(S.matroid)
    first_base = local_search(S.at(S.elements), np.random.default_rng(0))
    search = Search(S, first_base)
    upper_bound = search.run(max_nodes)
    S.add_in_greedy_order(search.best.elements)

    is_proven_best = upper_bound == search.best.value
    if is_proven_best:
        # S added the same elements in another order, so its value may differ by rounding.
        S.bound = S.value
    else:
        S.bound = upper_bound
    return S
