"""Weakly submodular maximization under a matroid constraint."""

from weaksub.algorithms import Result, bound, maximize
from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution

__all__ = ["Result", "Solution", "algorithm", "bound", "maximize"]
