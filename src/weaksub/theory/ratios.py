"""Submodularity ratios, from a table of f. Bit u of an index says whether u is in the set."""

from collections.abc import Iterator

import numpy as np

from weaksub.arrays import Floats, Indices, Mask

NOISE = 1e-10  # the relative error of a computed value


def members(index: int) -> list[int]:
    return [u for u in range(index.bit_length()) if index >> u & 1]


def gains_of(f: Floats, u: int) -> Floats:
    return f[np.arange(len(f)) | 1 << u] - f


def noise(f: Floats) -> Floats:
    """For each set, the differences of values within it that count as zero.

    It follows that set's own value, since f may span many orders of magnitude. Elements that are
    worth nothing leave errors on the scale of the best single element: of the order of NOISE if
    f is a difference, which then falls somewhere, and far smaller if it is a sum of squares.
    """
    elements = members(len(f) - 1)
    single = max((f[1 << u] - f[0] for u in elements), default=0)
    falls = any(gains_of(f, u).min() < 0 for u in elements)
    return NOISE * np.abs(f - f[0]) + 1e-14 * np.abs(f) + (NOISE if falls else 1e-26) * abs(single)


def lower_ratio(f: Floats, allowed: Mask | None = None) -> float:
    """The largest γ ≤ 1 with Σ_{u∈B} f(u | A) ≥ γ·f(B | A), wherever A ∪ B is allowed."""
    gamma, floor = 1.0, noise(f)
    for unions, singly, jointly in _extensions(f):
        binding = jointly > singly + floor[unions]
        if allowed is not None:
            binding &= allowed[unions]
        gamma = min(gamma, (singly[binding] / jointly[binding]).min(initial=1))
    return float(gamma)


def upper_ratio(f: Floats) -> float:
    """The least β ≥ 1 with β·(f(B) - f(A)) ≥ Σ_{e∈B∖A} f(e | B - e), for all A ⊆ B."""
    beta = 1.0
    # To remove elements from B is to add them to its complement, where the table runs backwards.
    for floor, (_, singly, jointly) in zip(noise(f)[::-1], _extensions(-f[::-1]), strict=True):
        binding = (singly > jointly + floor) & (jointly > 0)
        beta = max(beta, (singly[binding] / jointly[binding]).max(initial=1))
    return float(beta)


def _extensions(f: Floats) -> Iterator[tuple[Indices, Floats, Floats]]:
    """For each A, over all B outside it: A ∪ B, Σ_{u∈B} f(u | A) and f(B | A)."""
    everything = len(f) - 1
    for A in range(len(f)):
        unions, singly = np.array([A]), np.zeros(1)
        for u in members(everything - A):
            unions = np.concatenate((unions, unions | 1 << u))
            singly = np.concatenate((singly, singly + max(f[A | 1 << u] - f[A], 0)))
        yield unions, singly, f[unions] - f[A]
