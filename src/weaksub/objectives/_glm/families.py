"""The families of the generalized linear models. Each class holds all that is special to one.

A model predicts each sample through its linear predictor η, the coefficients times the sample's
features. η has one or more outputs, so an array `eta` has the shape (outputs, samples). A family
turns η into the sample's fitted means: the probability of each class, or the expected count.

A sample's loss is its negative log-likelihood, less that of a perfect prediction. That is half its
deviance, and is never negative.

To add a likelihood, subclass `Family`, and name the subclass in an objective of `likelihood.py`.
"""

from abc import ABC, abstractmethod
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, number_labels

MAX_CLASSES = 100  # The size of the Hessian grows with the square of the number of classes.

# The largest count must lie in this range, for which the fit's tolerances are made.
MIN_LARGEST_COUNT = 1e-6
MAX_LARGEST_COUNT = 1e15

VANISHING_DROP = 0.5  # A mean falls fast if a step takes more than this fraction of it.
VANISHING_OFFSET = 1000.0  # The exponential of minus this is exactly zero.

SMALL_LOSS = 1e-4  # The logarithm of a probability so close to 1 has lost four digits.
MIN_EXPONENT = -500  # Below this, exp takes four times as long.
MAX_EXPONENT = 300  # Past this, exp is continued along its tangent so that nothing overflows.


class Family(ABC):
    """A likelihood, as a function of the linear predictor η.

    Attributes
    ----------
    outputs : int
        The number of entries of η for each sample.
    max_curvature : float
        An upper bound on a sample's second derivative in η, wherever a fit may reasonably go.
    """

    outputs: int
    max_curvature: float

    @staticmethod
    def numeric_target(y: ArrayLike) -> ArrayLike:
        """Return the user's y as numbers. A family that accepts other labels overrides this."""
        return y

    @classmethod
    @abstractmethod
    def for_target(cls, y: Floats) -> tuple[Self, Any]:
        """Return the family for the target y, and y in that family's coding.

        Raise ValueError if the family cannot model y.
        """

    @abstractmethod
    def evaluate(self, eta: Floats, y: Any) -> tuple[Floats, Floats]:
        """Return each sample's loss, and its residual.

        The residual is y less the fitted mean, which is minus the gradient of the loss in η. It
        has the shape of `eta`.
        """

    @abstractmethod
    def curvature(self, eta: Floats) -> Floats:
        """Return each sample's Hessian of the loss in η, in shape (outputs, outputs, samples)."""

    def own_curvatures(self, eta: Floats) -> tuple[Floats, Floats]:
        """Return a cheap diagonal stand-in for `curvature`, and the matrix that leads to its axes.

        It has a row for each axis, and a column for each sample.
        """
        return self.curvature(eta)[0], np.ones((1, 1))

    @abstractmethod
    def largest_drop(self, eta: Floats, moves: Floats) -> Floats:
        """Return, for each move of η, the largest fraction by which any fitted mean would fall.

        The fall is taken to first order. `moves` has the shape (moves, outputs, samples).
        """

    @abstractmethod
    def relax(self, eta: Floats, move: Floats, y: Any, negligible: Floats) -> tuple[Floats, Floats]:
        """Return each sample's drop under one move of η, and an offset of η that relaxes the fit.

        The drop is the largest fraction, to first order, that the move takes from a mean that is
        not zero yet. The offset sets each vanishing mean to exactly zero: one that is below the
        sample's `negligible`, falls fast, and belongs to an outcome that was not observed. So the
        offset raises no loss, whatever η it is added to.
        """

    def event_rate(self, y: Any, weights: Floats) -> float:
        """Return the number of events for each unit of weight. Rare events make every loss small.

        By default y holds classes, and an event is a sample outside the heaviest class.
        """
        _, codes = np.unique(y, return_inverse=True)
        class_weights = np.sort(np.bincount(codes, weights))
        return float(class_weights[:-1].sum() / weights.sum())

    def reported_coefficients(self, coefficients: Floats) -> Floats:
        """Return the coefficients as the user sees them, given a row of them for each output.

        By default there is one output, and the user sees its row.
        """
        return coefficients[0]


class Binomial(Family):
    """Two classes, coded as y = -1 and y = 1. The latter has the probability 1 / (1 + exp(-η))."""

    outputs = 1
    max_curvature = 1 / 4  # The maximum of p (1 - p).

    @classmethod
    def for_target(cls, y: Floats) -> tuple[Self, Floats]:
        """Return the family, and y with its larger value coded as 1 and its smaller as -1."""
        classes = np.unique(y)
        if len(classes) != 2:
            description = "one class only" if len(classes) == 1 else f"{len(classes)} classes"
            raise ValueError(f"y has {description}; logistic regression needs two")
        return cls(), np.where(y == classes[1], 1.0, -1.0)

    def evaluate(self, eta: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return each sample's loss log(1 + exp(-yη)), and its residual."""
        margins = eta[0] * y
        # This form of the loss cannot overflow.
        losses = np.log1p(np.exp(-np.abs(margins))) - np.minimum(margins, 0)
        # The residual is y times the probability of the wrong class, which is 1 - exp(-loss).
        residuals = np.expm1(-losses) * -y
        return losses, residuals[None]

    def curvature(self, eta: Floats) -> Floats:
        """Return p (1 - p) for each sample's probability p."""
        odds = np.exp(-np.abs(eta))  # The odds of the less likely class cannot overflow.
        return (odds / (1 + odds) ** 2)[None]

    def largest_drop(self, eta: Floats, moves: Floats) -> Floats:
        """Return, for each move of η, the largest fraction by which a probability would fall."""
        # A move δ takes the fraction δ p from 1 - p, and the fraction δ (p - 1) from p.
        p = (1 + np.tanh(eta / 2)) / 2
        negative_class_drop = (moves * p).max(axis=(1, 2))
        positive_class_drop = (moves * (p - 1)).max(axis=(1, 2))
        return np.maximum(negative_class_drop, positive_class_drop)

    def relax(self, eta: Floats, move: Floats, y: Any, negligible: Floats) -> tuple[Floats, Floats]:
        """Return each sample's drop, and an offset that rules out its wrong class if vanishing."""
        wrong = np.exp(-np.logaddexp(0, eta[0] * y))  # The probability of the wrong class.
        margin_moves = move[0] * y
        wrong_drops = np.where(wrong > 0, margin_moves * (1 - wrong), 0)
        is_vanishing = (wrong_drops > VANISHING_DROP) & (wrong < negligible)
        offsets = np.where(is_vanishing, VANISHING_OFFSET * y, 0)
        return np.maximum(wrong_drops, -margin_moves * wrong), offsets[None]


class Categorical(Family):
    """Several classes, coded as y = 0, 1, .... Their probabilities are the softmax of the logits.

    The logits are made to sum to zero, which leaves one output fewer than there are classes. They
    are `basis @ η`, where the columns of `basis` are orthonormal and each sum to zero. So no class
    is a reference level, and a ridge on the coefficients of η equals one on those of the logits.
    """

    max_curvature = 1 / 2  # No eigenvalue of diag(p) - ppᵀ is larger.

    def __init__(self, class_count: int) -> None:
        self.outputs = class_count - 1
        centring = np.eye(class_count) - 1 / class_count
        self.basis = np.linalg.qr(centring[:, :-1]).Q
        # Entry (a, b, k) is basis[k, a] * basis[k, b].
        self._basis_products = self.basis.T[:, None] * self.basis.T

    @staticmethod
    def numeric_target(y: ArrayLike) -> ArrayLike:
        """Return y with each label that is not of a numeric dtype replaced by its sorted rank."""
        labels = np.asarray(y)
        is_numeric = labels.dtype.kind in "biuf"  # boolean, signed, unsigned or floating
        if is_numeric or labels.ndim != 1:  # The caller reports a wrong shape.
            return y
        label_numbers, distinct_labels = number_labels(labels, "y")
        if None in distinct_labels:
            raise ValueError("y holds None, which is no label")
        if all(isinstance(label, Real) for label in distinct_labels):
            sort_keys = np.array(distinct_labels)
        else:
            sort_keys = np.array([str(label) for label in distinct_labels])
        _, ranks = np.unique(sort_keys, return_inverse=True)
        return ranks[label_numbers]

    @classmethod
    def for_target(cls, y: Floats) -> tuple[Self, Any]:
        """Return the family, and y with its classes numbered from 0 in ascending order."""
        classes, codes = np.unique(y, return_inverse=True)
        if len(classes) == 1:
            raise ValueError("y has one class only; a multinomial fit needs two or more")
        if len(classes) > MAX_CLASSES:
            raise ValueError(f"y has {len(classes):,} classes, and the limit is {MAX_CLASSES}")
        return cls(len(classes)), codes

    def _logits(self, eta: Floats) -> Floats:
        """Return the logits, in shape (classes, samples), less each sample's largest."""
        logits = self.basis @ eta
        logits -= logits.max(axis=-2, keepdims=True)  # This prevents overflow.
        return logits

    def probabilities(self, eta: Floats) -> Floats:
        """Return the probabilities, in shape (classes, samples). `eta` may have leading axes."""
        odds = _quick_exp(self._logits(eta))
        odds /= odds.sum(axis=-2, keepdims=True)
        return odds

    def evaluate(self, eta: Floats, y: Any) -> tuple[Floats, Floats]:
        """Return each sample's loss, which is -log p of its true class, and its residual."""
        logits = self._logits(eta)
        odds = _quick_exp(logits)
        total = odds.sum(axis=0)
        true_class = (y, np.arange(len(y)))
        # The gradient in the logits is p, but p - 1 for the true class. That entry is computed as
        # minus the sum of the other probabilities, which keeps its digits when p is close to 1.
        gradient = odds / total
        gradient[true_class] = 0
        others = gradient.sum(axis=0)
        gradient[true_class] = -others

        # For the same reason, a small loss is computed from that sum.
        losses = np.log(total) - logits[true_class]
        is_small = others < SMALL_LOSS
        losses[is_small] = -np.log1p(-others[is_small])
        return losses, -self.basis.T @ gradient

    def curvature(self, eta: Floats) -> Floats:
        """Return basisᵀ (diag(p) - ppᵀ) basis for each sample's probabilities p."""
        probabilities = self.probabilities(eta)
        means = self.basis.T @ probabilities
        second_moments = self._basis_products.reshape(-1, len(probabilities)) @ probabilities
        curvature = second_moments.reshape(self.outputs, self.outputs, -1)
        for row, mean in zip(curvature, means, strict=True):
            row -= mean * means
        return curvature

    def own_curvatures(self, eta: Floats) -> tuple[Floats, Floats]:
        """Return p (1 - p) for each class, and the matrix that maps the outputs to the logits."""
        probabilities = self.probabilities(eta)
        return probabilities * (1 - probabilities), self.basis

    def largest_drop(self, eta: Floats, moves: Floats) -> Floats:
        """Return, for each move of η, the largest fraction by which a probability would fall."""
        # A move δ of the logits takes the fraction p·δ - δ_k from the probability of class k.
        probabilities = self.probabilities(eta)
        logit_moves = self.basis @ moves
        drops = (logit_moves * probabilities).sum(axis=1) - logit_moves.min(axis=1)
        return drops.max(axis=1)

    def relax(self, eta: Floats, move: Floats, y: Any, negligible: Floats) -> tuple[Floats, Floats]:
        """Return each sample's drop, and an offset that rules out its vanishing wrong classes."""
        probabilities = self.probabilities(eta)
        logit_moves = self.basis @ move
        drops = np.einsum("ki,ki->i", logit_moves, probabilities) - logit_moves
        drops *= probabilities > 0
        is_vanishing = (drops > VANISHING_DROP) & (probabilities < negligible)
        is_vanishing[y, np.arange(len(y))] = False
        return drops.max(axis=0), (-VANISHING_OFFSET * self.basis.T) @ is_vanishing.astype(float)

    def reported_coefficients(self, coefficients: Floats) -> Floats:
        """Return the coefficients of the logits, with a row for each class."""
        return self.basis @ coefficients


class Counts(Family):
    """The Poisson family: y is a count or a rate, with the mean μ = exp(η)."""

    outputs = 1

    def __init__(self, y: Floats) -> None:
        # The curvature is μ, and a reasonable fit has no mean far above the largest count.
        self.max_curvature = 4 * (1 + float(y.max()))

    @classmethod
    def for_target(cls, y: Floats) -> tuple[Self, Floats]:
        """Return the family, and y unchanged."""
        if y.min() < 0:
            raise ValueError(f"y holds {y.min():g}, and a Poisson fit takes no negative counts")
        if y.any() and not MIN_LARGEST_COUNT < y.max() <= MAX_LARGEST_COUNT:
            raise ValueError("y is too large or too small for a Poisson fit; rescale it")
        return cls(y), y

    def evaluate(self, eta: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return each sample's loss μ - y - y log(μ / y), and its residual y - μ."""
        mean = _bounded_exp(eta)
        log_ratio = eta[0] - np.log(np.where(y > 0, y, 1))  # log(μ / y), unless y is 0
        plain_losses = mean[0] - y * (1 + log_ratio)
        # The plain form cancels where a large count is fitted well. This one keeps its digits.
        accurate_losses = y * (np.expm1(np.minimum(log_ratio, 1)) - log_ratio)
        losses = np.where((y > 0) & (log_ratio < 1), accurate_losses, plain_losses)
        return losses, y - mean

    def curvature(self, eta: Floats) -> Floats:
        """Return each sample's mean μ, which is also the second derivative of its loss."""
        return _bounded_exp(eta)[None]

    def largest_drop(self, eta: Floats, moves: Floats) -> Floats:
        """Return, for each move δ of η, the largest -δ: the fraction that it takes from exp(η)."""
        return -moves.min(axis=(1, 2))

    def relax(self, eta: Floats, move: Floats, y: Any, negligible: Floats) -> tuple[Floats, Floats]:
        """Return each sample's drop, and an offset that zeroes the vanishing means where y is 0."""
        mean = _bounded_exp(eta[0])
        drops = np.where(mean > 0, -move[0], 0)
        is_vanishing = (drops > VANISHING_DROP) & (mean < negligible) & (y == 0)
        return drops, np.where(is_vanishing, -VANISHING_OFFSET, 0.0)[None]

    def event_rate(self, y: Floats, weights: Floats) -> float:
        """Return the weighted mean of the counts."""
        return float(weights @ y / weights.sum())


def _quick_exp(exponents: Floats) -> Floats:
    """Return the exponentials, with 0 for those so tiny that computing them is slow."""
    if exponents.min() > MIN_EXPONENT:
        return np.exp(exponents)
    exponentials = np.exp(np.maximum(exponents, MIN_EXPONENT))
    exponentials *= exponents > MIN_EXPONENT
    return exponentials


def _bounded_exp(eta: Floats) -> Floats:
    """Return exp(η), continued linearly past `MAX_EXPONENT`."""
    return np.exp(np.minimum(eta, MAX_EXPONENT)) * np.maximum(eta - (MAX_EXPONENT - 1), 1)
