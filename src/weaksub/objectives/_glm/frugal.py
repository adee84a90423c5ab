"""Fits and estimates of gains for a likelihood whose allowance of work is limited.

With many classes or levels, the Hessian is far too dear to form at every step. Here it is replaced
by its blocks for single classes, each of which is a weighted Gram matrix of the fit's columns.
Those guide the steps of L-BFGS (Liu and Nocedal, 1989), and give a score test for each candidate.
"""

from collections import deque

import numpy as np

from weaksub.arrays import Floats, Indices
from weaksub.objectives._glm import newton
from weaksub.objectives._glm.hessian import WORK_TO_INVERT, hessian_work
from weaksub.objectives._glm.newton import NewtonResult, Point
from weaksub.objectives._glm.samples import Samples

DEAR_HESSIAN = 3e7  # Under this much work for a Hessian, Newton's method is the faster.
HESSIANS_PER_FIT = 8
MAX_BLOCK_COLUMNS = 150  # Of larger blocks, which come from text, only the diagonals are used.
REFINED_CANDIDATES = 64

MAX_STEPS = 200
STEPS_ALWAYS_ALLOWED = 4  # Even if the allowance is spent.
STEPS_BETWEEN_BLOCKS = 15
REMEMBERED_STEPS = 10
STEP_LENGTHS = 0.25 ** np.arange(8)
LOSS_ROUNDING = 1e-14
JITTER = 1e-9  # This share of a block's diagonal is added to it, for columns that are dependent.
MIN_CURVATURE = 1e-10
MAX_OVERLAP = 1 - 1e-7


class ClassBlocks:
    """The Hessian's block for each class, at some linear predictor."""

    def __init__(self, samples: Samples, eta: Floats) -> None:
        self.samples = samples
        curvatures, self.to_classes = samples.data.family.own_curvatures(eta)
        self.curvatures = np.maximum(curvatures, MIN_CURVATURE)
        self.factors = factors = self.curvatures * samples.weights
        Z = samples.Z
        size, sample_count = Z.shape
        penalties = samples.data.penalties[samples.columns]
        self.diagonals = factors @ (Z * Z).T + penalties + MIN_CURVATURE

        self.inverses = None
        work = len(factors) * size * (sample_count * (size + 20) + WORK_TO_INVERT * size * size)
        if size <= MAX_BLOCK_COLUMNS:
            blocks = np.array([(Z * row) @ Z.T for row in factors])
            np.einsum("kii->ki", blocks)[...] = (1 + JITTER) * self.diagonals
            self.inverses = np.linalg.inv(blocks)
            samples.data.allowance.spend(work)
        samples.data.allowance.spend(newton.evaluation_work(samples))

    def solve(self, descent: Floats) -> Floats:
        """Return about what the inverse Hessian makes of a flattened gradient."""
        by_class = self.to_classes @ descent.reshape(self.to_classes.shape[1], -1)
        if self.inverses is None:
            steps = by_class / self.diagonals
        else:
            steps = np.einsum("kij,kj->ki", self.inverses, by_class)
        return (self.to_classes.T @ steps).ravel()

    def estimate_losses(self, coefficients: Floats) -> Floats:
        """Return how much the loss would rise without each of the fit's columns, by Wald's test."""
        variances = 1 / self.diagonals
        if self.inverses is not None:
            variances = np.einsum("kii->ki", self.inverses)
        return np.sum((self.to_classes @ coefficients) ** 2 / variances, axis=0) / 2

    def estimate_gains(self, residuals: Floats, columns: Indices) -> Floats:
        """Return the loss that each column would save, by a Newton step for each class apart."""
        samples = self.samples
        scores, information = samples.column_sums(
            self.to_classes @ residuals, self.curvatures, columns
        )
        penalties = samples.data.penalties[columns] + MIN_CURVATURE
        gains = np.sum(scores**2 / (information + penalties), axis=0) / 2
        work = len(samples.weights) * len(columns) * (4 * len(scores) + 50)
        if self.inverses is not None and not samples.data.is_binary:
            # For the likeliest columns, what the fit's own columns already do is taken off.
            best = np.argsort(-gains, kind="stable")[:REFINED_CANDIDATES]
            X = samples.data.X.take(columns[best]).T
            new_information = information[:, best]
            for row, inverse, own in zip(self.factors, self.inverses, new_information, strict=True):
                mixed = (samples.Z * row) @ X
                own -= np.minimum(np.sum(mixed * (inverse @ mixed), axis=0), MAX_OVERLAP * own)
            gains[best] = np.sum(scores[:, best] ** 2 / (new_information + penalties[best]), 0) / 2
            work += 2 * samples.Z.size * len(scores) * (len(best) + 20)
        samples.data.allowance.spend(work)
        return gains


def fit(samples: Samples, start: Floats) -> NewtonResult:
    """Return the fit, which is exact unless the allowance cuts it short."""
    allowance = samples.data.allowance
    if not allowance.is_limited or hessian_work(samples) < DEAR_HESSIAN:
        return newton.fit(samples, start)

    point, has_converged = _descend(samples, newton.starting_point(samples, start))
    has_ridge = bool(samples.data.ridge.all())
    family = samples.data.family
    losses, _ = family.evaluate(point.eta, samples.y)
    may_diverge = not has_ridge and bool((losses < newton.NEGLIGIBLE_LOSS).any())
    if has_converged and not may_diverge:
        return NewtonResult(samples.columns, point.coefficients, point.loss, 0, converged=True)
    if allowance.forbids(HESSIANS_PER_FIT * hessian_work(samples)):
        return NewtonResult(samples.columns, point.coefficients, point.loss, 0, not may_diverge)
    return newton.fit(samples, point.coefficients)


def _descend(samples: Samples, point: Point) -> tuple[Point, bool]:
    """Take steps of L-BFGS, and return the last point and whether it is the minimum."""
    history: deque[tuple[Floats, Floats]] = deque(maxlen=REMEMBERED_STEPS)
    blocks = ClassBlocks(samples, point.eta)
    for steps_taken in range(1, MAX_STEPS + 1):
        step = _step(point.descent, history, blocks)
        if step @ point.descent <= newton.TOLERANCE + newton.RELATIVE_TOLERANCE * point.loss:
            return point, True
        for length in STEP_LENGTHS:
            move = length * step
            reached = newton.evaluate(
                samples, point.coefficients + move.reshape(point.coefficients.shape)
            )
            if reached.loss <= point.loss * (1 + LOSS_ROUNDING):
                break
        else:
            break
        change = point.descent - reached.descent
        if move @ change > 0:
            history.append((move, change))
        point = reached
        if steps_taken >= STEPS_ALWAYS_ALLOWED and not samples.data.allowance.has_left(0):
            break
        if steps_taken % STEPS_BETWEEN_BLOCKS == 0:
            blocks = ClassBlocks(samples, point.eta)
    return point, False


def _step(descent: Floats, history: deque[tuple[Floats, Floats]], blocks: ClassBlocks) -> Floats:
    """Return the step of L-BFGS, by its two loops over the earlier moves and gradients' changes."""
    parts = []
    for move, change in reversed(history):
        parts.append(move @ descent / (move @ change))
        descent = descent - parts[-1] * change
    step = blocks.solve(descent)
    for (move, change), part in zip(history, reversed(parts), strict=True):
        step += (part - change @ step / (move @ change)) * move
    return step
