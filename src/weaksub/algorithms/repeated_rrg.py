"""The best of several runs of Residual Random Greedy. Not from the paper.

It has RRG's guarantee, and shows what randomization buys for the queries that a rival gets.
"""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.query_budget import query_budget
from weaksub.algorithms.rrg import rrg
from weaksub.algorithms.solution import Solution
from weaksub.ranking import beats


@algorithm(label="Repeated RRG")
def repeated_rrg(S: Solution, rng: Generator, max_queries: int | None = None) -> Solution:
    """Run RRG as often as the budget allows, and at least once. Grow S to the best of the sets.

    Parameters
    ----------
    S : Solution
        The set to grow, which holds any required elements.
    rng : numpy.random.Generator
        The source of the random choices.
    max_queries : int, optional
        The most value queries to make. By default, ten for each pair of an element and a place in
        the set.

    Returns
    -------
    Solution
        S, grown.
    """
    budget = query_budget(S, max_queries)
    if S.room == 0:
        return S

    champion = rrg(S.at(S.elements), rng)
    dearest_run = max(S.tally.values, 1)
    while S.tally.values + dearest_run <= budget:
        queries_before = S.tally.values
        challenger = S.at(S.elements)
        # These are RRG's steps. A run may be dearer than any before, and is then given up.
        while challenger.room > 0 and S.tally.values + len(challenger.candidates()) <= budget:
            M = challenger.best_base()
            challenger.add(M[int(rng.integers(len(M)))])
        if challenger.room > 0 or S.tally.values == queries_before:
            break
        if beats(challenger.value, champion.value):
            champion = challenger
        dearest_run = max(dearest_run, S.tally.values - queries_before)

    for u in champion.elements[len(S.elements) :]:
        S.add(u)
    return S
