"""A plug-in written against version 3, with a setting, a table and a picture of likely names."""

import numpy as np
from matplotlib.figure import Figure

from weaksub import algorithm
from weaksub.matroids import Uniform
from weaksub.objectives import FacilityLocation
from weaksub.plotting import add_heading, read_table
from weaksub.problems import Answer, AnswerTable, Declarations, Instance, Picture, Problem, Recipe


@algorithm(label="The first ones", randomized=False)
def first_ones(S, rng):
    while S.room:
        S.add(S.candidates()[0])
    return S


class Sites(Problem):
    pictures = (Picture("cost", "mine", "The cost of each site.", tables=("runs",)),)
    declarations = Declarations(
        algorithms={"lazy_greedy": "mine:first_ones"},
        answer="mine:answer",
        answer_tables=(AnswerTable("runs", ("label", "length")),),
    )

    reference: str
    sweep_figure: int = 0
    budget: int = 2

    def prepare(self, inputs):
        K = np.random.default_rng(self.sweep_figure).random((8, 8))
        return Instance(
            objective=Recipe.of(FacilityLocation, K=K),
            matroid=Recipe.of(Uniform, n=8, k=self.budget),
            labels=[f"{self.reference} {site}" for site in range(8)],
            measure="coverage",
        )


def answer(instance, best):
    rows = [{"label": instance.labels[site], "length": site} for site in best.selected]
    return Answer([f"{len(rows)} sites"], tables={"runs": rows})


def draw(summary, runs):
    figure = Figure(figsize=(3, 2))
    figure.subplots().plot(read_table(runs, "length")["length"])
    add_heading(figure, read_table(summary))
    return figure
