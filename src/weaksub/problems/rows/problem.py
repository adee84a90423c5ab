"""The problem ``rows``: choose the rows of a user's table that best stand for all of them.

`Rows` holds the YAML settings, and turns the file into an `Instance`. Its elements are the table's
rows, or a sample of the rows if the table is long.
"""

import codecs
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from weaksub.constraints.prices import check_both_given
from weaksub.problems.base import Inputs, Problem, own_setting
from weaksub.problems.declarations import (
    ANY_COLUMNS,
    AnswerTable,
    Declarations,
    Picture,
    budget_picture,
)
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.readers.built_in import is_built_in
from weaksub.problems.readers.guesses import OVERRULE_HELP, Overruled
from weaksub.problems.rows import record
from weaksub.problems.rows.reader import RowReader
from weaksub.problems.settings import Amount, Location, Real, Text, Texts, Whole
from weaksub.selection.rows.criteria import criterion_of
from weaksub.selection.rows.preparation import DEFAULT_SEED, RowQuestion, prepare_task
from weaksub.selection.rows.task import PRIOR_VARIANCE
from weaksub.setting_names import setting

Count = Annotated[Whole, Field(ge=0)]


class Rows(Problem):
    """The settings of an experiment that chooses rows. Each field is a YAML key."""

    steps = "rows chosen"
    pictures = (
        Picture(
            "",
            "weaksub.problems.rows.figure",
            "The map shows the chosen rows among all rows, along the two directions in which the "
            "rows vary most. The bars show how many rows each one stands for. Where algorithms are "
            "compared, lines are means over the seeds, and bands reach from the lowest run to the "
            "highest.",
            tables=("selection", "row_map"),
        ),
        budget_picture(is_evaluated=False),
    )
    declarations = Declarations(
        resources="weaksub.problems.rows.resources:estimate",
        improve="weaksub.problems.rows.swaps:improve",
        answer="weaksub.problems.rows.answer:answer",
        answer_tables=(
            AnswerTable("chosen_rows", ("step", ANY_COLUMNS)),
            AnswerTable("nearest", ("row", "label", "nearest_row", "nearest_label", "stands_for")),
            AnswerTable(
                "row_map", ("row", "step", "group", "x", "y", "title", "x_label", "y_label")
            ),
        ),
    )

    source: Location = Field(
        description='The table is a CSV, TSV, xlsx, Parquet or Arrow file. The names "diabetes", '
        '"digits", "iris" and "wine" stand for the example tables of scikit-learn.'
    )
    select: Annotated[Whole, Field(ge=1)] | None = Field(
        None,
        description="This many rows are chosen, counting the required ones. Under a budget it is "
        "the most that may be chosen, and may be left out.",
    )
    objective: Literal["coverage", "diversity", "design"] = Field(
        "coverage",
        description="With coverage, every row is near a chosen one. With diversity, the chosen "
        "rows are far apart. With design, their outcomes would best pin down a linear model.",
    )
    by: Text | None = Field(
        None,
        description="This column divides the rows into groups. A chosen row stands only for the "
        "rows of its own group.",
    )
    minimums: Count | dict[Text, Count] = Field(
        0,
        description="At least this many rows are chosen from a group. Give one number for all "
        "groups, or a number for each of some groups.",
    )
    capacities: Count | dict[Text, Count] | None = Field(
        None,
        description="At most this many rows are chosen from a group. It has the same form as "
        "`minimums`. A group that is given no capacity has no limit.",
    )
    costs: Text | None = Field(
        None, description="This column has each row's cost, and plays no part in comparing them."
    )
    budget: Amount | None = Field(
        None, description="The chosen rows may cost at most this much together."
    )
    id: Text | None = Field(
        None, description="This column names the rows, and plays no part in comparing them."
    )
    require: Texts = Field(
        default=[],
        description="These rows must be chosen. Give their names in the column `id`, or without "
        "one their numbers, which count from 1 under the header.",
    )
    ignore: Texts = Field(
        default=[],
        description="These columns play no part in comparing the rows. Each is a name, or a "
        'pattern such as "tg_*".',
    )
    missing: Literal["refuse", "drop", "impute"] = Field(
        "refuse",
        description="A missing value is an error, drops its row, or counts as its column's mean. "
        "Under the last two, a row without a group is dropped.",
    )
    categorical: Texts = Field(
        default=[], description="These columns are read as text even if they hold numbers."
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="This is the file's decimal mark. By default it is detected."
    )
    encoding: Text | None = Field(
        None, description="This is the file's code page, such as cp1251. By default it is detected."
    )
    sheet: Text | None = Field(
        None, description="This sheet of a workbook is read. It is needed if several hold a table."
    )
    overrule: Overruled = Field(default=[], description=OVERRULE_HELP)
    prior: Real = Field(
        PRIOR_VARIANCE,
        gt=0,
        description="For a design, each coefficient of the standardized columns has this variance "
        "before any row is measured. The default is so wide that the design is the classical one.",
    )
    noise: Real = Field(1.0, gt=0, description="For a design, a measurement has this variance.")

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str | None) -> str | None:
        """Return Python's standard name for a text encoding. Raise a ValueError if it has none."""
        try:
            return encoding and codecs.lookup(encoding).name
        except LookupError:
            raise ValueError(f"unknown encoding '{encoding}'; an example is cp1251") from None

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        """Return these settings, or raise a ValueError if one of them lacks another."""
        check_both_given(*self._prices())
        if self.select is None and self._prices()[1] is None:
            raise ValueError(
                f"{setting('select')} is required, unless there is a {setting('budget')}"
            )
        if not self.by and (self.minimums or self.capacities is not None):
            raise ValueError(
                f"{setting('minimums')} and {setting('capacities')} need "
                f"{setting('by')}, which gives the groups"
            )
        return self

    def _prices(self) -> tuple[Any, Any]:
        """Return the settings `costs` and `budget`."""
        return own_setting(self, Rows, "costs"), own_setting(self, Rows, "budget")

    def own_files(self) -> list[str]:
        """Return the path of the user's table, or no path for a built-in one."""
        return [] if is_built_in(self.source) else [self.source]

    def dataset(self) -> str:
        """Return the name by which the results refer to the table."""
        return self.source if is_built_in(self.source) else super().dataset()

    def prepare(self, inputs: Inputs) -> Instance:
        """Read and standardize the table, and return the instance."""
        inputs.progress("reading the table")
        path = inputs.files[0] if inputs.files else None
        costs, budget = self._prices()
        overrule = own_setting(self, Rows, "overrule") or ()
        named = [name for name in (self.id, self.by, *self.ignore) if name]
        reader = RowReader(
            self.source, path, self.by, self.encoding, self.sheet, inputs.note, overrule, named
        )
        table = reader.read(
            self.id, costs, self.ignore, self.categorical, self.decimal, self.missing
        )
        del reader  # It holds every cell as text, which a long table has no memory to spare for.

        def note(text: str) -> None:
            """Pass on a remark of a step that does not know the file."""
            inputs.note(f"{table.file.name}: {text}")

        if self.objective != "design" and (self.prior, self.noise) != (PRIOR_VARIANCE, 1):
            note(f"{setting('prior')} and {setting('noise')} affect only a design")
        inputs.progress("standardizing the columns")
        try:
            required = table.find(self.require)
            question = RowQuestion(
                self.select,
                self.objective,
                self.minimums,
                self.capacities,
                required,
                self.prior,
                self.noise,
                budget,
            )
            task = prepare_task(table.data, question, np.random.default_rng(DEFAULT_SEED), note)
        except ValueError as error:
            raise ValueError(f"{table.file.name}: {error}") from None

        measure = criterion_of(task).measure
        if task.is_sampled:
            measure += f", within a sample of {len(task.pool):,} rows"
        task_recipe = record.recipe_of(task)
        return Instance(
            objective=Recipe.of(record.objective_of, task=task_recipe),
            matroid=Recipe.of(record.matroid_of, task=task_recipe),
            labels=[table.label(position) for position in task.positions[task.pool].tolist()],
            measure=measure,
            required=task.elements_of(task.required),
            extras=record.as_extras(task_recipe, table.file),
        )
