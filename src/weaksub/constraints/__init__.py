"""Constraints that need not be matroids: a budget, several rules at once, or a rule of your own.

Greedy and its lazy form, random choice, `pareto`, local search, `exact` and `branch_and_bound` take
any of them. `weaksub.matroids` has the constraints that every algorithm takes.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
