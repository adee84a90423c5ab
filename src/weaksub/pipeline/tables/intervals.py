"""95% intervals for a mean, or for the difference of two, and how often they cover it.

Samples lie along the last axis. A single value is a constant, as greedy's is.
"""

import numpy as np
from scipy.special import stdtrit

from weaksub.arrays import Floats

Limits = tuple[float, float]

ZERO = np.zeros(1)
RESAMPLES = 2000
# The weight of an imagined sample at a limit. Of eight samples, a quarter of the population goes
# unseen one time in ten, and this is the least weight that reaches the mean even then.
IMAGINED = 0.5


def interval(
    a: Floats, b: Floats = ZERO, limits: Limits | None = None, plain: bool = False
) -> tuple[Floats, Floats]:
    """For mean(a) - mean(b): Welch's t interval, widened on the side that the samples skew to.

    The widening inverts Hall's cubic transformation of the t statistic. With `limits` on the
    values of a, each end also allows for a sample at that limit, which few samples may miss.
    A `plain` interval has neither.
    """
    estimate = a.mean(axis=-1) - b.mean(axis=-1)
    deviations = [_deviations(a), -_deviations(b)]
    spread = np.maximum(*(np.abs(x).max(axis=-1) for x in deviations)) + 1e-300
    variance = third = weights = np.zeros(estimate.shape)
    for centred in deviations:
        n, z = centred.shape[-1], centred / spread[..., None]  # cubes of z cannot overflow
        own = (z * z).sum(axis=-1) / n / max(n - 1, 1)
        variance, weights = variance + own, weights + own**2 / max(n - 1, 1)
        third = third + (z * z * z).sum(axis=-1) / n / max((n - 1) * (n - 2), n)
    t = stdtrit((variance**2 + 1e-200) / (weights + 1e-200), 0.975)
    skew = third / 3 / (variance**1.5 + 1e-200) + 1e-9  # 1e-9: the limit at 0, without 0/0
    error = np.sqrt(variance) * spread

    if plain:
        return estimate - error * t, estimate + error * t

    def reach(quantile: Floats) -> Floats:
        return (np.cbrt(1 + 3 * skew * (quantile - skew / 2)) - 1) / skew

    low = estimate - error * np.maximum(t, reach(t))
    high = estimate - error * np.minimum(-t, reach(-t))
    if limits:
        low, high = np.minimum(low, _end(a, limits[0], -1)), np.maximum(high, _end(a, limits[1], 1))
    return low, high


def _deviations(x: Floats) -> Floats:
    shifted = x - x[..., :1]  # so that equal values deviate by exactly 0
    return shifted - shifted.mean(axis=-1, keepdims=True)


def _end(a: Floats, limit: float, side: int) -> Floats:
    n = a.shape[-1] + IMAGINED
    mean = (a.sum(axis=-1) + IMAGINED * limit) / n
    squares = ((a - mean[..., None]) ** 2).sum(axis=-1) + IMAGINED * (limit - mean) ** 2
    return mean + side * stdtrit(n - 1, 0.975) * np.sqrt(squares / (n - 1) / n)


def coverage(
    a: Floats, b: Floats = ZERO, limits: Limits | None = None, size: int | None = None
) -> float:
    """With a and b as the population: how often the interval of a resample holds their mean.

    A resample is as large as they are, or has this `size`.
    """
    rng, truth = np.random.default_rng(0), a.mean() - b.mean()
    count = min(RESAMPLES, 10**7 // (size or max(len(a), len(b))) + 1)
    a, b = (rng.choice(x, (count, min(size or len(x), len(x)))) for x in (a, b))
    (low, high), rounding = interval(a, b, limits), 1e-12 * abs(truth)
    return float(np.mean((low - rounding <= truth) & (truth <= high + rounding)))
