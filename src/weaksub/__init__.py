"""Weakly submodular maximization under a matroid constraint."""

from weaksub.algorithms import Result, maximize
from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution

__all__ = ["Result", "Solution", "algorithm", "maximize"]
