"""The rules that turn a claim's samples into a verdict. docs/findings.md states them too.

A claim says that a *quantity* lies between ``claim.above`` and ``claim.below``. The quantity is a
difference of two means, which the claim computes from f, the value of the algorithms' sets. The
claim holds if the quantity's whole 95% interval lies in that range, fails if none of it does, and
is inconclusive otherwise. A claim about several steps is judged at its least favourable step.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Floats
from weaksub.pipeline.claims.intervals import Interval, coverage, interval, plain_interval
from weaksub.problems.claims import Claim

Range = tuple[float, float]  # the lowest and the highest value

UNBOUNDED: Range = (-math.inf, math.inf)
# A ratio may have no upper bound, so an extreme instance is imagined as one that is 100% off.
MAX_IMAGINED_RELATIVE_DIFFERENCE = 1
# Values of f that differ by less than this share are equal but for rounding.
ROUNDING_TOLERANCE = 1e-9

MAX_COMBINATIONS = 10_000


class Samples(NamedTuple):
    """What a claim compares. Both arrays have a row for each step, and a column for each run.

    At each step, the claim's quantity is the mean of `first` minus the mean of `second`.
    """

    first: Floats
    second: Floats

    def quantities(self) -> Floats:
        """Return the estimate of the quantity at each step."""
        return self.first.mean(axis=1) - self.second.mean(axis=1)


@dataclass(frozen=True)
class Judgement:
    """A verdict on a claim, and the numbers at the step that decided it.

    Attributes
    ----------
    verdict : str
        "holds", "fails" or "inconclusive".
    plain_verdict : str
        The verdict that a plain t interval, which is never wider, would give.
    quantity : str
        The quantity in words.
    estimate, low, high : float
        The quantity's estimate, and the ends of its interval.
    coverage : float
        The share of resamples of these data whose interval contains the estimate.
    agreeing_instances : int or None
        Of a verdict across instances: in how many of them the claim is true of the estimate.
    """

    verdict: str
    plain_verdict: str
    quantity: str
    estimate: float
    low: float
    high: float
    coverage: float
    agreeing_instances: int | None = None


class _Step(NamedTuple):
    """The interval at one step, which is counted from 0."""

    number: int
    low: float
    high: float


def samples_of(claim: Claim, runs: Mapping[str, Floats]) -> Samples:
    """Return what the claim compares on one instance.

    `runs` has an array of f for each algorithm, with a row for each step and a column for each run.
    """
    step_count = max(len(runs[algorithm]) for algorithm in claim.algorithms)
    values = [_extend(runs[algorithm], step_count) for algorithm in claim.algorithms]
    first, second = (np.asarray(sample, dtype=float) for sample in claim.samples(*values))
    if first.ndim != 2 or second.ndim != 2 or len(first) != len(second):
        raise ValueError(
            f"claim '{claim.text}': samples must return two arrays of shape (steps, runs) with "
            f"equally many steps, not of shapes {first.shape} and {second.shape}"
        )
    return Samples(first, second)


def _extend(values: Floats, step_count: int) -> Floats:
    """Return the values with `step_count` rows. An algorithm that stops early keeps its values."""
    missing_steps = step_count - len(values)
    if missing_steps == 0:
        return values
    return np.pad(values, [(0, missing_steps), (0, 0)], mode="edge")


def without_rounding_errors(samples: Samples) -> Samples:
    """Return the samples with both set to 0 at each step where they differ only by rounding.

    Two deterministic algorithms may build one set in different orders. Their interval has no width,
    so the last digit of f would otherwise decide which of them beats the other.
    """
    first_means = samples.first.mean(axis=1, keepdims=True)
    second_means = samples.second.mean(axis=1, keepdims=True)
    is_equal = np.isclose(first_means, second_means, rtol=ROUNDING_TOLERANCE, atol=0)
    return Samples(np.where(is_equal, 0, samples.first), np.where(is_equal, 0, samples.second))


def judge_over_seeds(claim: Claim, samples: Samples, value_range: Range | None) -> Judgement:
    """Judge a claim on one instance, with each run as an observation.

    `value_range` is the range of f, if it is known.
    """
    possible = _possible_quantities(claim, value_range)
    if claim.kind == "difference" and value_range is not None:
        # A difference has less room if one of its two sides is a constant.
        first_lowest, first_highest = _possible_means(samples.first, value_range)
        second_lowest, second_highest = _possible_means(samples.second, value_range)
        possible = (first_lowest - second_highest, first_highest - second_lowest)
    return _judge(claim, samples, possible, extremes=None)


def judge_over_instances(
    claim: Claim, instances: Sequence[Samples], value_range: Range | None
) -> Judgement:
    """Judge a claim across instances, with each instance's estimate as one observation.

    `value_range` is the range of f, if it is known.
    """
    estimates = [samples.quantities() for samples in instances]
    step_count = min(len(by_step) for by_step in estimates)  # the steps that all instances have
    observations = np.column_stack([by_step[:step_count] for by_step in estimates])
    samples = Samples(observations, np.zeros((step_count, 1)))

    possible = _possible_quantities(claim, value_range)
    judgement = _judge(claim, samples, possible, _extreme_instances(claim, value_range))
    agreeing = [by_step for by_step in estimates if _is_true_at_every_step(claim, by_step)]
    return replace(judgement, agreeing_instances=len(agreeing))


def share_of_runs(claim: Claim, runs: Mapping[str, Floats]) -> float:
    """Return how often the claim is true of one run of each of its algorithms, on one instance.

    All the combinations of runs count, or a fixed random sample of them if they are very many.
    """
    counts = [runs[algorithm].shape[1] for algorithm in claim.algorithms]
    combinations: Iterable[Iterable[int]] = np.ndindex(*counts)
    if math.prod(counts) > MAX_COMBINATIONS:
        combinations = np.random.default_rng(0).integers(
            counts, size=(MAX_COMBINATIONS, len(counts))
        )
    outcomes = []
    for numbers in combinations:
        pairs = zip(claim.algorithms, numbers, strict=True)
        single_runs = {algorithm: runs[algorithm][:, [number]] for algorithm, number in pairs}
        samples = without_rounding_errors(samples_of(claim, single_runs))
        outcomes.append(_is_true_at_every_step(claim, samples.quantities()))
    return float(np.mean(outcomes))


def _is_true_at_every_step(claim: Claim, quantities: Floats) -> bool:
    """Return whether all the quantities lie in the claim's range."""
    return bool(np.all((claim.above < quantities) & (quantities < claim.below)))


def _possible_quantities(claim: Claim, value_range: Range | None) -> Range:
    """Return the range of values that the claim's quantity can have, if f has `value_range`."""
    if value_range is None:
        return UNBOUNDED
    lowest, highest = value_range
    if claim.kind == "value":
        return lowest, highest
    if claim.kind == "difference":
        return lowest - highest, highest - lowest
    if claim.kind == "relative" and lowest > 0:
        return lowest / highest - 1, highest / lowest - 1
    if claim.kind == "relative" and lowest == 0:
        return -1, math.inf
    return UNBOUNDED


def _possible_means(sample: Floats, value_range: Range) -> Range:
    """Return the range that the true mean of a sample of f can have. One value is a constant."""
    if sample.size == 1:
        return sample[0, 0], sample[0, 0]
    return value_range


def _extreme_instances(claim: Claim, value_range: Range | None) -> Range | None:
    """Return the quantities of the most extreme instances to allow for, or None if unknown."""
    if value_range is None or claim.kind == "other":
        return None
    lowest, highest = _possible_quantities(claim, value_range)
    if claim.kind == "relative":
        lowest = max(lowest, -MAX_IMAGINED_RELATIVE_DIFFERENCE)
        highest = min(highest, MAX_IMAGINED_RELATIVE_DIFFERENCE)
    return lowest, highest


def _judge(claim: Claim, samples: Samples, possible: Range, extremes: Range | None) -> Judgement:
    """Judge the claim by intervals that allow for `extremes`, and are cut to what is `possible`."""
    step = _deciding_step(claim, interval(samples.first, samples.second, extremes), possible)
    plain_step = _deciding_step(claim, plain_interval(samples.first, samples.second), possible)
    first = samples.first[step.number]
    second = samples.second[step.number]
    return Judgement(
        verdict=_verdict(claim, step.low, step.high),
        plain_verdict=_verdict(claim, plain_step.low, plain_step.high),
        quantity=claim.quantity.replace("{step}", str(step.number + 1)),
        estimate=float(first.mean() - second.mean()),
        low=step.low,
        high=step.high,
        coverage=coverage(first, second, extremes),
    )


def _deciding_step(claim: Claim, intervals: Interval, possible: Range) -> _Step:
    """Return the step that is least in the claim's favour, with its interval cut to `possible`.

    That is a step at which the claim fails, if there is one. Among several candidates, it is the
    one whose interval reaches furthest out of the claim's range, or comes nearest to leaving it.
    """
    low, high = intervals
    steps = range(len(low))
    failing_steps = [step for step in steps if _verdict(claim, low[step], high[step]) == "fails"]
    margins = np.minimum(low - claim.above, claim.below - high)
    worst = min(failing_steps or steps, key=lambda step: margins[step])
    return _Step(
        worst, float(np.clip(low[worst], *possible)), float(np.clip(high[worst], *possible))
    )


def _verdict(claim: Claim, low: float, high: float) -> str:
    """Return the verdict on the claim, for an interval from `low` to `high`."""
    if claim.above < low and high < claim.below:
        return "holds"
    if high <= claim.above or low >= claim.below:
        return "fails"
    return "inconclusive"
