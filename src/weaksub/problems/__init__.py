"""Kinds of problem, which turn data and settings into an objective and a matroid.

A kind of problem is a subclass of `Problem`. Its ``prepare`` method receives `Inputs` and returns
an `Instance`, on which the pipeline runs the algorithms. `Picture` and `Declarations` let it add
figures, claims and an answer of its own. Each built-in kind has a folder here, and uses this same
interface.

Claims and resource estimates are imported from `weaksub.problems.claims` and
`weaksub.problems.resources`, so that no run of an algorithm depends on their code.
"""

import lazy_loader

# `base` imports pydantic, which a run of an algorithm does not need.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
