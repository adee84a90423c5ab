"""The one tie rule: values that agree to rounding are equal, and the lowest index wins."""

from collections.abc import Callable, Iterator

import numpy as np

from weaksub.arrays import Floats, Indices, Mask

# BLAS rounds equal columns differently by their position, so exact comparison
# would break ties by memory layout.
TIE = 1e-12


def tied(values: Floats) -> Mask:
    """Which share the largest value."""
    top = values.max()
    return values >= top - TIE * abs(top)


def best(values: Floats) -> int:
    """The index of the largest value."""
    return int(tied(values).argmax())


def best_first(values: Floats) -> Indices:
    """All indices, from the largest value to the smallest."""
    order = np.argsort(-values)
    ranked = values[order]
    falls = ranked[1:] < ranked[:-1] - TIE * np.abs(ranked[:-1])
    if falls.all():
        return order
    return order[np.lexsort((order, np.concatenate(([0], falls.cumsum()))))]


def beats(value: float, other: float) -> bool:
    """Whether `value` is larger by more than rounding."""
    return value > other + TIE * abs(other)


def lazily(ceilings: Floats, value_of: Callable[[int], float]) -> Iterator[Indices]:
    """All indices from the largest value down, tied ones together. It asks only for what leads."""
    values, known = ceilings.copy(), np.zeros(len(ceilings), dtype=bool)
    while values.max(initial=-np.inf) > -np.inf:
        leading = tied(values).nonzero()[0]
        if known[leading].all():
            yield leading
            values[leading] = -np.inf
        else:
            i = int(leading[known[leading].argmin()])
            values[i], known[i] = value_of(i), True
