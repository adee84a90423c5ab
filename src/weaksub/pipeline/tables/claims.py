"""The paper's comparisons, and the rules that judge them.

Every claim is about the mean over seeds of the paper's own f, and gets a 95% t interval (Welch's
for a difference). It holds if the whole interval agrees with it, fails if none of it does, and is
inconclusive otherwise.

- A beats B: A - B is above 0.
- A beats B at every step: that is so at each step. The row shows the step least in its favour.
- Comparable: RRG / greedy - 1 is within ±5%.
- Near zero: a run's highest probability is under 0.05.
- Not tested: the data is a stand-in, or a randomized algorithm has fewer than 5 runs.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from weaksub.arrays import Floats

COMPARABLE = 0.05
NEAR_ZERO = 0.05
FEWEST_RUNS = 5

Runs = Mapping[str, Floats]  # for each algorithm, f by step and seed


@dataclass(frozen=True)
class Interval:
    estimate: float
    low: float
    high: float
    of: str

    def verdict(self, above: float, below: float) -> str:
        if above < self.low and self.high < below:
            return "holds"
        return "fails" if self.high <= above or self.low >= below else "inconclusive"


@dataclass(frozen=True)
class Claim:
    text: str
    algorithms: tuple[str, ...]
    interval: Callable[..., Interval]
    above: float = 0
    below: float = math.inf


def difference(a: Floats, b: Floats, of: str) -> Interval:
    """mean(a) - mean(b). A single value is a constant, as greedy's is."""
    samples = [x for x in (a, b) if np.ptp(x) > 0]
    variances = np.array([x.var(ddof=1) / len(x) for x in samples])
    margin = 0.0
    if variances.sum() > 0:
        freedom = 1 / ((variances / variances.sum()) ** 2 / [len(x) - 1 for x in samples]).sum()
        margin = float(stdtrit(freedom, 0.975)) * math.sqrt(variances.sum())
    estimate = float(a.mean() - b.mean())
    return Interval(estimate, estimate - margin, estimate + margin, of)


def _at_the_end(a: Floats, b: Floats) -> Interval:
    return difference(a[-1], b[-1], "difference in f at the end")


def _at_every_step(a: Floats, b: Floats) -> Interval:
    steps = [difference(a[i], b[i], f"difference in f at step {i + 1}") for i in range(len(a))]
    return min(steps, key=lambda step: (step.high > 0, step.low))


def _relative(rrg: Floats, greedy: Floats) -> Interval:
    return difference(rrg[-1] / greedy[-1], np.ones(1), "RRG / greedy − 1 at the end")


def _highest(random: Floats) -> Interval:
    return difference(random.max(axis=0), np.zeros(1), "a run's highest probability")


COMMON = (
    Claim("RRG beats random", ("rrg", "random"), _at_the_end),
    Claim("greedy beats random", ("greedy", "random"), _at_the_end),
    Claim("RRG and greedy are comparable", ("rrg", "greedy"), _relative, -COMPARABLE, COMPARABLE),
)
CLAIMS = {
    "regression": COMMON,
    "video": COMMON,
    "splice": (
        Claim("RRG beats random at every step", ("rrg", "random"), _at_every_step),
        Claim("greedy beats random at every step", ("greedy", "random"), _at_every_step),
        COMMON[-1],
    ),
    "image": (
        *COMMON,
        Claim("RRG beats greedy", ("rrg", "greedy"), _at_the_end),
        Claim("random stays near zero", ("random",), _highest, -math.inf, NEAR_ZERO),
    ),
}
CAVEATS = {
    "video": "the video and its features are not the paper's",
    "image": "the network is not the paper's, and the photo may not be",
}


def judge(kind: str, runs: Runs, stand_in: bool, unit: str = "") -> Iterator[dict[str, Any]]:
    for claim in CLAIMS.get(kind, ()):
        row: dict[str, Any] = {"claim": claim.text, "verdict": "not tested"}
        if absent := [name for name in claim.algorithms if name not in runs]:
            yield row | {"note": f"{absent[0]} was not run"}
            continue
        count = min(runs[name].shape[1] for name in claim.algorithms if name != "greedy")
        interval = claim.interval(*(runs[name] for name in claim.algorithms))
        reasons = ["stand-in data"] * stand_in + [f"fewer than {FEWEST_RUNS} runs"] * (
            count < FEWEST_RUNS
        )
        if not reasons:
            row["verdict"] = interval.verdict(claim.above, claim.below)
        if count > 1:
            row |= {"low": interval.low, "high": interval.high}
        note = "; ".join(filter(None, [*reasons, CAVEATS.get(kind), unit]))
        yield row | {
            "estimate": interval.estimate,
            "quantity": interval.of,
            "runs": count,
            "note": note,
        }
