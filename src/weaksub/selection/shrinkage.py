"""A ridge for each text column, so that a column of many levels competes fairly with a number.

Fitted freely, each *level* (distinct value) of a text column gains one unit of noise variance by
chance alone. So the levels' coefficients are penalized by a *ridge* on their squares, which
`random_effect` estimates. The ridges are settled before the search for the best set. The objective
is then an ordinary ridge fit: it is monotone, and its bounds hold.

A column is judged beside its *companions*: the features that would probably be chosen with it.
Judged alone, a weak column would be lost in the variance that its companions explain, and one that
only mirrors a companion would keep its gain by chance. The companions come from a *pilot set*,
which quick forward selection finds. An *element* is one feature, with all its columns of X.

Without a target, a text column is judged by what it tells of the other columns, and not of itself.

What this means for an answer:

- The ridge comes from the training rows. It is estimated by restricted maximum likelihood, and is
  the strongest within one standard error of the most likely. For classes and counts the likelihood
  is approximated, and overdispersion is allowed for. It adds to any `ridge` that you set.
- A column is judged beside the features that would probably be chosen with it. A quick forward
  selection finds those under your quotas, so the ridge can change with `select` and `groups`. If
  the levels differ no more than by chance there, the column gains nothing and its coefficients are
  0, even if it is required.
- Gains and the certificate are about the shrunk fit. The ridges are fixed before the search, so no
  feature can make the fit worse, and the bounds hold. "Proven best" means that no allowed set has a
  better penalized fit at those ridges. It says nothing of the unpenalized fit, or of other ridges.
- Numbers and columns of two levels are not shrunk. Nor are levels that are chosen apart. For those,
  a note names each chosen level that has fewer than 5 rows.
- A level that training never saw is predicted as an average one. Its coefficient is 0, and its
  prediction uses the mean effect of the levels that were seen, whichever of them is the reference.
  A missing value is imputed as each level's share of the training rows.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from weaksub.algorithms.solution import Solution
from weaksub.arrays import Floats, Indices
from weaksub.objectives._design.regression import RegressionObjective
from weaksub.selection.effort import FIT_WORK, limited
from weaksub.selection.random_effect import Background
from weaksub.selection.task import ALL_ROWS, FeatureSelectionTask
from weaksub.selection.weights import observations

# A column of two levels has one free coefficient, as a column of numbers has, and needs no ridge.
MIN_LEVELS_TO_SHRINK = 3

# The pilot set and the ridges depend on each other, so they are found in turns, this many times.
PILOT_ROUNDS = 2
MAX_PILOT_SIZE = 20


def level_ridges(task: FeatureSelectionTask, X: Floats, y: Floats, weights: Floats) -> Floats:
    """Return a ridge for each column of X, estimated from these training rows of the task.

    X has no missing values. The ridge is 0 for a column of numbers, and for a level that is a
    feature by itself. It is infinite for the levels of a column that shows no signal.
    """
    if task.blocks is None or not task.text_columns:
        return np.zeros(X.shape[1])
    is_used = weights > 0
    training = replace(task, X=X[is_used], y=y[is_used], weights=weights[is_used])
    return _Estimation(training, task.blocks).run()


def penalized_columns(X: Floats, ridges: Floats) -> dict[str, Any]:
    """Return the arguments ``X`` and ``ridge`` of an objective whose columns have these ridges.

    An objective takes no infinite ridge. A column of zeros has the same effect, exactly.
    """
    is_infinite = np.isinf(ridges)
    if is_infinite.any():
        X = np.where(is_infinite, 0, X)
    return {"X": X, "ridge": np.where(is_infinite, 1, ridges)}


class _Estimation:
    """The ridges of a task whose rows are all complete and of positive weight, as they improve."""

    def __init__(self, task: FeatureSelectionTask, blocks: Indices) -> None:
        self._task = task
        self._blocks = blocks
        self._weights = task.weights_of(ALL_ROWS)
        self._ridges = np.zeros(len(blocks))

        # The columns with the most levels come first. Of two columns that tell the same, such as
        # postcode and town, the first to be judged yields to the other. Among columns with equally
        # many, the one with the evenest levels comes first, so that their order in X is irrelevant.
        ranks = {}
        for levels in task.text_columns:
            level_weights = self._weights @ task.X[:, levels]
            n_levels = np.count_nonzero(level_weights)
            if n_levels >= MIN_LEVELS_TO_SHRINK:
                ranks[int(blocks[levels[0]])] = (-n_levels, level_weights @ level_weights)
        self._to_shrink = sorted(ranks, key=lambda element: ranks[element])

    def run(self) -> Floats:
        """Return the ridge of each column of X."""
        if not self._to_shrink:
            return self._ridges
        pilot_set: list[int] = []
        self._update_ridges(pilot_set)
        for _ in range(PILOT_ROUNDS):
            previous = pilot_set
            pilot_set = self._find_pilot_set()
            if set(pilot_set) == set(previous):
                break
            self._update_ridges(pilot_set)
        return self._ridges

    def _find_pilot_set(self) -> list[int]:
        """Return the required elements, and those that forward selection adds with a clear gain."""
        task = self._task
        objective = self._objective(np.arange(len(self._blocks)), task.y)
        solution = Solution(objective, task.matroid, task.required, rough=True)
        n_observations = observations(self._weights).sum()
        # In units of the noise variance, the best of n useless columns gains about 2 log n.
        clear_gain = 2 * math.log(objective.n) + 2

        for _ in range(min(solution.room, MAX_PILOT_SIZE)):
            value_before = solution.value
            noise_variance = (objective.most - value_before) / n_observations
            candidates = solution.candidates()
            if not candidates.size:  # A budget is spent.
                break
            solution.add(solution.leaders(candidates)[0])
            if solution.value - value_before <= clear_gain * noise_variance:
                return solution.elements[:-1]
        return solution.elements

    def _update_ridges(self, pilot_set: list[int]) -> None:
        """Estimate each text column's ridge anew, beside its companions in the pilot set."""
        # The pilot set's members come first. Their ridges then stay fixed, and so the other columns
        # can share the fits of their companions.
        members = [element for element in self._to_shrink if element in pilot_set]
        others = [element for element in self._to_shrink if element not in pilot_set]
        if self._task.model.reconstructs:  # No two columns have the same targets to share a fit of.
            for element in members + others:
                other_columns = self._task.y[:, self._blocks != element]
                companions = self._companions(element, pilot_set)
                self._update_ridge(element, self._fit(companions, other_columns))
            return

        y = self._task.y
        for element in members:
            self._update_ridge(element, self._fit(self._companions(element, pilot_set), y))

        backgrounds: dict[tuple[int, ...], Background] = {}
        for element in others:
            companions = self._companions(element, pilot_set)
            if companions not in backgrounds:
                backgrounds[companions] = self._fit(companions, y)
            self._update_ridge(element, backgrounds[companions])

    def _update_ridge(self, element: int, background: Background) -> None:
        """Set the ridge of a text column's levels, given the fit of its companions."""
        is_level = self._blocks == element
        self._ridges[is_level] = background.ridge_for(self._task.X[:, is_level])

    def _companions(self, element: int, pilot_set: list[int]) -> tuple[int, ...]:
        """Return the other members of the pilot set, as far as the quotas allow them beside it."""
        others = [member for member in pilot_set if member != element]
        companions: list[int] = []
        for member in others:
            if self._task.matroid.is_independent(frozenset([element, *companions, member])):
                companions.append(member)
        return tuple(companions)

    def _fit(self, elements: tuple[int, ...], y: Floats) -> Background:
        """Return the fit of these elements to y, at their current ridges."""
        task = self._task
        columns = np.flatnonzero(np.isin(self._blocks, elements) & np.isfinite(self._ridges))
        columns = columns[task.X[:, columns].any(axis=0)]  # This drops the levels of other rows.
        X = task.X[:, columns]
        ridges = self._ridges[columns]

        # An objective needs a column even for the fit of none, so it then gets the first.
        objective = self._objective(columns if len(columns) else np.array([0]), y)
        coefficients, intercept = objective.coefficients(range(objective.n) if len(columns) else [])
        linear_predictor = X @ coefficients.T + intercept
        penalty = float(np.sum(ridges * coefficients**2))

        if task.intercept:  # Centring keeps a column with a large offset apart from the intercept.
            X = np.column_stack((np.ones(len(X)), X - X.mean(axis=0)))
            ridges = np.append(0, ridges)
        return Background(
            X,
            ridges,
            penalty,
            task.model.residuals(y, linear_predictor, self._weights),
            self._weights,
            task.model.least_dispersion(y, self._weights),
        )

    def _objective(self, columns: Indices, y: Floats) -> RegressionObjective:
        """Return the model's objective on these columns of X, at their current ridges."""
        task = self._task
        objective = task.model.objective_class(
            **penalized_columns(task.X[:, columns], self._ridges[columns]),
            y=y,
            intercept=task.intercept,
            sample_weight=self._weights,
            blocks=self._blocks[columns],
        )
        limited(objective, task.effort * FIT_WORK)
        return objective
