"""Weakly submodular maximization under a matroid constraint.

Choose an objective from `weaksub.objectives`, which says what a set is worth, and a matroid from
`weaksub.matroids`, which says what may be chosen together. `maximize` then looks for the best set,
and `bound` proves how good any set can be. `algorithm` and `Solution` are for writing an algorithm
of your own. `SNAKEFILE` is the path of the pipeline's Snakefile, for a workflow that imports it.
"""

import lazy_loader

__all__ = ["SNAKEFILE", "Result", "Solution", "algorithm", "bound", "maximize"]

# Importing this package must not load NumPy: a job first limits the threads that NumPy will start.
# So each name in __init__.pyi is imported on first use. That file also lists the subpackages.
__getattr__, _, _ = lazy_loader.attach_stub(__name__, __file__)
