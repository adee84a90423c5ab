"""The paper's Random baseline, which chooses elements without looking at the objective."""

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution


@algorithm(label="Random", any_constraint=True)
def random(S: Solution, rng: Generator) -> Solution:
    """Add a uniformly random allowed element to S, until the matroid allows no more.

    This algorithm has no options.

    Parameters
    ----------
    S : Solution
        The required elements.
    rng : numpy.random.Generator
        The source of the random choices.

    Returns
    -------
    Solution
        S, grown to a base of the matroid.
    """
    while S.room > 0 and len(candidates := S.candidates()) > 0:
        S.add(rng.choice(candidates))
    return S
