"""The fit of a generalized linear model of any family, by damped Newton steps.

The loss is the weighted sum of the samples' losses, plus the ridge's penalty. The coefficients
have a row for each output of the linear predictor η, and a column for each column of the fit.

With g the gradient and H the Hessian, the Newton step is -H⁻¹g. The "decrement" is gᵀH⁻¹g. Near
the minimum it is twice the loss that can still be saved.

The minimum may not exist. If a column separates the classes, the loss approaches its infimum while
the coefficients diverge. A sample is called "certain" once it is predicted so well that both its
loss and its curvature have vanished.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from weaksub.arrays import Floats, Indices, Mask
from weaksub.objectives._glm.hessian import SAMPLES_PER_BATCH, inverse_hessian_root
from weaksub.objectives._glm.samples import Samples

# The steps stop when the decrement is at most TOLERANCE + RELATIVE_TOLERANCE * loss.
TOLERANCE = 1e-11
RELATIVE_TOLERANCE = 1e-15
MAX_STEPS = 500  # Separated data takes about 30, as each step divides the loss by e.
STEPS_ALWAYS_ALLOWED = 12  # Even if the allowance of work is spent.
WORK_PER_LOSS = 250  # For each output of each sample.
WORK_PER_EVALUATION = 7e5

NEGLIGIBLE_LOSS = 1e-9
NEARLY_PERFECT_LOSS = 0.5  # A misclassified sample of weight 1 has a larger loss.

# A computed loss may be this far from the true minimum, though the fit has converged.
LOSS_ERROR = 10 * TOLERANCE
RELATIVE_LOSS_ERROR = 1e-14

# Two fits count as the same if their losses differ by less than SLACK + RELATIVE_SLACK * loss.
SLACK = 1e-6
RELATIVE_SLACK = 1e-12

# A start is suspect if its loss is above this multiple of the loss with no columns.
SUSPECT_START = 1 + 1e-9

# The Hessian costs as much as several steps. It is reused for as long as each step shrinks the
# decrement to less than this fraction.
FAST_PROGRESS = 1e-3

STEP_LENGTHS = (1, 1 / 2, 1 / 8)  # The line search tries these in turn.
INVISIBLE_DECREMENT = 1e-13  # A saving below this fraction of the loss may be lost in rounding.

# Damping is curvature that is added to every sample. It starts at FIRST_DAMPING, grows after each
# failed step and shrinks after each good one, until it is negligible and is switched off.
FIRST_DAMPING = 1e-16
DAMPING_GROWTH = 100
DAMPING_DECAY = 10
NEGLIGIBLE_DAMPING = 1e-18

# The coefficients are still diverging if the last Newton step would change some η by more than
# DIVERGING_MOVE + RELATIVE_DIVERGING_MOVE * |η|. Under separation each step changes it by about 1.
DIVERGING_MOVE = 0.1
RELATIVE_DIVERGING_MOVE = 1e-3


@dataclass(frozen=True)
class NewtonResult:
    """The outcome of one fit.

    Attributes
    ----------
    columns : ndarray of int
        The columns of the fit, as in `Samples`.
    coefficients : ndarray of shape (outputs, columns)
        The best coefficients that were reached.
    loss : float
        Their loss. It is exactly 0 for a perfect fit.
    lower_bound : float
        No coefficients of these columns have a smaller loss.
    converged : bool
        Whether the coefficients came to rest. They do not where the classes are separated.
    """

    columns: Indices
    coefficients: Floats
    loss: float
    lower_bound: float
    converged: bool

    def coefficients_for(self, columns: Indices) -> Floats:
        """Return these coefficients laid out for other columns, with 0 for each new column."""
        is_same_column = self.columns[:, None] == columns
        return self.coefficients @ is_same_column


class Point(NamedTuple):
    """Some coefficients, with their loss, minus its gradient (flattened), and their η."""

    coefficients: Floats
    loss: float
    descent: Floats
    eta: Floats


def slack(loss: float) -> float:
    """Return the difference from this loss within which another fit counts as the same."""
    return SLACK + RELATIVE_SLACK * loss


def fit(samples: Samples, start: Floats) -> NewtonResult:
    """Minimize the loss, beginning at the coefficients `start`.

    Newton's method may fail to converge for two reasons. The classes may be separated. Or a
    certain sample with one huge feature may dominate the Hessian, and so keep the steps tiny
    though the other samples could be fitted better. A fit without the certain samples tells the
    two apart, and in the second case gives a better start.
    """
    result = _descend(samples, start)
    while not result.converged and result.loss > 0 and not samples.data.allowance.forbids():
        improvement_threshold = result.loss - slack(result.loss)

        # Leaving samples out can only lower the minimum, so this fit's lower bound holds for all.
        is_ignored = certain_samples(samples, result.coefficients)
        relaxed = _descend(_without(samples, is_ignored), result.coefficients)
        lower_bound = relaxed.lower_bound
        if relaxed.loss > improvement_threshold:  # The other samples have nothing more to give.
            return replace(result, lower_bound=lower_bound)

        # The relaxed fit may spoil some ignored samples. Put those back, until it spoils none.
        while True:
            is_spoiled = is_ignored & ~certain_samples(samples, relaxed.coefficients)
            if not is_spoiled.any():
                break
            is_ignored = is_ignored & ~is_spoiled
            relaxed = _descend(_without(samples, is_ignored), result.coefficients)

        restarted = _descend(samples, relaxed.coefficients)
        if restarted.loss > improvement_threshold:  # The certain samples do block any progress.
            return replace(result, lower_bound=lower_bound, converged=True)
        result = restarted
    return result


def certain_samples(samples: Samples, coefficients: Floats) -> Mask:
    """Return which samples have next to no loss and no curvature under these coefficients."""
    family = samples.data.family
    eta = coefficients @ samples.Z
    losses, _ = family.evaluate(eta, samples.y)
    # A heavy sample's loss may matter, though it is tiny for each unit of weight.
    weights = np.maximum(samples.weights, 1)
    return weights * (losses + family.curvature(eta).trace()) < NEGLIGIBLE_LOSS


def _without(samples: Samples, is_ignored: Mask) -> Samples:
    """Return the samples, with the weight of the ignored ones set to zero."""
    return replace(samples, weights=np.where(is_ignored, 0.0, samples.weights))


def _descend(samples: Samples, start: Floats) -> NewtonResult:
    """Take damped Newton steps from `start` until the loss stops falling, and return the fit."""
    family = samples.data.family
    unit_curvature = np.eye(len(start))[..., None]
    point = starting_point(samples, start)
    damping = 0.0

    # H⁻¹ = root rootᵀ. These initial values make the first step compute it.
    root = np.zeros((start.size, 0))
    decrement = 0.0
    for steps_taken in range(MAX_STEPS):
        if damping or ((point.descent @ root) ** 2).sum() >= FAST_PROGRESS * decrement:
            curvature = family.curvature(point.eta) + damping * unit_curvature
            root = inverse_hessian_root(samples, curvature)
        whitened_descent = point.descent @ root
        step = (root @ whitened_descent).reshape(start.shape)
        decrement = float(whitened_descent @ whitened_descent)
        if decrement <= TOLERANCE + RELATIVE_TOLERANCE * point.loss or point.loss < NEGLIGIBLE_LOSS:
            break
        if steps_taken >= STEPS_ALWAYS_ALLOWED and samples.data.allowance.forbids():
            break

        better_point = _line_search(samples, point, step)
        if better_point is not None:
            point = _stretched(samples, better_point)
            if point is not better_point:  # The curvature has collapsed, so H must be made anew.
                root = np.zeros((start.size, 0))
                decrement = 0.0
            damping = damping / DAMPING_DECAY if damping > NEGLIGIBLE_DAMPING else 0
        elif damping >= family.max_curvature or decrement < INVISIBLE_DECREMENT * point.loss:
            break  # Only rounding can have made this step fail.
        else:
            # A certain sample has no curvature, so the step took no account of it and overshot.
            damping = max(DAMPING_GROWTH * damping, FIRST_DAMPING)

    is_diverging = _is_diverging(samples, point, step)
    # Only columns without a ridge can drive the loss to zero.
    if point.loss < NEGLIGIBLE_LOSS and not samples.data.ridge.all():
        return NewtonResult(
            samples.columns, point.coefficients, 0.0, lower_bound=0.0, converged=not is_diverging
        )

    if damping:  # A damped decrement understates the loss that can still be saved.
        root = inverse_hessian_root(samples, family.curvature(point.eta))
        whitened_descent = point.descent @ root
        decrement = float(whitened_descent @ whitened_descent)
    is_near_minimum = decrement < slack(point.loss)
    lower_bound = 0.0
    if is_near_minimum:
        # About half the decrement can still be saved. Allow four times that, and the loss's error.
        lower_bound = max(point.loss * (1 - RELATIVE_LOSS_ERROR) - 2 * decrement - LOSS_ERROR, 0)
    converged = is_near_minimum and not is_diverging
    return NewtonResult(samples.columns, point.coefficients, point.loss, lower_bound, converged)


def starting_point(samples: Samples, start: Floats) -> Point:
    """Return the point at `start`, or at zero if `start` is suspect and zero is better.

    Far from the minimum the curvature may vanish, and Newton's method then makes no progress.
    """
    point = evaluate(samples, start)
    if point.loss <= samples.data.null_loss * SUSPECT_START:
        return point
    origin = evaluate(samples, 0 * start)
    return origin if origin.loss < point.loss else point


def _line_search(samples: Samples, point: Point, step: Floats) -> Point | None:
    """Return the first point tried along the step that has a lower loss, or None if none has."""
    for length in STEP_LENGTHS:
        candidate = evaluate(samples, point.coefficients + length * step)
        if candidate.loss < point.loss:
            return candidate
    return None


def _stretched(samples: Samples, point: Point) -> Point:
    """Return a multiple of the point if it is on its way to a perfect fit, or else the point.

    Once every sample is on the right side, a Newton step only divides the loss by e, whereas
    doubling the coefficients about squares it.
    """
    if not NEGLIGIBLE_LOSS < point.loss < NEARLY_PERFECT_LOSS or samples.data.ridge.all():
        return point
    # Stop just past a negligible loss, where the curvature still has some digits.
    factor = min(np.log(NEGLIGIBLE_LOSS / 10) / np.log(point.loss), 2)
    stretched = evaluate(samples, factor * point.coefficients)
    return stretched if stretched.loss < point.loss / 2 else point


def _is_diverging(samples: Samples, point: Point, step: Floats) -> bool:
    """Return whether the step would still move η far, for any sample of positive weight."""
    moves = np.abs(step @ samples.Z)
    moves_far = moves > DIVERGING_MOVE + RELATIVE_DIVERGING_MOVE * np.abs(point.eta)
    return bool(moves_far.any(where=samples.weights > 0))


def evaluate(samples: Samples, coefficients: Floats) -> Point:
    """Return the loss, minus its gradient, and η at the given coefficients."""
    samples.data.allowance.spend(evaluation_work(samples))
    # Begin with the ridge. Its loss is Σ penalty β² / 2, over the coefficients β.
    descent = -samples.data.penalties[samples.columns] * coefficients
    loss = -np.vdot(descent, coefficients) / 2

    sample_count = len(samples.weights)
    eta = np.empty((len(coefficients), sample_count))
    for start in range(0, sample_count, SAMPLES_PER_BATCH):
        batch = slice(start, start + SAMPLES_PER_BATCH)
        Z = samples.Z[:, batch]
        weights = samples.weights[batch]
        eta[:, batch] = coefficients @ Z
        losses, residuals = samples.data.family.evaluate(eta[:, batch], samples.y[batch])
        loss += weights @ losses
        descent += (residuals * weights) @ Z.T
    return Point(coefficients, float(loss), descent.ravel(), eta)


def evaluation_work(samples: Samples) -> float:
    """Return about how many operations `evaluate` takes."""
    columns, sample_count = samples.Z.shape
    per_sample = samples.data.family.outputs * (2 * columns + WORK_PER_LOSS) + 10 * columns
    return float(sample_count * per_sample + WORK_PER_EVALUATION)
