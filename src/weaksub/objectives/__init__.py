"""The objectives: set functions f that say how much a choice of elements is worth.

`LeastSquares`, `Logistic`, `Multinomial` and `Poisson` score a choice of columns by how well they
predict a target. `LogDeterminant` and `FacilityLocation` score a choice of items by its diversity
or its coverage, and `AOptimalDesign` by how well their outcomes would pin down a linear model.
`SetFunction` wraps any Python function. To write an objective with fast gains, subclass `Objective`
and `State`; a `Region` describes the sets that it may be asked to bound.

What a gain costs:

- `LeastSquares`: It keeps the chosen columns orthogonal. One pass over a large X serves the 32
  columns that are likeliest to come next. Local search updates its fit when columns leave, and
  keeps such products in up to about a quarter of the memory of X.
- The other fits: They take Newton steps from the last fit, and only for the columns that a dual
  bound cannot rule out. Small fits are made many at a time, and each stops once it is proven to
  lose. If X is binary and narrow, equal rows are merged into counts.
- `LogDeterminant`: It grows a Cholesky factor. A Gaussian kernel is computed row by row as needed,
  so k of n items take memory in proportion to nk.
- `FacilityLocation`: It updates the gains from those items whose most similar chosen element has
  changed. Past 5,000 items, a Gaussian kernel is computed as it is needed. Up to 25,000, a coarse
  copy of 2 bytes for each pair then tells which few gains are worth computing exactly.
- `AOptimalDesign`: It makes a rank-one update of the covariance for each chosen row.
- `SetFunction`: It calls your function once for each candidate.
"""

import lazy_loader

# Each name is imported from its module on first use, so a job loads only the objective it runs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
