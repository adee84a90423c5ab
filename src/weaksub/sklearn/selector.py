"""Feature selection with quotas for groups of columns, as a scikit-learn transformer.

The quotas form a *matroid*, the kind of constraint that the library's algorithms take. The base
class, `MatroidEstimator`, chooses the columns. This file adds the step that returns them.
"""

from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from weaksub.arrays import Mask
from weaksub.selection import frames
from weaksub.sklearn.base import MatroidEstimator


class MatroidSelector(SelectorMixin, MatroidEstimator):  # type: ignore[misc]
    """Select the features that fit the target best, with a quota for each group of features.

    X may be an array, a sparse matrix or a DataFrame of pandas, polars or Arrow. A text or category
    column is one feature. Its levels are chosen together, and are shrunk towards their average as
    far as their differences may be chance.

    With several targets, the features maximize the mean of the targets' R². With no target, they
    maximize the mean R² of all the columns of X, which are reconstructed from the chosen ones.

    Parameters
    ----------
    groups : mapping or sequence, optional
        Either ``{group: columns}``, or the group of each column. Columns are names, patterns such
        as ``"tg_*"``, or positions. A column in no group has no quota. One group may lie inside
        another, and groups may cross if none has a minimum. A Series is matched by its index.
    capacities : int or mapping, optional
        How many features may be chosen from each group: one number for all, or ``{group: number}``.
        A group that is given no capacity gets 1, unless it has a minimum: then it has no limit.
    select : int, "auto" or None, default=None
        How many features may be chosen in all. None takes as many as the quotas allow. "auto" takes
        the fewest whose cross-validated loss is within one standard error of the lowest.
    require : names, patterns or positions, optional
        The columns that must be chosen.
    model : str, optional
        The model that fits the target: "least_squares", "logistic", "multinomial" or "poisson". By
        default it is logistic for a target with two values, multinomial for other text or
        categories, and least squares for other numbers. Several targets or none need least squares.
    intercept : bool, default=True
        Whether the model has an intercept.
    ridge : float or "auto", optional
        The penalty on the sum of squared coefficients of the standardized columns. "auto" tries
        0.01, 0.1, ..., 1000, and keeps the value with the lowest cross-validated loss. If the
        sample weights are not whole numbers, those values are multiplied by their mean. By default
        it is 0, but "auto" if there is no target and fewer than 30 rows for each chosen feature.
    cv : int, splitter or iterable of splits, optional
        The folds, in any form that `sklearn.model_selection.check_cv` takes. By default there is
        no cross-validation, unless `select` or `ridge` is "auto". That is then tuned on the five
        shuffled folds that ``weaksub columns`` uses.
    missing : {"refuse", "impute"}, default="refuse"
        Whether a missing value in X is an error, or is replaced by the mean of its column.
    algorithm : str or callable, optional
        The algorithm that searches for the best set, as for `weaksub.maximize`. By default the
        search is that of ``weaksub columns``: local search, and then a short branch and bound,
        whose set is taken if it is better. Naming "local_search" saves the time of the second.
    options : dict, optional
        The options of that algorithm.
    random_state : int, RandomState or None, default=0
        The source of the algorithm's random choices.
    verbose : bool, default=False
        Whether `fit` prints the result. That includes a proof of how close the set is to the best
        one, which takes a few seconds.
    same_units : bool, default=False
        Whether several targets, or with no target all the columns, share one unit, as pixels do.
        Each then counts as much as it varies. By default they are standardized, and count equally.
    minimums : int or mapping, default=0
        How many features must be chosen from each group: one number for all, or
        ``{group: number}``. With ``select="auto"``, the smallest size tried is what they add up to.
    costs : mapping or sequence, optional
        Either ``{column or pattern: cost}``, or the cost of each column. A column's own name
        overrules a pattern, and a column that is given no cost is free.
    budget : float, optional
        The most that the chosen columns may cost together. `select` is then a most, and no column
        is bought that gains nothing.
    effort : float, optional
        A factor on the work that each stage may do, with a warning if that cuts one short. It is 1
        by default, and there is no limit if an `algorithm` is named.

    Attributes
    ----------
    order_ : ndarray of int
        The positions of the chosen columns, in the order chosen.
    values_ : ndarray of float
        The objective after each of them: how much better the fit is than with no columns.
    coef_ : ndarray or sparse array
        The coefficients in the units of X, with 0 for a column that was not chosen. A text or
        category column has one for each level. If the model gives each class its own coefficients,
        there is a row for each of the `classes_`. With several targets there is a row for each.
        With no target it is a sparse array, and ``X @ coef_.T + intercept_`` reconstructs X.
    coef_names_ : ndarray of str
        The column or level that each coefficient belongs to, such as "age" or "site=Bern".
    intercept_ : float or ndarray
        The intercept, or one for each row of `coef_`.
    classes_ : ndarray
        The classes in sorted order. It exists only if the model is a classifier.
    r2_ : ndarray or None
        The training R² of each of several targets, or with no target of each column of X. It is
        NaN for a constant one. With a single target the attribute is None.
    ridge_ : float
        The ridge that was used.
    cv_results_ : dict of str to ndarray
        The "ridge", "size", "mean_loss" and "standard_error" of each combination that was
        cross-validated. It is empty without folds.
    frequency_ : ndarray or None
        For each column, the fraction of the folds that chose it. It is None without folds.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : ndarray of str
        The names of the columns. It exists only if X is a DataFrame whose labels are all strings.

    Examples
    --------
    Choose three predictors of diabetes, of which at most one is a blood test:

    >>> from sklearn.datasets import load_diabetes
    >>> from weaksub.sklearn import MatroidSelector
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True)
    >>> selector = MatroidSelector(groups={"blood": ["s?"]}, select=3).fit(X, y)
    >>> selector.get_feature_names_out().tolist()
    ['bmi', 'bp', 's5']
    >>> selector.transform(X).shape
    (442, 3)

    With no target, choose the four columns that best reconstruct all ten, and see which of the
    others they tell least about:

    >>> selector = MatroidSelector(select=4).fit(X)
    >>> X.columns[selector.r2_.argmin()]
    'sex'
    """

    def transform(self, X: Any) -> Any:
        """Return the chosen columns of X, neither encoded nor imputed.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            Data with the same columns as in `fit`.

        Returns
        -------
        array, sparse matrix or DataFrame
            The chosen columns, in their order in X. A DataFrame stays a DataFrame if the one in
            `fit` had text or categories.
        """
        check_is_fitted(self)
        X = frames.in_memory(X)
        if self._has_text and frames.is_frame(X):
            validate_data(self, X, reset=False, skip_check_array=True)
            chosen = frames.take_columns(X, self.get_support(indices=True).tolist())
            # scikit-learn would convert another library's frame through an array of objects.
            wanted = getattr(self, "_sklearn_output_config", {})
            return frames.as_library(
                chosen, wanted.get("transform", get_config()["transform_output"])
            )
        return super().transform(X)

    def _get_support_mask(self) -> Mask:
        """Return for each column of X whether it was chosen. `SelectorMixin` builds on this."""
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)

    def __sklearn_tags__(self) -> Any:
        """Return the tags that tell scikit-learn that y is optional, and which dtypes are kept."""
        tags = super().__sklearn_tags__()
        tags.target_tags.required = False
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
