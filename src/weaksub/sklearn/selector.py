"""Feature selection with quotas for groups, as a scikit-learn transformer."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from weaksub.algorithms import maximize
from weaksub.arrays import Mask
from weaksub.matroids.labels import number_labels
from weaksub.matroids.quotas import check_capacities, nested_quotas
from weaksub.names import Names
from weaksub.objectives import LeastSquares, Logistic


class MatroidSelector(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """The features that fit the target best, with at most so many from each group.

    Parameters
    ----------
    groups : {group: columns}, or a label for each column
        Columns are names, patterns such as "tg_*", or positions. Those in no group are free,
        and a group may lie inside another.
    capacities : int or {group: int}
        How many a group may give. A group that is not listed gives 1.
    select : int or None
        A cap on the total.
    require : columns that must be chosen
    model : "least_squares", "logistic" or None
        None means logistic if the target has two values.
    intercept : bool
    algorithm : a name that `weaksub.maximize` knows
    random_state : int, RandomState or None

    Attributes
    ----------
    order_ : the positions of the chosen columns, in the order chosen
    values_ : the objective after each of them
    """

    def __init__(
        self,
        groups: Mapping[str, Iterable[str | int]] | Iterable[Any] | None = None,
        capacities: int | Mapping[Any, int] = 1,
        *,
        select: int | None = None,
        require: Iterable[str | int] | None = None,
        model: str | None = None,
        intercept: bool = True,
        algorithm: str = "local_search",
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.groups = groups
        self.capacities = capacities
        self.select = select
        self.require = require
        self.model = model
        self.intercept = intercept
        self.algorithm = algorithm
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        features, target = validate_data(self, X, y, ensure_min_samples=2)
        positions = [f"x{i}" for i in range(self.n_features_in_)]
        names = Names(list(getattr(self, "feature_names_in_", positions)))
        result = maximize(
            self._objective(features, target),
            nested_quotas(names.names, self._members(names), self.capacities, self.select),
            self.algorithm,
            seed=check_random_state(self.random_state).randint(2**31 - 1),
            start=names.find_all(() if self.require is None else self.require, "require"),
        )
        self.order_ = np.array(result.selected, dtype=np.intp)
        self.values_ = np.array(result.values)
        return self

    def _objective(self, X: NDArray[Any], y: NDArray[Any]) -> LeastSquares | Logistic:
        if self.model not in (None, "least_squares", "logistic"):
            raise ValueError(f'model must be "least_squares" or "logistic", not {self.model!r}')
        classes, codes = np.unique(y, return_inverse=True)
        if self.model == "logistic" or (self.model is None and len(classes) == 2):
            return Logistic(X, codes, self.intercept)
        if isinstance(classes[0], str):
            raise ValueError(f"y has {len(classes)} text labels; only a logistic fit takes two")
        return LeastSquares(X, y, self.intercept)

    def _members(self, names: Names) -> dict[Any, list[int]]:
        if self.groups is None or isinstance(self.groups, Mapping):
            check_capacities(self.capacities, self.groups or {})
            return names.members(self.groups or {})
        groups: Any = self.groups
        if hasattr(groups, "loc") and set(groups.index) == set(names.names):  # a Series by name
            groups = groups.loc[names.names]
        numbers, distinct = number_labels(groups, "groups")
        if len(numbers) != self.n_features_in_:
            raise ValueError(f"groups has {len(numbers)} labels for {self.n_features_in_} columns")
        members: dict[Any, list[int]] = {label: [] for label in distinct}
        for column, number in enumerate(numbers):
            members[distinct[number]].append(column)
        members.pop(None, None)
        check_capacities(self.capacities, distinct)  # type: ignore[arg-type]
        return members

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
