"""A program written against version 1. It prints the sets that each algorithm chooses."""

import json
import zlib

import numpy as np

from weaksub import Result, maximize
from weaksub.instance import Instance, Recipe
from weaksub.matroids import Graphic, Oracle, Partition, Uniform
from weaksub.objectives import LeastSquares, LogDeterminant, Logistic, SetFunction
from weaksub.problems.base import Inputs, Problem
from weaksub.settings import Whole
from weaksub.sklearn import MatroidSelector
from weaksub.theory import audit


class Sensors(Problem):
    steps = "sensors placed"

    sites: Whole = 50
    select: Whole = 5

    def prepare(self, inputs: Inputs) -> Instance:
        places = np.random.default_rng(0).random((self.sites, 2))
        return Instance(
            Recipe.of(LogDeterminant.gaussian, features=places),
            Recipe.of(Uniform, n=self.sites, k=self.select),
            labels=[f"site {i}" for i in range(self.sites)],
            measure="log determinant",
        )


rng = np.random.default_rng(0)
X = rng.normal(size=(80, 12)) + rng.normal(size=(80, 1))
y = X @ rng.normal(size=12) + 3 * rng.normal(size=80)
objectives = {
    "least squares": LeastSquares(X, y, intercept=True),
    "logistic": Logistic(X, y > 0),
    "binary logistic": Logistic(X > 0, y > 0, intercept=True),
    "determinant": LogDeterminant(X.T @ X / 80),
    "gaussian": LogDeterminant.gaussian(X.T, bandwidth="median"),
    "function": SetFunction(12, lambda S: zlib.crc32(bytes(sorted(S))) / 2**32 + len(S)),
}
matroids = {
    "uniform": Uniform(12, 4),
    "partition": Partition(list("aaaabbbbbccc"), {"a": 1, "b": 2, "c": 1}),
    "truncated": Partition(np.arange(12) % 4, capacities=2).truncate(3),
    "graphic": Graphic(rng.integers(5, size=(12, 2))),
    "oracle": Oracle(12, lambda S: len({u % 4 for u in S}) == len(S)),
}
chosen = {}
for f, objective in objectives.items():
    for m, matroid in matroids.items():
        for algorithm in "rrg", "greedy", "random", "exact":
            runs = [maximize(objective, matroid, algorithm=algorithm, seed=s) for s in (0, 1)]
            assert isinstance(runs[0], Result)
            chosen.setdefault(f"{f}, {m}", []).extend(run.selected for run in runs)

problem = objectives["least squares"], matroids["partition"]
best = maximize(*problem, "exact", start=[0], max_bases=1000)
found = maximize(*problem, "local_search", seed=0, start=[0], rounds=5, max_queries=10_000)
assert np.isclose(found.value, best.value)
assert found.values[-1] == found.value
assert min(found.value_queries, found.independence_queries) > 0
assert audit(*problem).holds

selector = MatroidSelector(
    groups={"a": [0, 1, 2], "b": ["x3", "x1?"]}, capacities={"a": 2}, select=5, require=[4]
)
chosen["selector"] = selector.fit(X, y).order_.tolist()
assert len(selector.values_) == selector.transform(X).shape[1] == 5

field = Sensors(sites=20).prepare(Inputs([], print))
chosen["sensors"] = maximize(field.objective.build(), field.matroid.build(), seed=0).selected
print("{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in chosen.items()) + "\n}")
