"""The best columns of a user's table, with quotas for groups."""

import codecs
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from weaksub.arrays import Floats
from weaksub.matroids.quotas import check_capacities, innermost, nested_quotas
from weaksub.names import Names, fold, listing
from weaksub.objectives.least_squares import LeastSquares
from weaksub.objectives.logistic import Logistic
from weaksub.problems.base import Inputs, Problem, check_size
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.readers.columns import YES, Column, read_columns
from weaksub.problems.readers.sheet import Sheet, read_sheet
from weaksub.problems.settings import Location, Text, Texts, Whole

BUNDLED = "diabetes"

Capacity = Annotated[Whole, Field(ge=0)]
Feature = tuple[str, str | None]  # a column, and for a text column one of its levels


class Table(Problem):
    steps = "features chosen"
    caption = "The fit against features chosen, and the best set found with its coefficients."
    coefficients = True

    source: Location
    target: Text
    model: Literal["least_squares", "logistic"] | None = None
    intercept: bool = True
    ignore: Texts = Field(default=[])
    groups: dict[Text, Texts] = Field(default={})
    capacities: Capacity | dict[Text, Capacity] = 1
    select: Whole | None = Field(None, ge=1)
    require: Texts = Field(default=[])
    missing: Literal["refuse", "drop"] = "refuse"
    categorical: Texts = Field(default=[])
    decimal: Literal[".", ","] | None = None
    encoding: Text | None = None
    sheet: Text | None = None

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            return encoding and codecs.lookup(encoding).name
        except LookupError:
            raise ValueError(f"unknown encoding '{encoding}'; an example is cp1251") from None

    @model_validator(mode="after")
    def _capacities_name_groups(self) -> Self:
        check_capacities(self.capacities, self.groups)
        return self

    def own_files(self) -> list[str]:
        return [] if self.source == BUNDLED else [self.source]

    def dataset(self) -> str:
        return BUNDLED if self.source == BUNDLED else super().dataset()

    def prepare(self, inputs: Inputs) -> Instance:
        if self.source == BUNDLED:
            sheet = _diabetes(self.target)
        else:
            sheet = read_sheet(inputs.files[0], self.target, inputs.note, self.encoding, self.sheet)
        table = read_columns(
            sheet,
            self.target,
            inputs.note,
            self.ignore,
            self.categorical,
            self.decimal,
            drop_missing=self.missing == "drop",
        )
        try:
            return self._instance(table.columns, table.target, table.ignored, inputs)
        except ValueError as error:
            raise ValueError(f"{sheet.name}: {error}") from None

    def _instance(
        self, columns: dict[str, Column], target: str, ignored: list[str], inputs: Inputs
    ) -> Instance:
        objective, y, measure = self._model(target, columns.pop(target))
        if objective is Logistic:
            inputs.note(f"{self.source}: the value is the {measure}, the positive class")
        if texts := [name for name, column in columns.items() if isinstance(column, list)]:
            inputs.note(f"{self.source}: read as categories: {listing(texts, 20)}")
        features, X = _one_hot(columns, len(y))
        labels = [name if level is None else f"{name}={level}" for name, level in features]
        names = [*columns, *ignored, target]
        members = {}
        for group, found in Names(names).members(self.groups).items():
            inside = {names[i] for i in found}
            members[group] = [i for i, (name, _) in enumerate(features) if name in inside]
        matroid = Recipe.of(
            nested_quotas,
            names=labels,
            members=members,
            capacities=self.capacities,
            select=self.select,
        )
        required = self._required(list(columns), features, labels)
        if not matroid.build().is_independent(required):
            names = [labels[i] for i in required]
            raise ValueError(f"require: {listing(names, 20)} do not fit `capacities` and `select`")
        return Instance(
            Recipe.of(objective, X=X, y=y, intercept=self.intercept),
            matroid,
            labels,
            measure,
            required,
            extras={"groups": innermost(len(labels), members)},
        )

    def _model(self, name: str, y: Column) -> tuple[type[LeastSquares | Logistic], Floats, str]:
        values: list[Any] = np.unique(y).tolist()
        if isinstance(y, list):
            values.sort(key=lambda level: (fold(level) in YES, fold(level)))
        if len(values) == 1:
            raise ValueError(f"the target '{name}' is constant: it is always {values[0]}")
        if len(values) > 2 and (isinstance(y, list) or self.model == "logistic"):
            raise ValueError(
                f"the target '{name}' has {len(values):,} classes ({listing(values)}), "
                "and logistic regression needs two"
            )
        positive = (np.asarray(y) == values[-1]).astype(float)
        if self.model == "logistic" or (self.model is None and len(values) == 2):
            shown = str(values[-1]).removesuffix(".0")
            return Logistic, positive, f"rise in the log-likelihood of {name} = {shown}"
        measure = f"fall in the residual sum of squares of {name}"
        return LeastSquares, positive if isinstance(y, list) else y, measure

    def _required(
        self, names: list[str], features: Sequence[Feature], labels: list[str]
    ) -> list[int]:
        """A text column stands for its levels, less the first if the intercept covers that."""
        known = list(dict.fromkeys([*names, *labels]))
        required = []
        for found in Names(known).find_all(self.require, "require"):
            own = [i for i, (name, _) in enumerate(features) if name == known[found]]
            required += own[self.intercept and len(own) > 1 :] or [labels.index(known[found])]
        return list(dict.fromkeys(required))


def _one_hot(columns: dict[str, Column], rows: int) -> tuple[list[Feature], Floats]:
    levels = {
        name: sorted(set(c)) if isinstance(c, list) else [None] for name, c in columns.items()
    }
    features: list[Feature] = [(name, level) for name in columns for level in levels[name]]
    if not features:
        raise ValueError("no column is left to choose from")
    check_size(rows, len(features))
    X, first = np.zeros((rows, len(features))), 0
    for name, column in columns.items():
        if isinstance(column, list):
            position = {level: first + i for i, level in enumerate(levels[name])}
            X[np.arange(rows), [position[level] for level in column]] = 1
        else:
            X[:, first] = column
        first += len(levels[name])
    return features, X


def _diabetes(target: str) -> Sheet:
    from sklearn.datasets import load_diabetes

    data = load_diabetes(scaled=False)
    header = [*data.feature_names, "progression"]
    Names(header).find(target, "target")
    rows = np.column_stack((data.data, data.target)).tolist()
    return Sheet(BUNDLED, header, list(enumerate(rows, start=2)))
