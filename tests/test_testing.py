"""The checks pass all of ours, and catch wrong ones."""

import numpy as np
import pytest

import cases
from weaksub.matroids import Graphic, Laminar, Matroid, Oracle, Partition, Uniform
from weaksub.objectives import FacilityLocation, LeastSquares, LogDeterminant, Logistic, SetFunction
from weaksub.objectives.classifier import Classifier
from weaksub.testing import check_matroid, check_objective


@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_our_objectives_match_their_references(name):
    check_objective(*cases.objective(name))


def test_larger_and_degenerate_objectives(rng):
    X = np.tile(rng.normal(size=(20, 15)), 2)
    image = rng.integers(256, size=(3, 4, 3), dtype=np.uint8)
    for objective in (
        LeastSquares(X, X[:, 0] + rng.normal(size=20), intercept=True),
        Logistic(X[:, :12], X[:, 0] > 0),
        LogDeterminant.gaussian(X.T),
        FacilityLocation.gaussian(X.T),
        Classifier(
            lambda batch: batch.std(axis=(1, 2)) / 255, image, np.arange(12).reshape(3, 4), 1, 9
        ),
        FacilityLocation(np.empty((0, 0))),
    ):
        check_objective(objective)


@pytest.mark.parametrize("kind", cases.MATROIDS)
def test_our_matroids(kind):
    check_matroid(cases.matroid(kind)[0])


def test_larger_matroids(rng):
    sets = [(range(30), 7), (range(10), 2), (range(5, 10), 1), (range(30, 50), 3)]
    graph, parts = Graphic(rng.integers(20, size=(60, 2))), Partition(rng.integers(9, size=60), 2)
    for matroid in Laminar(60, sets), graph, graph.truncate(5), parts, Uniform(60, 9):
        check_matroid(matroid)


class StaleGains(cases.Totals):
    def gains(self, candidates):
        return np.sqrt(self.X[:, candidates]).sum(axis=0)


class SharedMemory(cases.Totals):
    totals, value = np.zeros(3), 0.0

    def __init__(self, X):
        self.X = X


class WrongSwaps(cases.Totals):
    def swap_values(self, chosen, allowed):
        return np.full(allowed.shape, self.value)


class NotANumber(cases.Totals):
    def gains(self, candidates):
        return np.full(len(candidates), np.nan)


class DependsOnOrder(cases.Totals):
    def add(self, element):
        self.totals /= 2
        super().add(element)

    def gains(self, candidates):
        return np.sqrt(self.totals[:, None] / 2 + self.X[:, candidates]).sum(axis=0) - self.value


@pytest.mark.parametrize(
    ("state", "witness"),
    [
        (StaleGains, r"the gain of \d at \[\d\] is"),
        (SharedMemory, "but afresh it is"),
        (WrongSwaps, r"the value of \[\d\] with \d for \d"),
        (NotANumber, r"at \[\] is nan"),
        (DependsOnOrder, r"the gain of \d at \[\d\]"),
    ],
)
def test_a_wrong_objective_is_caught(rng, state, witness):
    objective = cases.Roots(rng.random((3, 8)))
    objective.state = lambda: state(objective.X)
    with pytest.raises(AssertionError, match=witness):
        check_objective(objective)


def test_a_reference_catches_an_objective_that_is_wrong_throughout(rng):
    X = rng.random((3, 8))
    with pytest.raises(AssertionError, match="but afresh"):
        check_objective(cases.Roots(X), lambda S: X[:, list(S)].sum())


class Matching(Matroid):
    n = 30

    def is_independent(self, elements):
        return not any(u + 1 in elements for u in elements)


class WrongRank(cases.Deadlines):
    rank = 1


class WrongSwapper(Uniform):
    def swaps(self, independent):
        return np.ones((len(independent), self.n), dtype=bool)


class TwoMinds(Uniform):
    def is_independent(self, elements):
        return len(elements) <= 2 and 0 not in elements


@pytest.mark.parametrize(
    ("matroid", "witness"),
    [
        (Oracle(3, lambda S: sum([2, 1, 1][u] for u in S) <= 2), r"\[0\] and the larger \[1, 2\]"),
        (Oracle(3, lambda S: {2} != S), r"\[0, 2\] is independent, but \[2\] is not"),
        (Matching(), "no element of the second extends the first"),
        (WrongRank([1, 2]), "the rank is 1"),
        (WrongSwapper(4, 2), "swaps replaces"),
        (TwoMinds(4, 2), r"at \[\], the candidates are \[0, 1, 2, 3\]"),
    ],
)
def test_a_wrong_matroid_is_caught(matroid, witness):
    with pytest.raises(AssertionError, match=witness):
        check_matroid(matroid)


def test_a_bound_that_is_too_low_is_caught():
    objective = SetFunction(6, len)
    objective.bound = lambda region: len(region.chosen) + min(region.room, 2)
    with pytest.raises(AssertionError, match="above the bound of 2"):
        check_objective(objective)
    with pytest.raises(AssertionError, match=r"is worth 12.*above the `most` of 11"):
        check_objective(SetFunction(12, len, most=11))
