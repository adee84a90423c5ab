"""A question about a table's columns, and how the two become a task that an algorithm can solve.

The commands, the pipeline and the estimators all come through `pose`. So they differ
only in how they read the table, and in their defaults.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from weaksub.arrays import check_size, is_sparse
from weaksub.constraints.limits import column_limits
from weaksub.constraints.prices import check_affordable, check_both_given
from weaksub.matroids.base import Constraint, Matroid
from weaksub.matroids.quotas import describe_quotas, idle_settings, required_conflict
from weaksub.names import listing
from weaksub.notes import Note
from weaksub.selection.effort import scale_of
from weaksub.selection.folds import Split
from weaksub.selection.models.base import Model
from weaksub.selection.models.registry import choose_model
from weaksub.selection.models.several_targets import (
    ReconstructionModel,
    SeveralTargetsModel,
    check_least_squares,
    check_no_text,
)
from weaksub.selection.models.target import Target
from weaksub.selection.separation import would_separate
from weaksub.selection.table import MAX_LISTED, TypedTable
from weaksub.selection.target_scores import check_targets_vary
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.tuning import AUTO, default_ridge
from weaksub.setting_names import setting


@dataclass(frozen=True)
class ColumnQuestion:
    """What the user asks of a table. `weaksub.sklearn.MatroidSelector` describes each field."""

    select: int | str | None
    groups: Any
    capacities: Any
    minimums: Any
    require: Any
    model: str | None
    intercept: bool
    ridge: float | str | None
    same_units: bool
    costs: Any
    budget: float | None
    effort: float | None

    @classmethod
    def from_attributes(cls, settings: object, **overruled: Any) -> "ColumnQuestion":
        """Return the question of an estimator or a problem, which use the same names."""
        given = {name: getattr(settings, name) for name in cls.__dataclass_fields__}
        return cls(**(given | overruled))

    @property
    def max_size(self) -> int | None:
        """The setting `select` if it is a number, and None if it is "auto" or unset."""
        return None if isinstance(self.select, str) else self.select


@dataclass(frozen=True)
class PosedTask:
    """A task, with the calls that made its model and its matroid, which a file can store."""

    task: FeatureSelectionTask
    make_model: "partial[Model]"
    make_matroid: "partial[Constraint]"


def pose(
    table: TypedTable,
    question: ColumnQuestion,
    note: Note,
    model_for: Callable[[str | None, Target, Note], Model] = choose_model,
) -> PosedTask:
    """Return the task of answering the question, or raise a ValueError if it has no answer.

    `model_for` returns the model for a single target, given the name that the question has.
    """
    y: Any
    if isinstance(table.target, Target):
        if question.same_units:
            note(f"{setting('same_units')} has no effect with a single target")
        model = model_for(question.model, table.target, note)
        make_model: partial[Model] = partial(type(model))
        y = model.encode_target(table.target)
    else:
        make_model = _model_of_several_targets(table, question)
        model = make_model()
        y = make_model.keywords["y"]
        assert isinstance(model, SeveralTargetsModel)
        check_targets_vary(model, table.target_names, note)

    members = table.group_members(question.groups, question.capacities, note)
    check_both_given(question.costs, question.budget)
    costs = None
    if question.budget is not None:
        costs = table.costs(question.costs, note)
        check_affordable(costs, question.budget)
    make_matroid = partial(
        column_limits,
        names=table.labels,
        members=members,
        capacities=question.capacities,
        select=question.max_size,
        minimums=question.minimums,
        costs=costs,
        budget=question.budget,
    )
    matroid = make_matroid()
    required = []
    if question.require is not None:
        required = table.required(question.require, question.intercept, note)
    _check_required(matroid, required, table.labels)
    limits = (question.capacities, question.max_size, question.minimums)
    if isinstance(matroid, Matroid):
        for remark in idle_settings(matroid, members, *limits):
            note(remark)

    task = FeatureSelectionTask(
        X=table.encoded.X,
        y=y,
        model=model,
        intercept=question.intercept,
        weights=table.weights,
        blocks=table.blocks,
        matroid=matroid,
        required=required,
        text_columns=table.encoded.text_columns,
        costs=costs,
        budget=question.budget,
        quotas=describe_quotas(members, question.capacities, question.minimums),
        effort=scale_of(question.effort, len(y) * table.n_columns),
    )
    return PosedTask(task, make_model, make_matroid)


def ridge_for(
    task: FeatureSelectionTask, question: ColumnQuestion, splits: Sequence[Split], note: Note
) -> float | str:
    """Return the question's ridge, or else the default for this task, which may get a note."""
    if question.ridge is not None:
        return question.ridge
    if default_ridge(task, question.select == AUTO) == AUTO:
        reason = "there are few rows for so many features"
    elif splits and would_separate(task, splits, question.select == AUTO):
        reason = "the best columns separate the classes in some rows"
    else:
        return 0.0
    if not splits:
        note(f"{reason}, and no folds to tune a {setting('ridge')} on")
        return 0.0
    note(f"{reason}, so a ridge was tuned; {setting('ridge', '0')} has none")
    return AUTO


def _model_of_several_targets(table: TypedTable, question: ColumnQuestion) -> "partial[Any]":
    """Return the call that makes the model of several targets, or of the table's own columns."""
    arguments: dict[str, Any] = {"weights": table.weights, "same_units": question.same_units}
    if table.target is not None:
        check_least_squares(question.model, "several targets")
        return partial(SeveralTargetsModel, y=np.asarray(table.target), **arguments)

    check_least_squares(question.model, "no target")
    if table.n_columns < 2:
        raise ValueError(
            f"with no {setting('target')}, at least two columns are needed, "
            f"not just '{table.column_names[0]}'"
        )
    if question.same_units:
        check_no_text(list(table.encoded.levels))
    y = table.encoded.X
    if is_sparse(y):
        check_size(*y.shape)
        y = np.asarray(y.toarray())
    columns = table.encoded.source_columns
    return partial(ReconstructionModel, y=y, target_of_column=columns, **arguments)


def _check_required(matroid: Constraint, required: list[int], labels: list[str]) -> None:
    """Raise a ValueError if no allowed set holds the required features."""
    if matroid.is_independent(required):
        return
    names = listing([labels[feature] for feature in required], MAX_LISTED)
    limits = f"{setting('capacities')} and {setting('select')}"
    if matroid._budget_parts():
        limits = f"{setting('budget')}, {limits}"
    message = f"require: {names} do not fit {limits}"
    conflict = required_conflict(matroid, required)
    raise ValueError(f"{message}: {conflict}" if conflict else message)
