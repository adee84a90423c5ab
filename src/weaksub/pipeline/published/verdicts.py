"""Gives the verdict on one result: it matches the published one, differs, or is not comparable.

Each seed's final value is compared, and not only the mean, so two errors cannot cancel. The verdict
allows for rounding in three ways, and for nothing else:

- A value may be off by a tolerance, which depends on the precision of the numbers behind it.
- In single precision, rounding can change which of two nearly equal gains is the larger. The run
  then takes another path, and may end anywhere. That proves no error, but it confirms nothing
  either, so such a result is not comparable.
- Another decoder can round a film's or a photo's pixels differently. If this machine has another
  decoder, and did prepare other data from the same file, the result is not comparable either.

Rounding can change a chosen set if two elements gain almost the same, though we saw no such case.
The run then takes another path, and may end at quite another value. In double precision, the rule
for ties guards against that, and we make no allowance for it. In single precision it cannot, so for
the image and the video we publish every step. If your run agrees with ours up to the step where the
two part, and the two choices there are within the tolerance of each other, the result is `not
comparable`. That shows no error, but it confirms nothing either. Local search and LIME make choices
that their steps do not show, so a near tie inside them can still give `differs`.

Another decoder can also turn the same film or photo into other pixels. A result whose value is off
is `not comparable` if the prepared data differs from ours and you also have another kind of
processor, or another version of av, OpenCV, Pillow or scikit-image. With our versions, it
`differs`.

The check notices small errors. The tests plant two, on the regression with a partition matroid. One
is an RRG that never draws the last member of its completion, which moves its mean by under 1%. The
other is a ridge of 10⁻⁴ in the least-squares objective, which moves the values by under one part in
a million. Each turns the verdict to `differs`.
"""

import math
from dataclasses import dataclass
from statistics import mean
from typing import NamedTuple

from weaksub.names import listing
from weaksub.pipeline.published.records import PointRecord, RunRecord
from weaksub.ranking import TIE_TOLERANCE

MATCHES = "matches"
DIFFERS = "differs"
NOT_COMPARABLE = "not comparable"

# The columns of reproduced.csv, other than the swept settings. See `Comparison`.
REPRODUCED_COLUMNS = (
    *("experiment", "algorithm", "published", "value"),
    *("verdict", "note", "runs", "largest_difference"),
)

# These are relative. A 64-bit float has about 16 digits, of which an ill-conditioned or iterative
# fit may lose several. A 32-bit float has about 7, and the layers of a network lose up to 3.
DOUBLE_PRECISION_TOLERANCE = 1e-9
SINGLE_PRECISION_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Comparison:
    """The columns of reproduced.csv that follow those which name a result.

    Attributes
    ----------
    published, value
        Our mean and theirs, over the seeds that both have. If there was nothing to compare with,
        `published` is None, and `value` is the mean over all of their seeds.
    verdict
        MATCHES, DIFFERS or NOT_COMPARABLE.
    note
        What is different, unless the result matches.
    runs
        How many seeds were compared.
    largest_difference
        The largest relative difference between the two values of any one seed.
    """

    published: float | None
    value: float
    verdict: str
    note: str
    runs: int
    largest_difference: float | None


class _Pair(NamedTuple):
    """Their run and ours with the same seed."""

    theirs: RunRecord
    ours: RunRecord

    @property
    def difference(self) -> float:
        """The relative difference between the final values."""
        return _relative_difference(self.theirs.value, self.ours.value)


def not_comparable(their_runs: list[RunRecord], obstacles: list[str]) -> Comparison:
    """Return the verdict on a result that has no published counterpart, for these reasons."""
    value = mean(run.value for run in their_runs)
    return Comparison(None, value, NOT_COMPARABLE, "; ".join(obstacles), 0, None)


def compare(
    algorithm: str, theirs: PointRecord, ours: PointRecord, other_decoders: list[str]
) -> Comparison:
    """Return the verdict on an algorithm's result at two points with no obstacle between them.

    `other_decoders` names the software that reads pixels and is not the same as ours.
    """
    our_run_by_seed = {run.seed: run for run in ours.results[algorithm].runs}
    pairs = [
        _Pair(run, our_run_by_seed[run.seed])
        for run in theirs.results[algorithm].runs
        if run.seed in our_run_by_seed
    ]
    tolerance = _tolerance(theirs, ours)
    unequal = [pair for pair in pairs if pair.difference > tolerance]
    unexplained = [pair for pair in unequal if not _step_of_near_tie(pair, tolerance)]

    has_other_data = theirs.instance != ours.instance
    # Pixels are the only data that is kept in single precision.
    may_decode_differently = ours.single_precision and bool(other_decoders)

    if unequal and has_other_data and may_decode_differently:
        verdict = NOT_COMPARABLE
        note = (
            "the same input was decoded into other data than ours, which may be due to another "
            f"{' or '.join(other_decoders)}"
        )
    elif unexplained:
        verdict = DIFFERS
        note = _about_differences(unexplained, len(pairs))
        if has_other_data:
            note += "; the data that was prepared for the algorithms already differs from ours"
    elif unequal:
        verdict = NOT_COMPARABLE
        note = _about_near_ties(unequal, len(pairs), tolerance)
    else:
        verdict = MATCHES
        note = ""
    return Comparison(
        published=mean(pair.ours.value for pair in pairs),
        value=mean(pair.theirs.value for pair in pairs),
        verdict=verdict,
        note=note,
        runs=len(pairs),
        largest_difference=max(pair.difference for pair in pairs),
    )


def _tolerance(theirs: PointRecord, ours: PointRecord) -> float:
    """Return the relative difference that rounding can explain between two values at this point."""
    if ours.has_network:
        return SINGLE_PRECISION_TOLERANCE
    # Other objectives compute in double precision, so the data's precision matters only if the
    # data came out differently.
    if ours.single_precision and theirs.instance != ours.instance:
        return SINGLE_PRECISION_TOLERANCE
    return DOUBLE_PRECISION_TOLERANCE


def _relative_difference(value: float, other: float) -> float:
    """Return the difference between two values, as a share of the larger in size."""
    if value == other:
        return 0.0
    if not (math.isfinite(value) and math.isfinite(other)):
        return math.inf
    return abs(value - other) / max(abs(value), abs(other))


def _step_of_near_tie(pair: _Pair, tolerance: float) -> int | None:
    """Return the step, from 1, at which two runs part, if rounding can explain that they do.

    That is so if the values agree within the tolerance up to and including the first step with
    different elements: the two choices were then as good as equal. An exact tie explains nothing,
    since the library gives that to the lowest index on every machine.
    """
    both_steps = zip(pair.theirs.steps, pair.ours.steps, strict=False)
    for step, (their_step, our_step) in enumerate(both_steps, start=1):
        their_element, their_value = their_step
        our_element, our_value = our_step
        difference = _relative_difference(their_value, our_value)
        if difference > tolerance:
            return None
        if their_element != our_element:
            return step if difference > TIE_TOLERANCE else None
    return None


def _about_differences(unequal: list[_Pair], run_count: int) -> str:
    """Return a note on the seeds that differ, and on whether their sets do."""
    worst = max(unequal, key=lambda pair: pair.difference)
    # Another value for the same set points to the objective, and another set to the algorithm.
    which_set = "the same set" if worst.theirs.chosen == worst.ours.chosen else "another set"
    note = (
        f"seed {worst.theirs.seed} chose {which_set}, with the value {worst.theirs.value:.11g} "
        f"in place of {worst.ours.value:.11g}"
    )
    if run_count == 1:
        return note
    return f"{len(unequal)} of {run_count} seeds gave another value; {note}"


def _about_near_ties(parted: list[_Pair], run_count: int, tolerance: float) -> str:
    """Return a note on the seeds that took another path at a near tie."""
    places = listing(
        f"seed {pair.theirs.seed} at step {_step_of_near_tie(pair, tolerance)}" for pair in parted
    )
    note = f"a choice that rounding can decide went the other way ({places})"
    if len(parted) < run_count:
        note += f"; {run_count - len(parted)} of {run_count} seeds match"
    return note
