"""Relates one algorithm's final values to those of a reference, instance by instance.

Instances differ far more than algorithms do, so a value is only ever divided by the reference's
value on the same instance. comparison.csv and the figure of a sweep both come from `compare`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weaksub.arrays import Floats
from weaksub.pipeline.claims.intervals import plain_interval

TIE_TOLERANCE = 1e-9  # Two values that differ by no more than this fraction are a tie.
NO_RATIO = "a ratio has no meaning, as the reference is not above 0 or a value is under 0"


@dataclass(frozen=True)
class Pair:
    """The final values of an algorithm's runs and of the reference's, on one instance."""

    values: Floats
    reference: Floats

    def without_logarithms(self) -> "Pair":
        """Return the quantities that these are logarithms of, in a unit that cannot overflow."""
        unit = max(self.values.max(), self.reference.max())
        return Pair(np.exp(self.values - unit), np.exp(self.reference - unit))

    @property
    def ratio(self) -> float | None:
        """The mean value over the reference's mean, or None if that has no meaning."""
        if self.reference.mean() <= 0 or self.values.mean() < 0:
            return None
        return float(self.values.mean() / self.reference.mean())


@dataclass(frozen=True)
class Comparison:
    """How an algorithm compares with the reference.

    Attributes
    ----------
    ratio
        The mean of the instances' ratios, or None if one of those has no meaning.
    low, high
        Its 95% t interval, or None if there is no ratio or only a single run to go by.
    wins, ties, losses
        On how many instances the algorithm's mean is higher, equal and lower. With one instance,
        these count seeds.
    """

    ratio: float | None
    low: float | None
    high: float | None
    wins: int
    ties: int
    losses: int


def compare(pairs: Sequence[Pair], is_exact: bool = False) -> Comparison:
    """Return the comparison over these instances.

    `is_exact` says that no other seed could change the outcome on an instance, because neither
    algorithm is randomized, or because the reference is compared with itself.
    """
    if len(pairs) > 1:
        values = np.array([pair.values.mean() for pair in pairs])
        reference = np.array([pair.reference.mean() for pair in pairs])
    else:
        values, reference = _seed_by_seed(pairs[0])
    is_tie = np.isclose(values, reference, rtol=TIE_TOLERANCE, atol=0)
    wins = int(np.sum((values > reference) & ~is_tie))
    ties = int(is_tie.sum())
    losses = len(values) - wins - ties

    ratios = [pair.ratio for pair in pairs if pair.ratio is not None]
    if len(ratios) < len(pairs):
        return Comparison(None, None, None, wins, ties, losses)
    ratio = float(np.mean(ratios))
    low: Floats | float
    high: Floats | float
    if len(pairs) > 1:
        low, high = plain_interval(np.array(ratios))
    elif is_exact:
        low, high = ratio, ratio
    elif max(len(pairs[0].values), len(pairs[0].reference)) == 1:
        return Comparison(ratio, None, None, wins, ties, losses)
    else:
        # To first order, the ratio errs by mean(values) - ratio · mean(reference), in units of the
        # reference's mean. So the seeds of both algorithms widen the interval.
        unit = pairs[0].reference.mean()
        error = plain_interval(pairs[0].values / unit, ratio * pairs[0].reference / unit)
        low, high = ratio + error.low, ratio + error.high
    return Comparison(ratio, float(low), float(high), wins, ties, losses)


def _seed_by_seed(pair: Pair) -> tuple[Floats, Floats]:
    """Return the two algorithms' values for the seeds that both ran. One run stands for all."""
    if min(len(pair.values), len(pair.reference)) == 1:
        values, reference = np.broadcast_arrays(pair.values, pair.reference)
        return values, reference
    count = min(len(pair.values), len(pair.reference))
    return pair.values[:count], pair.reference[:count]
