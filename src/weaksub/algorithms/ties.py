"""The paths that greedy could have taken if its ties had been broken in another way.

Greedy adds the element with the largest gain at each step, and gives a tie to the lowest index.
That choice is arbitrary, yet it can change the final value. A *path* is one run of greedy under
some way of breaking ties. The mean over the paths estimates greedy's value with random ties.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Indices
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective

# The number of paths that the query budget pays for is kept within this range.
MIN_PATHS = 5
MAX_PATHS = 1000
# If the paths are only a sample, more are drawn until there are this many or the budget is spent.
TARGET_SAMPLE_SIZE = 30


class GreedyPath(NamedTuple):
    """One run of greedy: its elements in the order chosen, and the value after each."""

    elements: list[int]
    values: list[float]


@dataclass(frozen=True)
class Paths:
    """The runs of greedy that `greedy_paths` followed."""

    runs: list[GreedyPath]
    """The paths. There are none if greedy meets no tie."""
    complete: bool
    """True if these are all the paths, each equally likely. False if they are only a sample."""


class _Tie(NamedTuple):
    """A step of greedy at which several elements had the largest gain."""

    step: int
    """How many elements had been chosen before the tie."""
    elements: Indices


def greedy_paths(
    objective: Objective, matroid: Matroid, start: Sequence[int], queries: int
) -> Paths:
    """Return a path of greedy for each element of its first tie, with later ties broken at random.

    Every path begins with the required elements `start`. `queries` is a rough budget of value
    queries for all paths together. If it does not pay for every tied element, a random subset of
    them is followed. The seed is fixed, so the result is always the same.
    """
    rng = np.random.default_rng(0)

    def run_greedy(prefix: Sequence[int], random_ties: bool) -> _TieRecorder:
        """Return the solution that greedy reaches from the elements of `prefix`."""
        S = _TieRecorder(objective, matroid, rng if random_ties else None)
        S._start_with(prefix)
        greedy(S, rng)
        return S

    usual_run = run_greedy(start, random_ties=False)
    tie = usual_run.first_tie
    if tie is None:
        return Paths([], complete=True)
    before_tie = usual_run.elements[: tie.step]

    # Each path is taken to cost as many queries as the usual run did.
    affordable_paths = queries // usual_run.tally.values
    max_paths = min(max(affordable_paths, MIN_PATHS), MAX_PATHS)
    shuffled_elements = rng.permutation(tie.elements).tolist()
    followed_elements = sorted(shuffled_elements[:max_paths])
    complete = len(followed_elements) == len(tie.elements)

    # Each pass follows every one of those elements once, so that they all count equally. A further
    # pass is useful only if later ties make the paths random.
    runs: list[GreedyPath] = []
    while True:
        for element in followed_elements:
            run = run_greedy([*before_tie, element], random_ties=True)
            runs.append(GreedyPath(run.elements, run.values))
            if run.first_tie is not None:
                complete = False
        if complete or len(runs) >= min(TARGET_SAMPLE_SIZE, max_paths):
            return Paths(runs, complete)


class _TieRecorder(Solution):
    """A `Solution` that records the first tie that greedy meets, and can break ties at random.

    Greedy takes the first of the tied candidates. So if a generator `rng` is given, shuffling the
    candidates with it breaks each tie at random.
    """

    def __init__(self, objective: Objective, matroid: Matroid, rng: Generator | None) -> None:
        super().__init__(objective, matroid)
        self.rng = rng
        self.first_tie: _Tie | None = None

    def candidates(self) -> Indices:
        """Return the elements that may be added next, shuffled if there is a generator."""
        candidates = super().candidates()
        if self.rng is None:
            return candidates
        return self.rng.permutation(candidates)

    def leaders(self, candidates: ArrayLike) -> Indices:
        """Return the candidates with the largest gain, and record them if they are a first tie."""
        leaders = super().leaders(candidates)
        # A tie at the last step is ignored: either choice gives the same final value.
        is_tie = len(leaders) > 1 and self.room > 1
        if is_tie and self.first_tie is None:
            self.first_tie = _Tie(step=len(self.elements), elements=leaders)
        return leaders
