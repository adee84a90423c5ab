"""The problem on which Residual Random Greedy (RRG) does worst, for a given γ and rank.

γ is the objective's submodularity ratio on the sets that the matroid allows, and the rank k is the
size of the largest such sets. The problem has k pairs of elements, and a set may hold one element
of each pair. Pair u consists of the *decoy* u and the *optimal* element k + u. The k optimal
elements together are worth 1, but RRG takes the k decoys. docs/worst-case.md has the proofs.
"""

import math
import warnings
from dataclasses import dataclass
from functools import partial
from numbers import Real

from weaksub.arrays import Floats, as_count
from weaksub.matroids.base import Matroid
from weaksub.matroids.partition import Partition
from weaksub.objectives import SetFunction
from weaksub.objectives.base import Objective
from weaksub.theory.worst_share import least_table
from weaksub.theory.worst_table import is_valid, worst_table

MAX_RANK = 2000  # Time and memory grow with the square of the rank.

# The problem's share and the lower bound agree if they differ by at most this fraction.
AGREEMENT_TOLERANCE = 1e-9


@dataclass(frozen=True)
class WorstCase:
    """A problem on which Residual Random Greedy (RRG) does worst. `worst_case` returns one.

    Attributes
    ----------
    share : float
        The value that RRG reaches on this problem, whatever its seed. The optimum is 1.
    lower_bound : float
        The share of the optimum that RRG is proven to reach in expectation, on every problem with
        this γ and rank. It equals `share` to within rounding, unless `worst_case` has warned.
    objective : Objective
        A monotone set function. Its first `rank` elements are decoys, and the others are optimal.
    matroid : Matroid
        Allows at most one of the elements u and `rank` + u, for each decoy u.

    Examples
    --------
    >>> from weaksub.theory import worst_case
    >>> worst = worst_case(0.5, 2)
    >>> worst.share, worst.lower_bound
    (0.25, 0.25)
    >>> worst.objective([0, 1]), worst.objective([2, 3])
    (0.25, 1.0)
    """

    share: float
    lower_bound: float
    objective: Objective
    matroid: Matroid


def worst_case(gamma: float, rank: int) -> WorstCase:
    """Return Residual Random Greedy's least share of the optimum, and a problem that attains it.

    The share is the least over all matroids of this rank, and all monotone, non-negative objectives
    whose submodularity ratio on independent sets is at least `gamma`. A recursion gives a proven
    lower bound on it. The problem is built from that recursion's table, and checked at each call.

    Parameters
    ----------
    gamma : float
        The submodularity ratio γ, above 0 and at most 1.
    rank : int
        The matroid's rank, from 1 to 2,000. The largest takes a few seconds.

    Returns
    -------
    WorstCase
        The share, and the objective and the matroid on which the algorithm gets just that share.

    Raises
    ------
    ValueError
        If `gamma` or `rank` is out of range.

    Warns
    -----
    RuntimeWarning
        If the problem fails its check, or misses the lower bound. That has never been seen. Only
        the result's `lower_bound` then holds.

    Examples
    --------
    At γ = 0.5 the paper guarantees 0.111 of the optimum. At rank 16 this finds 0.174:

    >>> from weaksub import maximize
    >>> from weaksub.theory import worst_case
    >>> worst = worst_case(0.5, 16)
    >>> round(worst.share, 3)
    0.174
    >>> round(maximize(worst.objective, worst.matroid, "rrg").value, 3)
    0.174
    """
    if isinstance(gamma, bool) or not isinstance(gamma, Real) or not 0 < gamma <= 1:
        raise ValueError(f"gamma must be a number above 0 and at most 1, not {gamma!r}")
    gamma = float(gamma)
    rank = as_count(rank, "rank")
    if not 1 <= rank <= MAX_RANK:
        raise ValueError(f"rank must be from 1 to {MAX_RANK}, not {rank}")

    least = least_table(gamma, rank)
    lower_bound = float(least[rank, 0])
    table = worst_table(least)
    share = float(table[rank, 0])
    meets_bound = math.isclose(share, lower_bound, rel_tol=AGREEMENT_TOLERANCE)
    if not (meets_bound and is_valid(table, gamma)):
        warnings.warn(
            f"the worst problem failed its check at γ = {gamma} and rank {rank}, so it is only "
            f"known that RRG is guaranteed {lower_bound} of the optimum",
            RuntimeWarning,
            stacklevel=2,
        )

    objective = SetFunction(2 * rank, partial(_value, table, rank), most=1)
    pair_of_element = [*range(rank), *range(rank)]
    return WorstCase(share, lower_bound, objective, Partition(pair_of_element))


def _value(table: Floats, rank: int, elements: frozenset[int]) -> float:
    """Return the value of the best subset of the elements that holds no whole pair.

    Entry [a, o] of `table` is the value of a decoys and o optimal elements from different pairs.
    """
    pairs_with_decoy = {u for u in elements if u < rank}
    pairs_with_optimal = {u - rank for u in elements if u >= rank}
    whole_pairs = len(pairs_with_decoy & pairs_with_optimal)

    # Each whole pair must drop its decoy or its optimal element.
    values = []
    for dropped_decoys in range(whole_pairs + 1):
        dropped_optimal = whole_pairs - dropped_decoys
        decoys = len(pairs_with_decoy) - dropped_decoys
        optimal = len(pairs_with_optimal) - dropped_optimal
        values.append(table[decoys, optimal])
    return float(max(values))
