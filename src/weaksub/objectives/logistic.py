"""Logistic regression (section 3.3 of the paper)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from weaksub.arrays import Floats, Indices, Mask, as_samples
from weaksub.objectives import newton
from weaksub.objectives.base import Objective, State
from weaksub.objectives.columns import Columns

Split = tuple[Indices, Floats, Floats]  # new groups: the parent, value and count of each


class Logistic(Objective):
    """f(S) is the rise in the log-likelihood when y is fitted by the columns S.

    y has two values, and the larger is the positive class.
    """

    def __init__(self, X: ArrayLike, y: ArrayLike, intercept: bool = False) -> None:
        X, y = as_samples(X, y, keep_integers=True)
        classes, self._class = np.unique(y, return_inverse=True)
        if len(classes) != 2:
            found = "one class only" if len(classes) == 1 else f"{len(classes)} classes"
            raise ValueError(f"y has {found}; logistic regression needs two")
        self.n, self._intercept = X.shape[1], intercept
        ones = X == 1
        binary = (ones | (X == 0)).all(axis=0)
        self._real = None if binary.all() else Columns.of(X.astype(float, copy=False), intercept)
        self._copies = np.ones(len(y))
        if binary.all() and self.n < 63:  # few columns: many rows repeat, and each fits a number
            keys = np.einsum("ij,j->i", ones, 2 << np.arange(self.n)) + self._class
            _, rows, copies = np.unique(keys, return_index=True, return_counts=True)
            ones, self._class, self._copies = ones[rows], self._class[rows], copies.astype(float)
        ones = np.ascontiguousarray(ones.T)
        self._ones = {j: ones[j].nonzero()[0] for j in binary.nonzero()[0].tolist()}
        self._null_loss = self.state().fit().loss

    def state(self) -> "_Model":
        return _Model(self)

    def coefficients(self, chosen: list[int]) -> tuple[Floats, float]:
        """The fitted weights and intercept."""
        model = self.state()
        for element in chosen:
            model.add(element)
        weights = model.fit().weights
        offset, weights = (weights[0], weights[1:]) if self._intercept else (0.0, weights)
        if self._real is not None:
            real = [i for i, element in enumerate(chosen) if element not in self._ones]
            columns = [chosen[i] for i in real]
            weights[real], offset = self._real.restore(columns, weights[real], offset)
        return weights, float(offset)


@dataclass(frozen=True)
class _Groups:
    """The rows that agree in their class and on the chosen columns, merged into counts."""

    Z: Floats  # a column for each group: its values, negated for the negative class
    signs: Floats
    counts: Floats

    def refined(self, split: Split, kept: Indices) -> "_Groups":
        """The parts of these groups, with the features `kept` and the one that splits them."""
        parents, values, counts = split
        Z, signs = np.empty((len(kept) + 1, len(parents))), self.signs[parents]
        for row, feature in zip(Z, kept, strict=False):
            self.Z[feature].take(parents, out=row, mode="clip")  # the default mode buffers
        Z[-1] = signs * values
        return _Groups(Z, signs, counts)


class _Model(State):
    def __init__(self, f: Logistic) -> None:
        self.f = f
        self.group = f._class.copy()  # of each row
        signs = np.array([-1.0, 1.0])
        Z = signs[None] if f._intercept else np.empty((0, 2))
        self.groups = _Groups(Z, signs, np.bincount(self.group, f._copies).astype(float))
        self.weights = np.zeros(len(Z))  # the warm start
        self.fitted: newton.Fit | None = None
        self.tried: dict[int, newton.Fit] = {}

    @property
    def value(self) -> float:
        return self.f._null_loss - self.fit().loss

    def fit(self) -> newton.Fit:
        if self.fitted is None:
            self.fitted = newton.fit(self.groups.Z, self.groups.counts, self.weights)
        return self.fitted

    def fit_with(self, element: int, kept: Indices) -> newton.Fit:
        groups = self.groups.refined(self.split(element), kept)
        return newton.fit(groups.Z, groups.counts, np.append(self.fit().weights[kept], 0))

    def gains(self, candidates: Indices) -> Floats:
        loss, kept = self.fit().loss, np.arange(len(self.weights))
        self.tried |= {element: self.fit_with(element, kept) for element in candidates.tolist()}
        gains = loss - np.array([self.tried[element].loss for element in candidates.tolist()])
        return np.where(gains > 10 * newton.TOLERANCE + 1e-14 * loss, gains, 0)

    def add(self, element: int) -> None:
        parents, values, _ = split = self.split(element)
        if element in self.f._ones:
            size = len(self.groups.counts)
            renumbered = np.empty(2 * size, dtype=np.intp)
            renumbered[parents + size * values.astype(np.intp)] = np.arange(len(parents))
            self.group[self.f._ones[element]] += size
            self.group = renumbered[self.group]
        else:
            self.group = np.arange(len(self.group))
        self.groups = self.groups.refined(split, np.arange(len(self.weights)))
        self.weights = np.append(self.fitted.weights if self.fitted else self.weights, 0)
        self.fitted, self.tried = self.tried.get(element), {}

    def swap_values(self, chosen: list[int], allowed: Mask) -> Floats:
        """A fit for each swap, all on the groups of S and from its weights."""
        values = np.zeros(allowed.shape)
        for i, element in np.argwhere(allowed).tolist():
            kept = np.delete(np.arange(len(self.weights)), i - len(chosen))
            values[i, element] = self.f._null_loss - self.fit_with(element, kept).loss
        return values

    def split(self, element: int) -> Split:
        if self.f._real is not None and element not in self.f._ones:
            return self.group, self.f._real.values[:, element], self.f._copies
        size, rows = len(self.groups.counts), self.f._ones[element]
        ones = np.bincount(self.group[rows], self.f._copies[rows], minlength=size)
        counts = np.concatenate((self.groups.counts - ones, ones), dtype=np.float64)
        kept = (counts > 0).nonzero()[0]
        values = kept >= size
        return kept - size * values, values.astype(float), counts[kept]
