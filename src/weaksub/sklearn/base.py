"""What the scikit-learn estimators share: choosing features under quotas for groups of columns.

This file handles scikit-learn's side: parameters, input validation, splitters, fitted attributes
and tags. It turns them into a table and a question, which `weaksub.selection` answers. The
quotas form a *matroid*, the kind of constraint that the library's algorithms take.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from numbers import Integral, Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, is_classifier
from sklearn.model_selection import check_cv
from sklearn.utils import check_random_state
from sklearn.utils.metadata_routing import get_routing_for_object
from sklearn.utils.validation import check_array, check_X_y, validate_data

from weaksub.algorithms import find, solve
from weaksub.arrays import (
    Floats,
    Matrix,
    as_samples,
    as_weights,
    check_size,
    is_sparse,
    require_finite,
)
from weaksub.notes import Note, discard_note
from weaksub.selection import frames
from weaksub.selection.answer import warnings_about
from weaksub.selection.cross_validation import Choose
from weaksub.selection.effort import search_was_cut
from weaksub.selection.encoding import EncodedTable, of_numbers
from weaksub.selection.folds import Split, usable_splits
from weaksub.selection.models.base import Model
from weaksub.selection.models.registry import choose_model, find_model
from weaksub.selection.models.several_targets import (
    SeveralTargetsModel,
)
from weaksub.selection.models.target import Target
from weaksub.selection.procedure import Selection
from weaksub.selection.question import ColumnQuestion, pose, ridge_for
from weaksub.selection.splitter import RowSplitter
from weaksub.selection.table import TypedTable, names_of_columns
from weaksub.selection.task import ALL_ROWS, FeatureSelectionTask
from weaksub.selection.tuning import AUTO, tune

DEFAULT_ALGORITHM = "local_search"
DEFAULT_FOLDS = 5
MAX_SEED = 2**31 - 1  # `RandomState.randint` can draw up to this number on every platform.


class MatroidEstimator(BaseEstimator):  # type: ignore[misc]
    """An estimator that chooses features under quotas, and fits a model to them.

    `MatroidSelector` documents the parameters and the fitted attributes. A subclass adds what it
    does with the fit, and may override `_choose_model`.
    """

    # An estimator that was saved by an earlier version lacks these, and reads them from its class.
    same_units: bool = False
    minimums: int | Mapping[Any, int] = 0
    costs: Mapping[str | int, float] | Iterable[float] | None = None
    budget: float | None = None
    effort: float | None = None

    classes_: NDArray[Any]

    def __init__(
        self,
        groups: Mapping[str, Iterable[str | int]] | Iterable[Any] | None = None,
        capacities: int | Mapping[Any, int] | None = None,
        *,
        select: int | str | None = None,
        require: Iterable[str | int] | None = None,
        model: str | None = None,
        intercept: bool = True,
        ridge: float | str | None = None,
        cv: Any = None,
        missing: str = "refuse",
        algorithm: str | Callable[..., Any] | None = None,
        options: Mapping[str, Any] | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool = False,
        same_units: bool = False,
        minimums: int | Mapping[Any, int] = 0,
        costs: Mapping[str | int, float] | Iterable[float] | None = None,
        budget: float | None = None,
        effort: float | None = None,
    ) -> None:
        self.groups = groups
        self.capacities = capacities
        self.select = select
        self.require = require
        self.model = model
        self.intercept = intercept
        self.ridge = ridge
        self.cv = cv
        self.missing = missing
        self.algorithm = algorithm
        self.options = options
        self.random_state = random_state
        self.verbose = verbose
        self.same_units = same_units
        self.minimums = minimums
        # A subclass that is older than these parameters may have set one of its own by now.
        self.costs = vars(self).get("costs", costs)
        self.budget = vars(self).get("budget", budget)
        self.effort = vars(self).get("effort", effort)

    def fit(
        self,
        X: Any,
        y: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        groups: Any = None,
    ) -> Self:
        """Choose the features, and fit the model to them.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n_samples, n_features)
            The features to choose from.
        y : array-like of shape (n_samples,) or (n_samples, n_targets), optional
            The target: numbers, text or categories. The selector and the regressor also take
            several targets, which must be numbers. Without y, the selector chooses the columns
            that best reconstruct all of X.
        sample_weight : array-like of shape (n_samples,), optional
            How many times each row counts.
        groups : array-like of shape (n_samples,), optional
            The group of each row, for a `cv` such as ``GroupKFold``. This has nothing to do with
            the constructor's `groups`, which are groups of columns.

        Returns
        -------
        self
            This estimator, fitted.

        Raises
        ------
        ValueError
            If a parameter is invalid, the model cannot fit the target, or X cannot be read.
        """
        self._check_parameters()
        table = self._read_table(frames.in_memory(X), y, sample_weight)
        self._check_row_groups(groups, table.encoded.X.shape[0])
        question = self._question()
        task = pose(table, question, warn, self._choose_model).task
        self._describe_target(table, task.model)

        auto_size = self.select == AUTO
        splitter = RowSplitter(task, DEFAULT_FOLDS, keys=None, keys_are_times=False)
        if self.cv is not None:
            splits = self._split_by_cv(task, groups)
        else:
            splits = splitter.split_all_rows(discard_note)
        # `ridge_` shows the outcome, but a ridge against separation changes what the fit means.
        ridge = ridge_for(task, question, splits, warn if task.model.has_classes else discard_note)
        is_tuned = auto_size or ridge == AUTO
        if self.cv is None:
            splits = splitter.split_all_rows(warn) if is_tuned else []
        tuning = tune(task, splits, auto_size, ridge, note=warn)

        choose = self._bind_algorithm(task)
        certifies = self.algorithm is None
        selection = Selection(task, splits, tuning, is_tuned, choose, certifies)
        if selection.cut_short:
            warn(search_was_cut())
        for warning in warnings_about(selection.fit, table.labels):
            warn(warning)

        self.order_ = np.array(selection.fit.chosen, dtype=np.intp)
        self.values_ = np.array(selection.values)
        self.coef_ = selection.fit.coefficients_of_all_columns()
        self.intercept_ = selection.fit.predictor.intercept
        self.ridge_ = tuning.ridge
        self.cv_results_ = tuning.trials_by_field()
        self.frequency_ = selection.frequency
        self.r2_ = None if selection.target_scores is None else selection.target_scores.training
        self._model = task.model
        self._predictor = selection.fit.predictor
        if self.verbose:
            print(
                *selection.report(table.labels, table.encoded.names, table.target_names), sep="\n"
            )
        return self

    def get_metadata_routing(self) -> Any:
        """Return the metadata that this estimator asks for, when scikit-learn routes metadata.

        Returns
        -------
        sklearn.utils.metadata_routing.MetadataRequest
            What the ``set_..._request`` methods have set. Unless they say otherwise, `fit` also
            asks for ``groups`` if the splitter `cv` does, and otherwise declines them.
        """
        request = super().get_metadata_routing()
        splitter_takes_groups = get_routing_for_object(self.cv).consumes("split", ["groups"])
        if request.fit.requests.get("groups") is None:
            request.fit.add_request(param="groups", alias=bool(splitter_takes_groups))
        return request

    def __sklearn_tags__(self) -> Any:
        """Return the tags that tell scikit-learn which inputs this estimator takes."""
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.target_tags.multi_output = self.model in (None, SeveralTargetsModel.name)
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.missing == "impute"
        model = find_model(self.model)
        if model is not None:
            model.adjust_sklearn_tags(tags)
        return tags

    def _choose_model(self, name: str | None, target: Target, note: Note) -> Model:
        """Return the model of this name, or else the default for this target."""
        return choose_model(name, target, note)

    def _question(self) -> ColumnQuestion:
        """Return what the parameters ask."""
        question = ColumnQuestion.from_attributes(self)
        # A subclass that lacks these is older than they are, so any such name is its own.
        if not {"costs", "budget"} <= set(self._get_param_names()):
            question = replace(question, costs=None, budget=None, effort=None)
        effort = question.effort
        if effort is None:
            return replace(question, effort=1 if self.algorithm is None else None)
        if not (isinstance(effort, Real) and effort > 0):
            raise ValueError(f"effort must be a positive number or None, not {effort!r}")
        return question

    def _check_parameters(self) -> None:
        """Raise a ValueError for a bad parameter, of those that can be judged without the data."""
        if isinstance(self.select, str) and self.select != AUTO:
            raise ValueError(f'select must be a whole number, "auto" or None, not {self.select!r}')
        is_penalty = isinstance(self.ridge, Real) and float(self.ridge) >= 0
        if not is_penalty and self.ridge not in (AUTO, None):
            raise ValueError(f'ridge must be a number of at least 0 or "auto", not {self.ridge!r}')
        if self.missing not in ("refuse", "impute"):
            raise ValueError(f'missing must be "refuse" or "impute", not {self.missing!r}')
        if not isinstance(self.options, Mapping | None):
            raise ValueError(f"options must be a dict, not {self.options!r}")

    def _check_row_groups(self, row_groups: Any, n_rows: int) -> None:
        """Raise a ValueError unless `fit`'s groups label the rows. Warn if nothing uses them."""
        if row_groups is None:
            return
        advice = "Groups of columns go to the constructor, as `groups=`"
        if isinstance(row_groups, Mapping) or np.shape(row_groups)[:1] != (n_rows,):
            raise ValueError(
                f"`groups` in `fit` must have a label for each of the {n_rows:,} rows. {advice}"
            )
        if not hasattr(self.cv, "split"):
            remark = f"`groups` in `fit` labels rows, and needs a `cv` such as GroupKFold. {advice}"
            if n_rows == self.n_features_in_:  # The labels were very likely meant for the columns.
                raise ValueError(remark)
            warn(remark)

    def _array_checks(self) -> dict[str, Any]:
        """Return the arguments that tell scikit-learn's validation which X is acceptable."""
        return {
            "accept_sparse": ("csc", "csr"),
            "ensure_all_finite": "allow-nan" if self.missing == "impute" else True,
        }

    def _takes_as_several_targets(self, y: Any) -> bool:
        """Return whether y has several columns, for an estimator that can fit several targets."""
        shape = y.shape if hasattr(y, "shape") else np.asarray(y).shape
        return len(shape) == 2 and shape[1] > 1 and not is_classifier(self)

    def _read_table(self, X: Any, y: Any, sample_weight: ArrayLike | None) -> TypedTable:
        """Return X and y as a table, and set the attributes that describe X's columns."""
        frames.check_target_dtype(y)
        labels = frames.column_labels(X)
        encoded, y_array = self._encode(X, y)
        self._column_names = names_of_columns(self.n_features_in_, labels)
        self._levels = encoded.levels
        self.coef_names_ = np.array(encoded.names, dtype=object)
        frames.note_row_numbers(encoded.X, encoded.names, warn)

        n_rows = encoded.X.shape[0]
        weights = None if sample_weight is None else as_weights(sample_weight, n_rows)
        if y_array is None:
            if self.n_features_in_ < 2:  # scikit-learn's checks ask for these words.
                raise ValueError("without y, X needs at least two columns, but has 1 feature(s)")
            return TypedTable(encoded, labels, None, self._column_names, weights)
        if y_array.ndim == 1:
            target = frames.read_target(y_array, weights, frames.has_category_dtype(y))
            return TypedTable(encoded, labels, target, ["y"], weights)

        targets = _as_dense_floats(y_array)
        require_finite(targets, "y")
        names = frames.column_labels(y) or [f"y{column}" for column in range(targets.shape[1])]
        return TypedTable(encoded, labels, targets, [str(name) for name in names], weights)

    def _encode(self, X: Any, y: Any) -> tuple[EncodedTable, NDArray[Any] | None]:
        """Return X as numbers and y as an array, once both have passed scikit-learn's checks."""
        checks = self._array_checks() | {"ensure_min_samples": 2}
        if y is not None:
            checks["multi_output"] = self._takes_as_several_targets(y)
        mixed_columns = frames.read_mixed_frame(X, warn)
        # Saved selectors hold this attribute and `transform` reads it, so its name must stay.
        self._has_text = mixed_columns is not None
        labels = frames.column_labels(X)

        if mixed_columns is None:
            if y is None:  # This raises an error if the estimator needs a target.
                X = validate_data(self, X, y, **checks)
            else:
                X, y = validate_data(self, X, y, **checks)
            X, _ = as_samples(X, np.zeros(X.shape[0]))
            refuse_missing_in_sparse(X)
            names = names_of_columns(self.n_features_in_, labels)
            return of_numbers(X.astype(float, copy=False), names), y

        # scikit-learn records the frame's columns now, and checks the cells once they are numbers.
        validate_data(self, X, y, skip_check_array=True)
        names = names_of_columns(self.n_features_in_, labels)
        encoded = frames.encode_frame(names, mixed_columns, self.missing == "impute")
        if y is None:
            check_array(encoded.X, **checks)
        else:
            _, y = check_X_y(encoded.X, y, **checks)
        return encoded, y

    def _describe_target(self, table: TypedTable, model: Model) -> None:
        """Set `classes_` if the model has classes, and warn of a constant target."""
        if hasattr(self, "classes_"):  # It is left from an earlier fit, to another target.
            del self.classes_
        target = table.target
        if not isinstance(target, Target):
            return
        if len(target.values) == 1:
            warn(f"y is constant: it is always {target.values[0]}, so no column can explain it")
        if model.has_classes:
            self.classes_ = np.array(target.values, dtype=target.cells.dtype)

    def _split_by_cv(self, task: FeatureSelectionTask, row_groups: Any) -> list[Split]:
        """Return the usable folds that `cv` describes, as scikit-learn reads it."""
        cv = self.cv

        # scikit-learn needs a row for each fold. To stratify, it needs that many in one class.
        stratified = task.model.stratifies_folds
        max_folds = task.largest_class_size(ALL_ROWS) if stratified else len(task.y)
        if isinstance(cv, Integral) and int(cv) > max_folds:
            warn(f"there are too few rows for {cv} folds")
            if max_folds < 2:
                return []
            cv = max_folds

        splitter = check_cv(cv, task.y, classifier=stratified)
        rows = np.arange(len(task.y))  # Indexing these turns a user's masks into row numbers.
        splits = [
            Split(rows[train], rows[test])
            for train, test in splitter.split(task.X, task.y, row_groups)
        ]
        return usable_splits(task, splits, warn)

    def _bind_algorithm(self, task: FeatureSelectionTask) -> Choose:
        """Return the algorithm as a function of an objective and a matroid, with all else fixed."""
        seed = check_random_state(self.random_state).randint(MAX_SEED)
        if self.algorithm is None and isinstance(self.random_state, Integral):
            seed = int(self.random_state)  # So the default, 0, is the command's first seed.
        return partial(
            solve,
            algorithm=find(DEFAULT_ALGORITHM if self.algorithm is None else self.algorithm),
            seed=seed,
            start=task.required,
            options=self.options or {},
        )


def _as_dense_floats(targets: Matrix) -> Floats:
    """Return the targets as a dense array. Raise a ValueError if they are text or too many."""
    if is_sparse(targets):
        check_size(*targets.shape)
        targets = targets.toarray()
    try:
        return np.asarray(targets, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"several targets must all be numbers: {error}") from None


def refuse_missing_in_sparse(X: Matrix) -> None:
    """Raise a ValueError if X is sparse and has missing values, which are not imputed there."""
    if is_sparse(X) and np.isnan(X.data).any():
        raise ValueError("a sparse X cannot have missing values (NaN); fill them")


def warn(text: str) -> None:
    """Pass a remark on to the user as a UserWarning."""
    warnings.warn(text, UserWarning, stacklevel=2)
