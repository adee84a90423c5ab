"""The objectives: set functions f that say how much a choice of elements is worth.

`LeastSquares`, `Logistic`, `Multinomial` and `Poisson` score a choice of columns by how well they
predict a target. `LogDeterminant` and `FacilityLocation` score a choice of items by its diversity
or its coverage, and `AOptimalDesign` by how well their outcomes would pin down a linear model.
`SetFunction` wraps any Python function. To write an objective with fast gains, subclass `Objective`
and `State`; a `Region` describes the sets that it may be asked to bound.
"""

import lazy_loader

# Each name is imported from its module on first use, so a job loads only the objective it runs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
