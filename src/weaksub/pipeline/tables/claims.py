"""The paper's comparisons, and the rules that judge them. docs/findings.md states both.

A claim is about a mean of the paper's own f: over the seeds of one instance, or over instances.
It holds if the whole 95% interval agrees with it, fails if none of it does, and is inconclusive
otherwise.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from weaksub.arrays import Floats
from weaksub.pipeline.tables.intervals import ZERO, Limits, coverage, interval

COMPARABLE = 0.05
NEAR_ZERO = 0.05
ANY = -math.inf, math.inf
FEWEST = 5  # runs, or instances, for a verdict

Runs = Mapping[str, Floats]  # for each algorithm, f by step and run
Samples = tuple[Floats, Floats]  # for each step that counts; the quantity is mean(a) - mean(b)


@dataclass(frozen=True)
class Claim:
    text: str
    algorithms: tuple[str, ...]
    samples: Callable[..., Samples]
    quantity: str
    above: float = 0
    below: float = math.inf
    possible: Limits = (-1, 1)
    """What the quantity can be if f is a probability."""

    def verdict(self, low: float, high: float) -> str:
        if self.above < low and high < self.below:
            return "holds"
        return "fails" if high <= self.above or low >= self.below else "inconclusive"


def _beats(name: str, other: str, every_step: bool = False) -> Claim:
    text, steps = f"{name} beats {other}", slice(0 if every_step else -1, None)
    return Claim(
        text + " at every step" * every_step,
        (name.lower(), other),
        lambda a, b: (a[steps], b[steps]),
        "difference in f at " + ("step {step}" if every_step else "the end"),
    )


def _relative(rrg: Floats, greedy: Floats) -> Samples:
    scale = abs(greedy[-1].mean()) or 1  # where greedy gains nothing, the plain difference
    return rrg[-1:] / scale, greedy[-1:] / scale


def _highest(random: Floats) -> Samples:
    return random.max(axis=0, keepdims=True), ZERO[None]


CLOSE = Claim(
    "RRG and greedy are comparable",
    ("rrg", "greedy"),
    _relative,
    "RRG / greedy − 1 at the end",
    -COMPARABLE,
    COMPARABLE,
    possible=(-1, math.inf),
)
LOW = Claim(
    "random stays near zero",
    ("random",),
    _highest,
    "a run's highest probability",
    -math.inf,
    NEAR_ZERO,
    possible=(0, 1),
)
COMMON = (_beats("RRG", "random"), _beats("greedy", "random"), CLOSE)
CLAIMS = {
    "regression": COMMON,
    "video": COMMON,
    "splice": (_beats("RRG", "random", True), _beats("greedy", "random", True), CLOSE),
    "image": (*COMMON, _beats("RRG", "greedy"), LOW),
}


def over_seeds(claim: Claim, runs: Runs, probability: bool) -> dict[str, Any]:
    a, b = claim.samples(*(runs[name] for name in claim.algorithms))
    return _judged(claim, a, b, _possible(claim, a, b) if probability else ANY, None)


def over_instances(claim: Claim, instances: Sequence[Runs], probability: bool) -> dict[str, Any]:
    """Each instance gives one number, from its means over the seeds."""
    pairs = [claim.samples(*(runs[name] for name in claim.algorithms)) for runs in instances]
    own = [a.mean(axis=1) - b.mean(axis=1) for a, b in pairs]
    agree = sum(bool(((claim.above < x) & (x < claim.below)).all()) for x in own)
    steps = min(map(len, own))
    a = np.column_stack([x[:steps] for x in own])
    limits = (claim.possible[0], 1) if probability else None
    possible = claim.possible if probability else ANY
    return _judged(claim, a, np.zeros((steps, 1)), possible, limits) | {"agree": agree}


def _possible(claim: Claim, a: Floats, b: Floats) -> Limits:
    """A difference of probabilities has less room if one of them is a constant."""
    if claim in (CLOSE, LOW):
        return claim.possible
    (a_low, a_high), (b_low, b_high) = ((x[0, 0],) * 2 if x.size == 1 else (0, 1) for x in (a, b))
    return a_low - b_high, a_high - b_low


def _judged(
    claim: Claim, a: Floats, b: Floats, possible: Limits, limits: Limits | None
) -> dict[str, Any]:
    def deciding(low: Floats, high: Floats) -> tuple[int, float, float]:
        """Of several steps, the one least in the claim's favour."""
        i = min(range(len(a)), key=lambda i: (high[i] > 0, low[i]))
        return i, float(np.clip(low[i], *possible)), float(np.clip(high[i], *possible))

    i, low, high = deciding(*interval(a, b, limits))
    verdict, plain = (
        claim.verdict(low, high),
        claim.verdict(*deciding(*interval(a, b, plain=True))[1:]),
    )
    return {
        "estimate": float(a[i].mean() - b[i].mean()),
        "low": low,
        "high": high,
        "verdict": verdict,
        "quantity": claim.quantity.format(step=i + 1),
        "coverage": coverage(a[i], b[i], limits),
        "note": f"by a plain t interval it {plain}" * (plain != verdict),
    }
