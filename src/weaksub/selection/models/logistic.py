"""Logistic regression, the model of a target with two classes.

The classes have the codes 0 and 1, and class 1 is the *positive* class. The *linear predictor*,
``X @ coefficients + intercept``, is the log-odds of the positive class.
"""

from collections.abc import Callable, Mapping
from typing import ClassVar

import numpy as np

from weaksub.arrays import Floats
from weaksub.names import listing
from weaksub.objectives.likelihood import Logistic
from weaksub.selection.models.base import Score, SeenInTraining
from weaksub.selection.models.classifier import Classifier
from weaksub.selection.models.target import Target
from weaksub.setting_names import setting


class LogisticModel(Classifier):
    """The model of two classes, with one coefficient for each column."""

    name = "logistic"
    objective_class = Logistic
    measure_names: ClassVar[Mapping[str, str]] = {"test_auc": "AUC", **Classifier.measure_names}

    def is_default_for(self, target: Target) -> bool:
        """Return whether the target has exactly two values, be they numbers or text."""
        return len(target.values) == 2

    def check_target(self, target: Target) -> None:
        """Raise a ValueError if the target has more than two classes."""
        if len(target.values) > 2:
            raise ValueError(
                f"{target.name} has {len(target.values):,} classes ({listing(target.values)}), and "
                f"logistic regression needs two; {setting('model')} may be multinomial"
            )

    def logits(self, linear_predictor: Floats) -> Floats:
        """Return two columns of logits: 0 for class 0, and the log-odds for class 1."""
        return np.column_stack((0 * linear_predictor, linear_predictor))

    def contrasts(self, probabilities: Floats, weights: Floats) -> Floats:
        """Return the one direction that a coefficient moves: the logit of class 1."""
        return np.array([[0.0], [1.0]])

    def score(
        self, y: Floats, linear_predictor: Floats, weights: Floats, seen: SeenInTraining
    ) -> Score:
        """Return a classifier's score, with the pairs of rows from which the AUC follows."""
        _, ranks = np.unique(linear_predictor, return_inverse=True)
        positives = np.bincount(ranks, weights * (y == 1))
        negatives = np.bincount(ranks, weights * (y == 0))
        score = super().score(y, linear_predictor, weights, seen)
        return score._replace(
            pairs=float(positives.sum() * negatives.sum()),
            ordered_pairs=float(positives @ (negatives.cumsum() - negatives / 2)),
        )

    def held_out_measures(
        self, score: Score, total_weight: float, null_deviance: float
    ) -> dict[str, float]:
        """Return a classifier's measures, and the AUC if some fold holds out both classes."""
        measures = super().held_out_measures(score, total_weight, null_deviance)
        if score.pairs:
            measures["test_auc"] = score.ordered_pairs / score.pairs
        return measures

    def describe_value(self, column: str, classes: list[str], note: Callable[[str], None]) -> str:
        """Return in words what the objective's value is, and note which class is positive.

        The user needs to know the positive class to read the signs of the coefficients.
        """
        positive_class = classes[1]
        description = f"rise in the log-likelihood of {column} = {positive_class}"
        note(f"the value is the {description}, the positive class")
        return description
