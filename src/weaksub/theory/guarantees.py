"""What RRG is promised on a problem, beside what it achieves."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from weaksub.algorithms import check_problem
from weaksub.algorithms.greedy import greedy
from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats, Mask
from weaksub.matroids.base import Matroid
from weaksub.objectives.base import Objective
from weaksub.theory.distribution import Step, distribution, rrg_step
from weaksub.theory.ratios import NOISE, gains_of, lower_ratio, members, noise, upper_ratio

MAX_ELEMENTS = 16  # the ratios range over 3^n pairs of sets


@dataclass(frozen=True)
class Audit:
    gamma: float
    """γ over the pairs of sets whose union is independent."""
    gamma_unrestricted: float
    beta: float
    optimum: float
    greedy: float
    rrg_expected: float
    distribution: dict[frozenset[int], float]
    """The probability of each base that RRG can return."""

    @property
    def bound(self) -> float:
        """The paper's (1 + 1/γ)^-2, a share of the optimum."""
        return (self.gamma / (1 + self.gamma)) ** 2

    @property
    def bound_thiery_ward(self) -> float:
        """γ/(γ + β), with unrestricted γ."""
        return self.gamma_unrestricted / (self.gamma_unrestricted + self.beta)

    @property
    def holds(self) -> bool:
        """Whether the expected value meets both bounds."""
        promised = max(self.bound, self.bound_thiery_ward) * self.optimum
        return self.rrg_expected >= promised * (1 - NOISE)


def audit(objective: Objective, matroid: Matroid, step: Step | None = None) -> Audit:
    """Check the guarantees for a monotone, non-negative objective of at most 16 elements.

    `step` puts another algorithm in RRG's place. It maps the frozenset chosen so far to the
    elements that may come next, all equally likely.
    """
    check_problem(objective, matroid)
    if matroid.n > MAX_ELEMENTS:
        raise ValueError(f"an audit takes at most {MAX_ELEMENTS} elements, not {matroid.n}")
    sets = [members(index) for index in range(2**matroid.n)]
    f = np.array([objective(S) for S in sets])
    _require_monotone(f)
    independent = np.array([matroid.is_independent(S) for S in sets])
    _require_matroid(independent)
    bases = distribution(step or rrg_step(objective, matroid), matroid)
    return Audit(
        gamma=lower_ratio(f, independent),
        gamma_unrestricted=lower_ratio(f),
        beta=upper_ratio(f),
        optimum=float(f[independent].max()),
        greedy=objective(greedy(Solution(objective, matroid), np.random.default_rng(0)).elements),
        rrg_expected=math.fsum(p * f[sum(1 << u for u in S)] for S, p in bases.items()),
        distribution=bases,
    )


def _require_monotone(f: Floats) -> None:
    if f[0] < 0:
        raise ValueError(f"the guarantees need a non-negative f, but f(∅) is {f[0]}")
    floor = noise(f)
    for u in members(len(f) - 1):
        if (falls := gains_of(f, u) < -floor).any():
            S = members(int(falls.argmax()))
            raise ValueError(f"the guarantees need a monotone f, but adding {u} to {S} lowers it")


def _require_matroid(independent: Mask) -> None:
    """In a matroid, the independent sets are those of full rank, and rank is submodular."""
    sets, bits = np.arange(len(independent)), [1 << u for u in members(len(independent) - 1)]
    sizes = np.bitwise_count(sets).astype(int)
    rank = sizes * independent
    for bit in bits:
        rank = np.maximum(rank, rank[sets & ~bit])
    for a, b in combinations_with_replacement(bits, 2):
        broken = rank[sets | a] + rank[sets | b] < rank[sets | a | b] + rank
        broken |= independent[sets | a] & ~independent
        if broken.any():
            S = members(int(broken.argmax()) | a | b)
            raise ValueError(f"not a matroid: the axioms fail on the subsets of {S}")
