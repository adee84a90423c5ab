"""A program written against version 3. It prints what it chose, as JSON."""

import json

import numpy as np
from sklearn.datasets import load_diabetes, load_iris

from weaksub import bound, maximize
from weaksub.matroids import Oracle, Partition, Uniform
from weaksub.objectives import AOptimalDesign, FacilityLocation, LeastSquares
from weaksub.selection import select_rows
from weaksub.sklearn import MatroidClassifier, MatroidRegressor, MatroidSelector
from weaksub.theory import worst_case

rng = np.random.default_rng(3)
X = rng.normal(size=(40, 12))
Y = X[:, :3] @ rng.normal(size=(3, 2)) + rng.normal(size=(40, 2))
thirds = Partition(np.arange(12) % 3)
found = {}

found["several targets"] = maximize(LeastSquares(X, Y), thirds, algorithm="greedy").selected
found["design"] = maximize(AOptimalDesign(X[:, :4]), Uniform(40, 6), algorithm="greedy").selected

coverage = FacilityLocation(rng.random((12, 12)))
best = maximize(coverage, matroid=thirds, algorithm="branch_and_bound")
found["coverage"] = [best.value, best.bound]
assert bound(coverage, thirds) >= best.value

# A budget is no matroid, but this call has always been answered.
prices = np.arange(1, 13)
affordable = Oracle(12, lambda chosen: len(chosen) <= 3 and prices[list(chosen)].sum() <= 40)
found["oracle"] = maximize(coverage, affordable, algorithm="greedy").selected

irises = load_iris(as_frame=True).frame.drop_duplicates()
found["rows"] = sorted(select_rows(irises, 3, by="target", minimums=1).selected)
found["design of rows"] = [select_rows(X[:, :3], 5, objective="design").value]

patients, progression = load_diabetes(return_X_y=True, as_frame=True)
quotas = {"groups": {"blood": ["s?"]}, "minimums": {"blood": 2}}
regressor = MatroidRegressor(**quotas, select="auto", cv=3, algorithm="greedy")
found["auto"] = regressor.fit(patients, progression).order_.tolist()
found["prediction"] = regressor.predict(patients[:3]).tolist()
found["no target"] = sorted(MatroidSelector(select=3).fit(patients).order_.tolist())
classifier = MatroidClassifier(select=2, ridge=1).fit(irises.iloc[:, :4], irises["target"])
found["classes"] = sorted(classifier.order_.tolist())

found["worst case"] = [worst_case(0.5, 4).share]
print(json.dumps(found, indent=0))
