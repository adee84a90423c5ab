"""A classifier and a regressor that choose their features under quotas, and predict with that fit.

A selector in a pipeline hands its columns to another model, which encodes, imputes and fits them
anew. These two keep the very fit by which the features were chosen. Its *linear predictor* is
``X @ coef_.T + intercept_``, once text columns are one-hot encoded and missing values are filled.
"""

from copy import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from weaksub.arrays import Floats
from weaksub.notes import Note
from weaksub.selection import frames
from weaksub.selection.models.base import Model
from weaksub.selection.models.classifier import Classifier
from weaksub.selection.models.least_squares import LeastSquaresModel
from weaksub.selection.models.registry import choose_model, find_model
from weaksub.selection.models.regressor import Regressor
from weaksub.selection.models.target import Target
from weaksub.sklearn.base import MatroidEstimator, refuse_missing_in_sparse, warn


class _MatroidPredictor(MatroidEstimator):
    """An estimator that can apply its fit to new rows."""

    def _linear_predictor(self, X: Any) -> Floats:
        """Return the fit's linear predictor for rows that are read as those of `fit` were."""
        check_is_fitted(self)
        X = frames.in_memory(X)
        is_mixed_frame = frames.is_frame(X) and not frames.has_only_numeric_dtypes(X)
        if self._levels or is_mixed_frame:
            validate_data(self, X, reset=False, skip_check_array=True)
            names = self._column_names
            columns = frames.read_like_training(X, names, self._levels, warn)
            encoded = frames.encode_frame(names, columns, self.missing == "impute", self._levels)
            X = check_array(encoded.X, **self._array_checks())
        else:
            X = validate_data(self, X, reset=False, **self._array_checks())
        refuse_missing_in_sparse(X)
        return self._predictor.predict(X)

    def compact(self) -> Self:
        """Return a fitted copy that predicts from the chosen columns alone.

        The other columns then need not be measured. The copy takes the chosen ones in the order in
        which they stand in X, as `MatroidSelector.transform` returns them.

        Returns
        -------
        estimator
            It gives the same predictions. Its attributes describe its own columns, and its
            parameters are for fitting all of those again, at the same ridge.
        """
        check_is_fitted(self)
        kept = np.sort(self.order_)
        widths = [len(self._levels.get(name, [name])) for name in self._column_names]
        sources = np.repeat(np.arange(self.n_features_in_), widths)
        columns = np.flatnonzero(np.isin(sources, kept))

        small = copy(self)
        small.set_params(groups=None, capacities=None, select=None, require=None, minimums=0)
        small.set_params(costs=None, budget=None, ridge=self.ridge_)
        small.n_features_in_ = len(kept)
        if hasattr(self, "feature_names_in_"):
            small.feature_names_in_ = self.feature_names_in_[kept]
        small._column_names = [self._column_names[column] for column in kept]
        small._levels = {n: self._levels[n] for n in small._column_names if n in self._levels}
        small.order_ = np.searchsorted(kept, self.order_)
        small.coef_ = self.coef_[..., columns]
        small.coef_names_ = self.coef_names_[columns]
        if self.frequency_ is not None:
            small.frequency_ = self.frequency_[kept]
        small._predictor = replace(
            self._predictor,
            columns=np.searchsorted(columns, self._predictor.columns),
            seen_levels=[np.searchsorted(columns, seen) for seen in self._predictor.seen_levels],
        )
        return small


class MatroidClassifier(ClassifierMixin, _MatroidPredictor):  # type: ignore[misc]
    """Predict classes by a logistic model of the best features within quotas.

    X may be an array, a sparse matrix, or a DataFrame of pandas, polars or Arrow with text columns.
    A level that `fit` never saw is predicted as an average one. The fitted attributes are those of
    `MatroidSelector`.

    Parameters
    ----------
    groups, capacities, select, require, minimums, costs, budget
        Which features may be chosen together, as for `MatroidSelector`.
    model : {"logistic", "multinomial"}, optional
        By default it is logistic for two classes, and multinomial for more.
    missing : {"refuse", "impute"}, default="refuse"
        Whether a missing value in X is an error, or is replaced by its column's mean in `fit`.
    intercept, ridge, cv, algorithm, options, random_state, verbose, same_units, effort
        How the model is fitted, tuned and searched for, as for `MatroidSelector`.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from weaksub.sklearn import MatroidClassifier
    >>> X, y = load_iris(return_X_y=True, as_frame=True)
    >>> classifier = MatroidClassifier(select=1, ridge=1).fit(X, y)
    >>> X.columns[classifier.order_].tolist()
    ['petal width (cm)']
    >>> classifier.predict(X.iloc[[0, 50, 100]]).tolist()
    [0, 1, 2]
    """

    _model: Classifier

    def decision_function(self, X: Any) -> Floats:
        """Return the logits of each row.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Rows with the same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_classes)
            For two classes, the log-odds of the second. For more, a logit for each of `classes_`.
        """
        linear_predictor = self._linear_predictor(X)
        logits = self._model.logits(linear_predictor)
        if len(self.classes_) == 2:
            return logits[:, 1] - logits[:, 0]
        return logits

    def predict_log_proba(self, X: Any) -> Floats:
        """Return the logarithm of each class's probability in each row.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Rows with the same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_classes)
            The columns follow `classes_`.
        """
        linear_predictor = self._linear_predictor(X)
        return self._model.log_probabilities(linear_predictor)

    def predict_proba(self, X: Any) -> Floats:
        """Return each class's probability in each row.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Rows with the same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_classes)
            The columns follow `classes_`, and each row sums to 1.
        """
        return np.exp(self.predict_log_proba(X))

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the most probable class of each row.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Rows with the same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n_samples,)
            One of `classes_` for each row.
        """
        most_probable = self.predict_log_proba(X).argmax(axis=1)
        return self.classes_[most_probable]

    def __sklearn_tags__(self) -> Any:
        """Return the tags that tell scikit-learn that there is a single target."""
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = False
        return tags

    def _choose_model(self, name: str | None, target: Target, note: Note) -> Model:
        """Return a model of classes. Raise a ValueError if y or `model` is about a quantity."""
        if isinstance(find_model(name), Regressor):
            raise ValueError(f"model={name!r} predicts a quantity: use MatroidRegressor")
        if not target.is_categorical:
            check_classification_targets(target.cells)
        if len(target.values) == 1:
            raise ValueError(f"y has only one class, {target.values[0]!r}, and needs at least two")
        return choose_model(name, replace(target, is_categorical=True), note)


class MatroidRegressor(RegressorMixin, _MatroidPredictor):  # type: ignore[misc]
    """Predict a quantity by a linear or Poisson model of the best features within quotas.

    X may be an array, a sparse matrix, or a DataFrame of pandas, polars or Arrow with text columns.
    A level that `fit` never saw is predicted as an average one. The fitted attributes are those of
    `MatroidSelector`.

    If y has several columns, one set of features is chosen for all these targets, by least squares.
    Each target is standardized, so all count equally, unless `same_units` is set.

    Parameters
    ----------
    groups, capacities, select, require, minimums, costs, budget
        Which features may be chosen together, as for `MatroidSelector`.
    model : {"least_squares", "poisson"}, optional
        By default it is least squares, even for a target that has only two values.
    missing : {"refuse", "impute"}, default="refuse"
        Whether a missing value in X is an error, or is replaced by its column's mean in `fit`.
    intercept, ridge, cv, algorithm, options, random_state, verbose, same_units, effort
        How the model is fitted, tuned and searched for, as for `MatroidSelector`.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from weaksub.sklearn import MatroidRegressor
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> regressor = MatroidRegressor(groups={"blood": ["s?"]}, select=3).fit(X, y)
    >>> round(regressor.score(X, y), 2)
    0.48
    """

    _model: Regressor

    def predict(self, X: Any) -> Floats:
        """Return the predicted mean of the target in each row.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Rows with the same columns as in `fit`.

        Returns
        -------
        ndarray of shape (n_samples,) or (n_samples, n_targets)
            The predictions. For a Poisson model they are expected counts, and not their logarithms.
        """
        linear_predictor = self._linear_predictor(X)
        return self._model.mean(linear_predictor)

    def _choose_model(self, name: str | None, target: Target, note: Note) -> Model:
        """Return a model of a quantity. Raise a ValueError if y or `model` is about classes."""
        if isinstance(find_model(name), Classifier):
            raise ValueError(f"model={name!r} predicts classes: use MatroidClassifier")
        if target.is_text:
            raise ValueError(f"y holds text, such as {target.values[0]!r}: use MatroidClassifier")
        return choose_model(LeastSquaresModel.name if name is None else name, target, note)
