"""The problem ``graph``: choose the vertices that cover or influence the most others."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from weaksub.arrays import Floats
from weaksub.constraints.limits import column_limits
from weaksub.constraints.prices import check_affordable, check_both_given
from weaksub.matroids.base import Matroid
from weaksub.matroids.quotas import check_capacities, idle_settings
from weaksub.notes import Note
from weaksub.objectives.facility_location import FacilityLocation
from weaksub.problems.base import Inputs, OneFileProblem
from weaksub.problems.declarations import Declarations, budget_picture
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Amount, Location, Real, Text, Whole
from weaksub.setting_names import setting

Count = Annotated[Whole, Field(ge=0)]

FRESH_CASCADES = 2000
SAMPLE_STREAM, FRESH_STREAM = 0, 1  # The evaluation shares no random numbers with the objective.


class Graph(OneFileProblem):
    """The settings of an experiment on a graph. Each field is a YAML key."""

    public = "email_eu_core"
    steps = "vertices chosen"
    tie_queries = 0  # Coverage counts whole vertices, and so has far too many ties to follow.
    pictures = (budget_picture(is_evaluated=True),)
    declarations = Declarations(
        certified=True, answer="weaksub.problems.graph.answer:answer", title="Graph {objective}"
    )

    source: Location = Field(
        "email_eu_core",
        description="`email_eu_core`, or a text file with an edge on each line: two names, with "
        "spaces, a tab or a comma between them. It may have comments, a header and gzip.",
    )
    directed: bool | None = Field(
        None,
        description="Whether an edge leads only from its first vertex to its second. By default "
        "it does in `email_eu_core`, and not in your own file.",
    )
    header: bool | None = Field(
        None, description="Whether the edge list starts with a header. By default it is detected."
    )
    groups: Location | None = Field(
        None,
        description="A file with a vertex and its group on each line. `email_eu_core` has its "
        "departments by default.",
    )
    objective: Literal["coverage", "influence"] = Field(
        "coverage",
        description="Coverage counts the chosen vertices and those to which they have an edge. "
        "Influence is the expected reach of the independent cascade.",
    )
    probability: Real = Field(
        0.01, ge=0, le=1, description="For influence, the chance that an edge passes a cascade on."
    )
    samples: Whole = Field(
        20_000,
        ge=1,
        le=10_000_000,
        description="For influence, the number of reverse-reachable sets that estimate it.",
    )
    instance_seed: Count = Field(0, description="For influence, the seed of that sample.")
    capacities: Count | dict[Text, Count] | None = Field(
        None,
        description="The most vertices from each group: one number, or one for each of some "
        "groups. By default it is 1, and there is no limit for a group with a minimum, or for the "
        "departments under a `budget`.",
    )
    minimums: Count | dict[Text, Count] = Field(
        0, description="The fewest vertices from each group, in the same form."
    )
    select: Annotated[Whole, Field(ge=1)] | None = Field(
        None, description="The most vertices in all. By default as many as the other limits allow."
    )
    costs: Location | None = Field(
        None,
        description="A file with a vertex and its cost on each line. One that it lacks is free.",
    )
    budget: Amount | None = Field(
        None, description="The most that the chosen vertices may cost together."
    )

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        """Return these settings, or raise a ValueError if nothing limits the set."""
        check_both_given(self.costs, self.budget)
        if not (self.public_source() or self.groups or self.select or self.costs):
            raise ValueError("nothing limits the set; give `groups`, `select` or a `budget`")
        return self

    def own_files(self) -> list[str]:
        """Return those of the edge list, the groups and the costs that are the user's files."""
        return [*super().own_files(), *filter(None, (self.groups, self.costs))]

    def dataset(self) -> str:
        """Return the name of the graph."""
        return self.public_source() or Path(self.source).name

    def prepare(self, inputs: Inputs) -> Instance:
        """Read the graph, and return the instance."""
        # These import SciPy, which is too slow to load whenever a config is checked.
        from scipy.sparse import csc_array, eye_array

        from weaksub.problems.graph.cascades import reverse_reachable_sets
        from weaksub.problems.graph.reader import read_costs, read_network

        inputs.progress("reading the graph")
        files = iter(inputs.files)
        edge_file = next(files)
        group_file = next(files) if self.public_source() else None
        if self.groups:
            group_file = next(files)
        directed = bool(self.public_source()) if self.directed is None else self.directed
        network = read_network(edge_file, group_file, directed, self.header, inputs.note)
        n = len(network.names)
        costs = read_costs(next(files), network.names, inputs.note) if self.costs else None
        constraint = self._constraint(network.names, network.groups, costs, inputs.note)

        extras: dict[str, Any] = {"groups": network.groups, "costs": costs, "budget": self.budget}
        if self.objective == "coverage":
            measure = "vertices covered"
            covers = (network.edges + eye_array(n, dtype=bool)).T.astype(float)
        else:
            inputs.progress("sampling cascades")
            measure = "estimated reach"
            rng = np.random.default_rng([self.instance_seed, SAMPLE_STREAM])
            sets = reverse_reachable_sets(network.edges, self.probability, self.samples, rng)
            covers = sets * (n / self.samples)
            extras["edges"] = network.edges
            if self.samples < n:
                inputs.note(
                    f"{self.samples:,} samples are few for {n:,} vertices, so the estimate "
                    f"flatters the chosen set; see evaluation.csv, or raise {setting('samples')}"
                )
        return Instance(
            objective=Recipe.of(FacilityLocation, K=csc_array(covers)),
            matroid=constraint,
            labels=network.names,
            measure=measure,
            extras=extras,
        )

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return the mean reach on fresh cascades, or for coverage the share that is covered."""
        from weaksub.problems.graph.cascades import reaches

        if self.objective == "coverage":
            covered = instance.objective.build()(selected)
            return {"share of vertices covered": covered / len(instance.labels)}
        rng = np.random.default_rng([self.instance_seed, FRESH_STREAM])
        sizes = reaches(instance.extras["edges"], selected, self.probability, FRESH_CASCADES, rng)
        return {
            "reach on fresh cascades": float(sizes.mean()),
            "standard error of the reach": float(sizes.std(ddof=1) / np.sqrt(len(sizes))),
        }

    def _constraint(
        self, names: list[str], groups: list[str] | None, costs: Floats | None, note: Note
    ) -> Recipe:
        """Return the recipe of the limits, or raise a ValueError if no set meets them."""
        members = defaultdict(list)
        has_quotas = self.groups or self.capacities is not None or self.minimums
        if groups and (has_quotas or self.budget is None):
            for vertex, group in enumerate(groups):
                members[group].append(vertex)
        check_capacities(self.capacities, members)
        if members and self.capacities is None and not self.minimums:
            note(f"each group gives at most one vertex, as {setting('capacities')} is not set")
        if costs is not None and self.budget is not None:
            check_affordable(costs, self.budget)

        limits = {"capacities": self.capacities, "select": self.select, "minimums": self.minimums}
        recipe = Recipe.of(
            column_limits,
            names=names,
            members=dict(members),
            costs=costs,
            budget=self.budget,
            **limits,
        )
        constraint = recipe.build()
        if isinstance(constraint, Matroid):
            for remark in idle_settings(constraint, members, self.capacities, self.select):
                note(remark)
        return recipe
