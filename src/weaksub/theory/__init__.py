"""The paper's theory, made checkable.

`audit` computes the guarantee of Residual Random Greedy on a small problem, and the algorithm's
exact expected value. `worst_case` builds the problem on which that algorithm does worst.
`hard_instance` builds problems on which plain greedy has no such guarantee.
"""

import lazy_loader

# Each name is imported from its module on first use, so a short job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
