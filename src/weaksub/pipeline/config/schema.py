"""The pydantic models of the config keys that do not belong to a kind of problem.

`make config-reference` copies each field's description into config/README.md and into the JSON
schema for editors. There, a validator's `json_schema_input_type` says what a config may write.
"""

from collections import Counter
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import Location, Real, Settings, Text, Whole, as_list, as_number

MAX_RUNS = 100_000  # In one config. Snakemake would take very long to plan more.
BUILT_IN_KINDS = ", ".join(f"`{kind}`" for kind in PROBLEMS)


def _expand_seed_count(value: Any) -> Any:
    """Return a count of n seeds as the list 0 to n - 1, and a list as it is."""
    if isinstance(value, list):
        return value
    count = as_number(value)
    if not isinstance(count, int) or not 1 <= count <= MAX_RUNS:
        raise ValueError(f"expected a list, or a count from 1 to {MAX_RUNS:,}, not {value!r}")
    return list(range(count))


def _split_at_commas(value: Any) -> Any:
    """Return text such as "rrg, greedy" as a list of names, and any other value as it is."""
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    return value


def _require_distinct(values: list[Any]) -> list[Any]:
    """Return the list, or raise a ValueError if it is empty or repeats a value."""
    if not values:
        raise ValueError("the list is empty")
    [(commonest, count)] = Counter(values).most_common(1)
    if count > 1:
        raise ValueError(f"{commonest!r} is listed twice")
    return values


Seed = Annotated[Whole, Field(ge=0)]
SeedCount = Annotated[int, Field(ge=1, le=MAX_RUNS)]
# This tells an editor what `_require_distinct` checks.
DISTINCT = Field(json_schema_extra={"minItems": 1, "uniqueItems": True})
Seeds = Annotated[
    list[Seed],
    BeforeValidator(_expand_seed_count, json_schema_input_type=SeedCount | list[Seed]),
    AfterValidator(_require_distinct),
    DISTINCT,
]
Names = Annotated[
    list[Text], BeforeValidator(_split_at_commas, json_schema_input_type=list[str] | str)
]
DistinctNames = Annotated[Names, AfterValidator(_require_distinct), DISTINCT]
OptionsByAlgorithm = dict[str, dict[str, Any]]
SweptValues = Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]


class TheorySettings(Settings):
    """The keys under `theory`, which set the size of the exact audit of the paper's theorem."""

    instances: Whole = Field(
        20,
        ge=1,
        le=10_000,
        description="How many instances to audit for each of 7 objectives and 3 kinds of matroid.",
    )
    elements: Whole = Field(
        8,
        ge=4,
        le=16,
        description="The size of each instance. One more element doubles to triples the time.",
    )


class Variant(Settings, extra="allow"):
    """An algorithm with options, under a name of its own. Any other key is one of the options."""

    algorithm: Text = Field(description="The algorithm: a built-in one, or `module:function`.")
    label: Text | None = Field(
        None, description="What figures and tables for print call it. By default that is its name."
    )


class FigureSettings(Settings):
    """The keys under `figures`. Changing one redraws the figures, and reruns no algorithm."""

    width: Real | None = Field(
        None,
        ge=2,
        le=30,
        description="The width of every figure, in inches. A column of a paper has about 3.25. By "
        "default each figure is as wide as its panels need.",
    )
    font_size: Real | None = Field(
        None, ge=4, le=30, description="The size of the text, in points. By default it is 9."
    )
    titles: bool = Field(
        True, description="Whether a figure has a heading. Stand-in data is marked all the same."
    )
    style: Location | None = Field(
        None,
        description="A Matplotlib style file, or the name of one of Matplotlib's own styles. It is "
        "laid over ours.",
    )
    labels: dict[Text, Text] = Field(
        default={},
        description="What to call an algorithm, a swept setting or an experiment, by its name.",
    )


class SweepFigure(Settings):
    """The keys under an experiment's `sweep_figure`."""

    x: Text | None = Field(
        None, description="The swept setting on the x axis. By default it has the most values."
    )
    log_x: bool | None = Field(
        None, description="Whether that axis is logarithmic. By default the values decide."
    )
    relative: bool | None = Field(
        None,
        description="Whether values are divided by the reference's. By default they are if there "
        "are instances, or if the reference's values differ by a factor of 3 or more.",
    )


class TopLevel(Settings):
    """The keys at the top level of a config."""

    seeds: Seeds = Field(
        default=10,
        validate_default=True,
        description="A list of seeds, or a count n for the seeds 0 to n − 1. An algorithm that "
        "is not randomized, such as `greedy`, `branch_and_bound` or `exact`, runs once, as seed 0.",
    )
    algorithms: DistinctNames = Field(
        default=["rrg", "greedy", "random", "local_search"],
        description="The algorithms that every experiment runs: any in the manual's table, `lime` "
        "for images, a variant, or your own as `module:function`. Where the default list has one "
        "that needs a matroid and there is none, it is left out with a note.",
    )
    options: OptionsByAlgorithm = Field(
        default={}, description="The options of each algorithm, under its name."
    )
    variants: dict[Text, Variant] = Field(
        default={},
        description="Algorithms with options, each under a name of its own, which `algorithms`, "
        "`options` and `sweep` can then use.",
    )
    figures: FigureSettings = Field(
        default=FigureSettings.model_validate({}), description="How the figures look, as for print."
    )
    name: Text | None = Field(
        None,
        description="Puts the tables over all experiments in `results/<name>/`, so that this "
        "config leaves those of another alone.",
    )
    run: DistinctNames | None = Field(
        None,
        description="The experiments, and `theory`, that the default target builds. Without this "
        "key it builds them all. A mistake in an experiment that is not listed only gets a note.",
    )
    mirror: Location | None = Field(
        None,
        description="A folder or an address that holds the public data files. It is tried before "
        "their public addresses.",
    )
    download: bool = Field(
        True,
        description="With `false`, the data's public addresses are never contacted. A mirror and "
        "a pretrained network are still fetched.",
    )
    when_unreachable: Literal["stand_in", "fail"] = Field(
        "stand_in",
        description="What an experiment does if its public data cannot be had: run on a labelled "
        "stand-in, or fail.",
    )
    theory: dict[str, Any] = Field(default={}, description="The settings of the `theory` target.")
    experiments: dict[Text, dict[Any, Any]] = Field(
        default={},
        description="The experiments, by name. A name is up to 100 letters, digits, `_` and `-`, "
        "and is also a target.",
    )


class Design(Settings):
    """The keys that say how an experiment is run. Its other keys are its problem's settings."""

    problem: Text = Field(
        description=f"The kind of problem: {BUILT_IN_KINDS}, or your own as `module:Class`."
    )
    seeds: Seeds | None = Field(None, description="Replaces the top level's seeds.")
    algorithms: DistinctNames | None = Field(
        None, description="The complete list for this experiment, in place of the top level's."
    )
    also: Names = Field(
        default=[],
        description="Algorithms to run beside the top level's. It has no effect if the experiment "
        "has its own `algorithms`.",
    )
    options: OptionsByAlgorithm = Field(
        default={}, description="Options of the algorithms, merged over the top level's."
    )
    instances: Names | None = Field(
        None,
        description="The swept settings whose values are instances of one problem, such as "
        "`instance_seed`. Each instance then draws random numbers of its own. If you leave this "
        "unset, a swept `instance_seed` still makes instances, but they share their seeds, and so "
        "the claims' intervals may be too narrow.",
    )
    sweep: dict[str, SweptValues] = Field(
        default={},
        description="A list of values for each of some settings, as `{setting: [values]}`. Every "
        "combination is run.",
    )
    reference: Text | None = Field(
        None,
        description="The algorithm that the others are compared with. By default it is `greedy`, "
        "or else the first.",
    )
    sweep_figure: SweepFigure = Field(
        default=SweepFigure.model_validate({}), description="The axes of the sweep's figure."
    )


# A problem that is older than these keys of `Design` may have a setting of the same name.
LATER_KEYS = ("reference", "sweep_figure")


def design_keys(problem_class: type[Settings]) -> list[str]:
    """Return the keys of `Design`, but for any that are settings of this problem."""
    return [
        key
        for key in Design.model_fields
        if key not in LATER_KEYS or key not in problem_class.model_fields
    ]
