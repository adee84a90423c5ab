"""An engineered family of instances on which greedy has no constant guarantee.

An instance has m *decoys*, then m *keys*, then m² *fillers*. A set may hold any of the fillers, but
only m of the decoys and keys together. A set of d decoys, b keys and t fillers has the value

    f = d + tM / (t + M),    where M = m(c + b).

So the fillers together approach a ceiling M, which each key raises. Greedy starts by taking all the
decoys, and then has no room for a key: its share of the optimum falls towards 0 as m grows. The
paper's Residual Random Greedy (RRG) stays near the optimum. The submodularity ratio γ of f is at
least c / (c + 1) for every m.

`weaksub.theory.hard` implements the objective and the matroid, and docs/hard-instance.md has the
proofs. This module offers them to the pipeline as ``problem: hard``.
"""

from pydantic import Field

from weaksub.problems.base import Inputs, Problem
from weaksub.problems.declarations import Declarations, Picture
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Real, Whole
from weaksub.theory.hard import KINDS, Ceiling, contest


class Hard(Problem):
    """The member of the engineered family that has the parameters m and c.

    The parameters are the fields below, each of which has a description.

    Examples
    --------
    >>> from weaksub.problems import Inputs
    >>> from weaksub.problems.hard import Hard
    >>> instance = Hard(m=1, c=3).prepare(Inputs(files=[], note=print))
    >>> instance.labels, instance.gamma
    (['decoy 0', 'key 0', 'filler 0'], 0.75)
    """

    caption = (
        "This problem is not from the paper. It is built so that greedy's first choices use up "
        "the room that the valuable elements need. The curves show the value after each step."
    )
    pictures = (
        Picture(
            "sweep",
            "weaksub.problems.hard.figure",
            "Each curve shows the share of the best possible value that an algorithm reaches as "
            "the problem grows. The submodularity ratio γ is at least c/(c + 1) at every size, "
            "and yet greedy falls towards 0, while Residual Random Greedy stays near 1. Lines are "
            "means over the seeds, and bands reach from the lowest run to the highest.",
            only_if_swept="m",
        ),
    )
    declarations = Declarations(
        title="The hard family", resources="weaksub.problems.hard.resources:estimate"
    )
    # Greedy's ties are between interchangeable elements, so no other way to break them is tried.
    tie_queries = 0

    m: Whole = Field(
        default=8,
        ge=1,
        le=256,
        description="The instance has m decoys, m keys and m² fillers, and its rank is m + m².",
    )
    c: Real = Field(
        default=1.0,
        ge=1,
        lt=1e12,
        description="The objective's submodularity ratio γ is at least c/(c + 1).",
    )

    def dataset(self) -> str:
        """Return the name that tables and figures show in place of a data set's name."""
        return "engineered"

    def prepare(self, inputs: Inputs) -> Instance:
        """Return the instance, with its known optimum and its lower bound on γ. No file is read."""
        objective = Ceiling(self.m, self.c)

        # `objective.kind` gives each element's kind as 0, 1 or 2, a position in KINDS. The three
        # kinds start at the elements 0, m and 2m, and labels count from 0 within each kind.
        labels = []
        for element, kind in enumerate(objective.kind):
            first_of_kind = kind * self.m
            labels.append(f"{KINDS[kind]} {element - first_of_kind}")

        return Instance(
            objective=Recipe.of(Ceiling, m=self.m, c=self.c),
            matroid=Recipe.of(contest, m=self.m),
            labels=labels,
            measure="value",
            optimum=objective.optimum,
            gamma=self.c / (self.c + 1),
        )
