"""The problem ``table``: choose the columns of a user's table that best predict its target.

There may also be several targets, or none, in which case the targets are all the table's columns.

`Table` holds the YAML settings, and turns the file into an `Instance`: an objective that measures
how well a set of features fits the target, and a matroid that allows only the sets within the
user's quotas. A *feature* is a column, or one level of a text column. An instance is saved to a
file, so it holds each object as a `Recipe`: a function's name with its arguments, called later.
A ``note`` is a function that passes a remark on to the user.
"""

import codecs
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from weaksub.arrays import Indices
from weaksub.constraints.prices import check_both_given
from weaksub.matroids.quotas import (
    check_capacities,
    check_minimums,
    innermost,
)
from weaksub.names import fold, listing, suggest
from weaksub.notes import Note, discard_note
from weaksub.problems.base import Inputs, Problem, own_setting
from weaksub.problems.declarations import AnswerTable, Declarations, Picture, budget_picture
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.readers import columns as reader
from weaksub.problems.readers.built_in import built_in_sheet, is_built_in
from weaksub.problems.readers.cells import text_of
from weaksub.problems.readers.column_names import numbered_roles
from weaksub.problems.readers.guesses import OVERRULE_HELP, Overruled
from weaksub.problems.readers.sheet import Sheet, read_sheet
from weaksub.problems.settings import Amount, Location, Real, Text, Texts, Whole, number_or
from weaksub.problems.table import special_columns
from weaksub.problems.table.record import record_as_extras
from weaksub.problems.table.targets import read_targets
from weaksub.selection.effort import SEARCH_WORK, limited
from weaksub.selection.encoding import one_hot
from weaksub.selection.models.registry import model_names
from weaksub.selection.models.several_targets import check_least_squares
from weaksub.selection.models.target import Target
from weaksub.selection.question import ColumnQuestion, pose, ridge_for
from weaksub.selection.table import MAX_LISTED, TypedTable
from weaksub.selection.task import FeatureSelectionTask
from weaksub.selection.training import TrainingSet
from weaksub.selection.tuning import AUTO
from weaksub.setting_names import setting

# Like `target`, each of these settings names a column that has a role, and so is not a feature.
ROLES = ("weights", "cv_groups", "cv_time")


def _false_as_zero(value: Any) -> Any:
    """Return 0 for ``cv: false``, from YAML or the command line, and any other value unchanged."""
    return 0 if value in (False, "false") else value


Quota = Annotated[Whole, Field(ge=0)]
RidgeOrAuto = Annotated[Annotated[Real, Field(ge=0)] | Literal["auto"] | None, number_or(AUTO)]
SizeOrAuto = Annotated[Annotated[Whole, Field(ge=1)] | Literal["auto"] | None, number_or(AUTO)]
FoldCount = Annotated[Whole, BeforeValidator(_false_as_zero)]


class Table(Problem):
    """The settings of an experiment on a table. Each field is a YAML key.

    Attributes
    ----------
    source : str
        A CSV, TSV, xlsx, Parquet or Arrow file. The names "diabetes", "digits", "iris" and "wine"
        stand for scikit-learn's example tables.
    target : str or list of str, optional
        The column to predict. With several, one set of features is chosen to predict them all.
        With none, the features are chosen that best reconstruct all the other columns.
    same_units : bool
        Whether several targets, or with no target all the columns, share one unit, as pixels do.
        Each then counts as much as it varies. Otherwise they are standardized, and count equally.
    model : str, optional
        The model to fit. By default it is logistic for a target with two values, multinomial for
        any other text, and least_squares for other numbers, for several targets and for none. For
        counts, choose poisson.
    intercept : bool
        Whether the model has an intercept.
    ridge : float or "auto", optional
        The penalty on the squared coefficients of the standardized columns. By default it is 0,
        but "auto" if there is no target and fewer than 30 rows for each chosen feature.
    weights : str, optional
        A column that says how often each row counts.
    levels : {"apart", "together"}
        Whether each level of a text column is a feature, or the whole column is one.
    ignore : list of str
        The columns to leave out. Here and below, a list may hold patterns such as "tg_*".
    groups : dict of str to list of str
        The columns of each group. One group may lie inside another. Groups may also cross, if
        none has a minimum.
    capacities : int, or dict of str to int, optional
        How many features may be chosen from each group. A group that is given no capacity gets 1,
        unless it has a minimum: then it has no limit.
    minimums : int, or dict of str to int
        How many features must be chosen from each group.
    select : int or "auto", optional
        How many features are chosen in all. With "auto", cross-validation decides. By default as
        many are chosen as the quotas allow. Under a budget, it is the most that may be chosen.
    costs : dict of str to float, optional
        The cost of each column or pattern. A column that is given none is free.
    budget : float, optional
        The most that the chosen columns may cost together. A text column is paid for once.
    require : list of str
        The columns or levels that must be chosen.
    cv : int
        The number of folds of the cross-validation, or 0 for none.
    cv_groups : str, optional
        A column whose equal values mark rows that must stay in the same fold.
    cv_time : str, optional
        A column of times. Each fold then trains only on rows that are earlier than those it tests.
    positive : str, optional
        Which of the target's two classes is predicted. By default it is the later one, or "yes".
    effort : float, optional
        A factor on the work that each stage may do. At 1, a table of a million cells takes about a
        minute at most. In a config there is no limit by default, so that algorithms run in full.
    missing : {"refuse", "drop", "impute"}
        Whether a missing value is an error, drops its row, or is replaced by its column's mean.
    categorical : list of str
        The columns to read as text even if they hold numbers.
    decimal : {".", ","}, optional
        The file's decimal mark. By default it is detected.
    encoding : str, optional
        The file's code page, such as cp1251. By default it is detected.
    sheet : str, optional
        The sheet of a workbook. By default it is the one that holds the target, or the only table.
    """

    steps = "features chosen"
    pictures = (
        Picture(
            "",
            "weaksub.problems.table.figure",
            "The best set found: its fit against its size, on the training rows and on held-out "
            "ones, and each column's gain, coefficient and share of the folds that chose it. With "
            "several targets or none, a further panel has those that are predicted worst. Where "
            "algorithms are compared, lines are means over the seeds, and bands reach from the "
            "lowest run to the highest.",
            tables=("selection", "sizes", "targets"),
        ),
        budget_picture(is_evaluated=True),
    )
    declarations = Declarations(
        cross_validation="weaksub.problems.table.cross_validation:cross_validate",
        certified=True,
        answer="weaksub.problems.table.answer:answer",
        answer_tables=(
            AnswerTable(
                "coefficients",
                ("label", "class", "coefficient", "predicts"),
                "The best set's coefficients, in the table's own units.",
            ),
            AnswerTable(
                "frequency",
                ("label", "frequency", "chosen"),
                "The share of the folds that chose each column.",
            ),
            AnswerTable("sizes", ("rows", "size", "explained", "measure")),
            AnswerTable("targets", ("label", "chosen", "training_r2", "held_out_r2")),
        ),
    )

    source: Location
    target: Text | list[Text] | None = None
    same_units: bool = False
    model: str | None = None
    intercept: bool = True
    ridge: RidgeOrAuto = None
    weights: Text | None = None
    levels: Literal["apart", "together"] = "apart"
    ignore: Texts = Field(default=[])
    groups: dict[Text, Texts] = Field(default={})
    capacities: Quota | dict[Text, Quota] | None = None
    minimums: Quota | dict[Text, Quota] = 0
    select: SizeOrAuto = None
    costs: dict[Text, Amount] | None = None
    budget: Amount | None = None
    require: Texts = Field(default=[])
    cv: FoldCount = Field(5, ge=0, le=100)
    cv_groups: Text | None = None
    cv_time: Text | None = None
    positive: Text | None = None
    effort: Annotated[Real, Field(gt=0)] | None = None
    missing: Literal["refuse", "drop", "impute"] = "refuse"
    categorical: Texts = Field(default=[])
    decimal: Literal[".", ","] | None = None
    encoding: Text | None = None
    sheet: Text | None = None
    overrule: Overruled = Field(default=[], description=OVERRULE_HELP)

    @field_validator("target")
    @classmethod
    def _check_targets(cls, target: str | list[str] | None) -> str | list[str] | None:
        """Return a list of one target as its name. Refuse an empty name or list, and a repeat."""
        if target is None:
            return None
        names = [target] if isinstance(target, str) else target
        if not names or not all(name.strip() for name in names):
            raise ValueError("name a column, or leave this key out to reconstruct all the columns")
        folded = [fold(name) for name in names]
        for position, name in enumerate(names):
            if folded[position] in folded[:position]:
                raise ValueError(f"'{name}' is listed twice")
        return names[0] if len(names) == 1 else names

    @field_validator("model", mode="before")
    @classmethod
    def _check_model(cls, name: Any) -> Any:
        """Return the model's name. If no model has it, raise a ValueError with the nearest name."""
        if name is not None and name not in model_names():
            raise ValueError(f"unknown value '{name}'; {suggest(name, model_names())}")
        return name

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str | None) -> str | None:
        """Return Python's standard name for a text encoding. Raise a ValueError if it has none."""
        if not encoding:
            return encoding
        try:
            return codecs.lookup(encoding).name
        except LookupError:
            raise ValueError(f"unknown encoding '{encoding}'; an example is cp1251") from None

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        """Return these settings, or raise a ValueError if some of them contradict each other."""
        check_capacities(self.capacities, self.groups)
        check_minimums(self.minimums, self.groups)
        check_both_given(**self._prices())
        if not isinstance(self.target, str):
            check_least_squares(
                self.model, "several targets" if self.target else f"no {setting('target')}"
            )
        needs_folds = AUTO in (self.select, self.ridge)
        if self.cv == 1 or (self.cv == 0 and needs_folds):
            raise ValueError("cv must be at least 2. It may be 0, for none, if nothing is `auto`")
        if self.cv_groups and self.cv_time:
            raise ValueError(f"set {setting('cv_groups')} or {setting('cv_time')}, but not both")
        return self

    def own_files(self) -> list[str]:
        """Return the path of the user's table, or no path for a built-in one."""
        return [] if is_built_in(self.source) else [self.source]

    def dataset(self) -> str:
        """Return the name by which the results refer to the table."""
        return self.source if is_built_in(self.source) else super().dataset()

    def prepare(self, inputs: Inputs) -> Instance:
        """Read the table, settle any setting that is "auto", and return the instance."""
        inputs.progress("reading the table")
        overrule = own_setting(self, Table, "overrule") or ()
        sheet = self._read_sheet(inputs, overrule)
        roles = self._target_roles()
        roles |= {role: getattr(self, role) for role in ROLES if getattr(self, role)}
        columns = reader.read_columns(
            sheet,
            roles,
            inputs.note,
            self.ignore,
            self.categorical,
            self.decimal,
            self.missing,
            overrule,
        )
        name = sheet.name
        del sheet  # Its raw cells take more memory than the numbers do.

        # The later steps do not know the file, so its name is put before their notes and errors.
        try:
            return self._build_instance(
                columns, lambda text: inputs.note(f"{self.source}: {text}"), inputs.progress
            )
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None

    def _prices(self) -> dict[str, Any]:
        """Return the settings `costs` and `budget`."""
        return {name: own_setting(self, Table, name) for name in ("costs", "budget")}

    def _target_roles(self) -> dict[str, str]:
        """Return the name of each target, in order, under the role that the reader knows it by."""
        names = [self.target] if isinstance(self.target, str) else self.target
        return numbered_roles("target", names or [])

    def _read_sheet(self, inputs: Inputs, overrule: Sequence[str]) -> Sheet:
        """Return the table's raw cells. Its header is the row that names the first target."""
        if is_built_in(self.source):
            return built_in_sheet(self.source)
        first_target = self._target_roles().get("target")
        named = [name for name in (self.cv_groups, self.cv_time, *self.ignore) if name]
        return read_sheet(
            inputs.files[0], first_target, inputs.note, self.encoding, self.sheet, overrule, named
        )

    def _typed_table(self, columns: reader.TypedColumns, note: Note) -> TypedTable:
        """Return the table, from columns that have been read as numbers or as text."""
        weights = None
        if self.weights:
            weights = special_columns.read_weights(*columns.roles["weights"])

        features = columns.features
        text_columns = [name for name, cells in features.items() if isinstance(cells, list)]
        if text_columns:
            note(f"read as categories: {listing(text_columns, MAX_LISTED)}")
        has_budget = self._prices()["budget"] is not None
        if text_columns and has_budget and self.levels == "apart":
            note("a text column is paid for once, so its levels are chosen together")
        encoded = one_hot(features, n_rows=max(map(len, features.values()), default=0))
        targets = [columns.roles[role] for role in self._target_roles()]
        return TypedTable(
            encoded=encoded,
            column_labels=list(features),
            target=read_targets(
                targets, self.same_units, own_setting(self, Table, "positive"), note
            ),
            target_names=[target.name for target in targets] or list(features),
            weights=weights,
            levels_together=self.levels == "together" or has_budget,
            other_columns=[*columns.ignored, *(name for name, _ in columns.roles.values())],
        )

    def _build_instance(self, columns: reader.TypedColumns, note: Note, progress: Note) -> Instance:
        """Return the instance, with any setting that is "auto" settled."""
        # This imports scikit-learn, which is too slow to load whenever a config is checked.
        from weaksub.selection.splitter import RowSplitter

        table = self._typed_table(columns, note)
        effort = own_setting(self, Table, "effort")
        question = ColumnQuestion.from_attributes(self, effort=effort, **self._prices())
        posed = pose(table, question, note)
        task = posed.task

        classes = []
        if isinstance(table.target, Target) and task.model.has_classes:
            classes = [text_of(value) for value in table.target.values]
        predicted = listing(table.target_names) if self.target else "all columns"
        measure = task.model.describe_value(predicted, classes, note)

        splitter = RowSplitter(task, self.cv, self._fold_keys(columns), bool(self.cv_time))
        ridge = ridge_for(task, question, splitter.split_all_rows(discard_note), note)
        plan = splitter.plan(self.select == AUTO, ridge, note, progress)
        progress("preparing the fit")
        training = TrainingSet(task, plan.tuning.ridge)
        if plan.tuning.ridge or training.level_ridges.any():
            measure += ", less the ridge"

        recipes = {"model": _recipe(posed.make_model), "matroid": _recipe(posed.make_matroid)}
        objective = Recipe.of(task.model.objective_class, **training.objective_arguments)
        if effort:
            objective = Recipe.of(limited, objective=objective, work=task.effort * SEARCH_WORK)
        return Instance(
            objective=objective,
            matroid=_recipe(partial(posed.make_matroid, select=plan.tuning.size)),
            labels=table.labels,
            measure=measure,
            required=task.required,
            extras=record_as_extras(
                task=Recipe.of(FeatureSelectionTask, **(vars(task) | recipes)),
                ridge=plan.tuning.ridge,
                trials=plan.tuning.trials,
                folds=plan.folds,
                groups=innermost(len(table.labels), posed.make_matroid.keywords["members"]),
                column_names=table.encoded.names,
                classes=classes,
                targets=[] if isinstance(table.target, Target) else table.target_names,
            ),
        )

    def _fold_keys(self, columns: reader.TypedColumns) -> Indices | None:
        """Return a number for each row's group or time, or None if the folds are just shuffled."""
        if self.cv_groups:
            _, cells = columns.roles["cv_groups"]
            return special_columns.read_groups(cells)
        if self.cv_time:
            name, cells = columns.roles["cv_time"]
            return special_columns.read_times(name, cells)
        return None


def _recipe(call: "partial[Any]") -> Recipe:
    """Return a call that has only named arguments in the form that an instance's file can hold."""
    return Recipe.of(call.func, **call.keywords)
