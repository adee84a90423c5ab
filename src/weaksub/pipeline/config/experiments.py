"""The records that hold a checked config, with each sweep spread out into its grid."""

from dataclasses import dataclass
from typing import Any

from weaksub.pipeline.config.schema import TheorySettings, TopLevel
from weaksub.pipeline.layout import COST_TABLES, Swept
from weaksub.pipeline.references import load_algorithm, module_of
from weaksub.problems.base import Problem
from weaksub.problems.declarations import Declarations, declarations_of
from weaksub.problems.registry import PROBLEMS


@dataclass(frozen=True)
class Point:
    """One point of an experiment's grid, which is one combination of the swept values.

    Attributes
    ----------
    swept
        The value of each swept setting, by column, as the tables show it.
    problem
        The problem, with all of its settings at this point.
    options
        For each algorithm that was given options, those options as JSON values.
    """

    swept: Swept
    problem: Problem
    options: dict[str, dict[str, Any]]

    def options_of(self, algorithm: str) -> dict[str, Any]:
        """Return the options that an algorithm is called with. `runs` only limits its seeds."""
        given = self.options.get(algorithm, {})
        return {name: value for name, value in given.items() if name != "runs"}


@dataclass(frozen=True)
class Experiment:
    """One entry under the config's `experiments`.

    Attributes
    ----------
    kind
        Its `problem` key: the name of a built-in problem, or a plug-in's "module:Class".
    points
        The points of its grid, by the name of their folder.
    algorithms
        For each algorithm's name in the config, the reference that finds its code.
    named_algorithms
        Those of the algorithms that did not just come with the default list.
    seeds
        For each algorithm's name, the seeds with which it runs at every point.
    instance_columns
        The swept columns whose values are instances of one problem. Results are averaged over them.
    has_own_streams
        Whether each instance draws its own random numbers from a seed. That is so if the config
        has the key `instances`. Without the key, the instances share their seeds.
    reference
        The name of the algorithm that the others are compared with.
    sweep_figure
        The keys of that name which the config gives.
    is_own_study
        Whether it asks a question of the user's: it names a reference, or an algorithm that the
        paper's experiments do not run.
    """

    kind: str
    points: dict[str, Point]
    algorithms: dict[str, str]
    named_algorithms: list[str]
    seeds: dict[str, list[int]]
    instance_columns: list[str]
    has_own_streams: bool
    reference: str
    sweep_figure: dict[str, Any]
    is_own_study: bool

    @property
    def first(self) -> Point:
        """The first point of the grid, which is the only one if nothing is swept."""
        return next(iter(self.points.values()))

    @property
    def grid(self) -> list[Swept]:
        """The swept values of each point."""
        return [point.swept for point in self.points.values()]

    @property
    def swept_columns(self) -> list[str]:
        """The names of the swept settings, as the tables' columns have them."""
        return list(self.first.swept)

    @property
    def setting_columns(self) -> list[str]:
        """The swept columns that are not averaged over."""
        return [column for column in self.swept_columns if column not in self.instance_columns]

    @property
    def in_greedy_order(self) -> list[str]:
        """The algorithms that list their elements from the largest gain down."""
        return [name for name, ref in self.algorithms.items() if load_algorithm(ref).order != "own"]

    @property
    def has_cost_tables(self) -> bool:
        """Whether it gets our tables of cost. A problem's own table of such a name comes first."""
        return all(table.name not in COST_TABLES for table in self.declarations.answer_tables)

    @property
    def problem_module(self) -> str:
        """The name of the module that defines the problem's class."""
        return module_of(PROBLEMS.get(self.kind, self.kind))

    @property
    def declarations(self) -> Declarations:
        """What the problem declares about its claims, its answer and its resources."""
        return declarations_of(type(self.first.problem))


@dataclass(frozen=True)
class Config:
    """A whole checked config.

    Attributes
    ----------
    top
        The keys at the top level. Its `experiments` and `theory` are still as they were typed.
    theory
        The settings of the `theory` target.
    experiments
        The valid experiments, by name.
    invalid
        For each experiment that has a mistake, the message that describes the mistake.
    """

    top: TopLevel
    theory: TheorySettings
    experiments: dict[str, Experiment]
    invalid: dict[str, str]

    @property
    def shared_folder(self) -> str:
        """The folder of the tables that cover all experiments."""
        return f"results/{self.top.name}" if self.top.name else "results"
