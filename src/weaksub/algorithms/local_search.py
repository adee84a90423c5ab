"""Iterated local search over single swaps. Not from the paper.

A *base* is a largest set that the matroid allows, and a *swap* replaces one of its members by an
outside element. To *climb* is to make the best swap until no swap raises the objective's value.
The search climbs from greedy's base, and from that of Residual Random Greedy (RRG). Then, in each
round, it drops a few members of the best base so far, refills the set with RRG, and climbs again.

The search works on *rough* solutions, which rank elements and swaps by the objective's cheap
estimates. The values that it compares to accept a swap or a base are still exact.
"""

import math

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.rrg import rrg
from weaksub.algorithms.solution import Solution
from weaksub.algorithms.swaps import Climber, better_of
from weaksub.algorithms.trades import search_by_trades
from weaksub.arrays import as_count

# A round drops one of these numbers of members. With fewer, the swaps lead straight back to the
# same base. With more, a round is slow.
DROP_COUNTS = (4, 5, 6)
GREEDY_SHARE = 0.5  # Of a limited allowance of work, the first set may take this much.


@algorithm(label="Local search (not from the paper)", order="afterwards", any_constraint=True)
def local_search(
    S: Solution, rng: Generator, rounds: int = 40, max_queries: int | None = None
) -> Solution:
    """Grow S to the best base that iterated local search finds, which is never worse than greedy's.

    The search also ends early at a base whose value is the highest that the objective can have.

    Parameters
    ----------
    S : Solution
        The required elements. They are never swapped out or dropped.
    rng : numpy.random.Generator
        The source of RRG's choices, and of the members to drop.
    rounds : int, default 40
        How many times to drop some members of the best base, refill it and climb again.
    max_queries : int, optional
        The search ends once the run has made this many value queries. A set that is being grown is
        always finished, so a run can make somewhat more. By default there is no limit.

    Returns
    -------
    Solution
        S, with its new elements in greedy order.
    """
    rounds = as_count(rounds, "rounds")
    budget = math.inf if max_queries is None else as_count(max_queries, "max_queries")
    if S.room == 0:
        return S
    if not S.has_matroid:
        S.add_in_greedy_order(search_by_trades(S, rng, rounds, budget).elements)
        return S
    required_count = len(S.elements)
    climber = Climber(required_count, budget)

    # Greedy uses exact gains, so that it finds its usual base. Only the climb from there is rough.
    allowance = S.objective._allowance
    with allowance.of(allowance.share(GREEDY_SHARE)):
        greedy_base = greedy(S.at(S.elements), rng)
    greedy_base.rough = True
    if allowance.cuts:  # The work that is left goes further in swaps than in a second start.
        champion = climber.climb(greedy_base)
    else:
        rrg_base = rrg(S.at(S.elements, rough=True), rng)
        champion = better_of(climber.climb(greedy_base), climber.climb(rrg_base))

    for _ in range(rounds):
        if climber.should_stop(champion):
            break
        drop_count = DROP_COUNTS[rng.integers(len(DROP_COUNTS))]
        shuffled_members = rng.permutation(champion.elements[required_count:])
        kept = shuffled_members[drop_count:].tolist()
        refilled = rrg(champion.at(S.elements + kept, rough=True), rng)
        champion = better_of(champion, climber.climb(refilled))

    S.add_in_greedy_order(champion.elements)
    return S
