import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import references
from weaksub import Solution, maximize
from weaksub.matroids import Graphic, Laminar, Oracle, Partition, Uniform
from weaksub.objectives import SetFunction
from weaksub.testing import check_matroid

VERTICES = st.integers(0, 5)
NESTED = [(0,), (0, 1, 2), (3, 4), (0, 1), (3, 4)]


@st.composite
def matroids(draw):
    """A matroid, and an independence test that knows nothing of it."""
    edges = draw(st.lists(st.tuples(VERTICES, VERTICES), max_size=7))
    n, k = len(edges), draw(st.integers(0, 8))
    groups = [u % 3 for u, _ in edges]
    capacities = {group: draw(st.integers(0, 4)) for group in range(3)}
    nested = [
        ([u for u in range(n) if edges[u][0] in own], draw(st.integers(0, 4))) for own in NESTED
    ]
    matroid, independent = draw(
        st.sampled_from(
            [
                (Graphic(edges), references.is_forest(edges)),
                (Partition(groups, capacities), references.within_quotas(groups, capacities)),
                (Laminar(n, nested), references.within_sets(nested)),
                (Uniform(n, k), lambda S: len(S) <= k),
                (Oracle(n, references.is_forest(edges)), references.is_forest(edges)),
            ]
        )
    )
    if draw(st.booleans()):
        cap = draw(st.integers(0, 4))
        return matroid.truncate(cap), lambda S: len(S) <= cap and independent(S)
    return matroid, independent


@given(matroids())
def test_independence_and_rank_match_the_reference(case):
    matroid, independent = case
    for S in references.subsets(range(matroid.n)):
        assert matroid.is_independent(S) == independent(S)
    assert matroid.rank == len(references.bases(matroid.n, independent)[0])


@given(matroids())
def test_the_axioms(case):
    check_matroid(case[0])


@given(matroids(), st.integers(0, 100))
def test_each_contraction_matches_a_search(case, seed):
    matroid, independent = case
    rng = np.random.default_rng(seed)
    weights, bases = rng.normal(size=matroid.n), references.bases(matroid.n, independent)

    def ranked(elements):
        return iter(sorted(elements.tolist(), key=lambda u: -weights[u]))

    S = frozenset()
    residual = matroid.contraction()
    while room := matroid.rank - len(S):
        candidates = [u for u in range(matroid.n) if u not in S and independent(S | {u})]
        assert residual.candidates().tolist() == candidates
        best = references.best_residual_base(lambda T: weights[list(T)].sum(), bases, S)
        assert sorted(residual.best_base(room, residual.candidates, ranked, int)) == sorted(best)
        count, true = residual.count_independent(room), sum(map(S.issubset, bases))
        assert 10**count.log10 == approx(true) if count.exact else 10**count.log10 > true - 1e-9
        residual.add(element := int(rng.choice(candidates)))
        S |= {element}
    assert S in bases


def test_the_best_forest_of_a_large_graph_matches_networkx(rng):
    edges, weights = rng.integers(300, size=(500, 2)), rng.normal(size=500)
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(*edges.T, weights, strict=True))
    forest = nx.maximum_spanning_tree(graph)
    matroid = Graphic(edges)
    assert matroid.rank == forest.number_of_edges()
    best = list(Solution(SetFunction(500, lambda S: weights[list(S)].sum()), matroid).best_base())
    assert weights[best].sum() == approx(forest.size(weight="weight"))


def test_labels_may_be_anything_hashable():
    assert Graphic([("a", "b"), ("b", (1, 2)), ((1, 2), "a")]).rank == 2
    assert Partition([1, "1", None, 1]).rank == 3
    assert Graphic(pd.DataFrame({"u1": [0, 1, 0], "v1": [1, 2, 2]})).n == 3


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Uniform(3, -1), "k must be a whole number"),
        (lambda: Uniform(2.5, 1), "n must be a whole number"),
        (lambda: Partition("ab", {"a": 1}), "no entry for the group 'b'"),
        (lambda: Partition("ab", {"a": 1, "b": -1}), "capacity of 'b'"),
        (lambda: Partition([1.0, np.nan]), "NaN"),
        (lambda: Partition(["a", pd.NA]), "NaN"),
        (lambda: Partition({"a": [0, 1]}), "sequence of labels"),
        (lambda: Graphic([(0, 1, 2)]), "pairs of vertices"),
        (lambda: Laminar(4, [([0, 1], 1), ([3], 1), ([1, 2], 1)]), "0 and 2 cross: both hold 1"),
        (lambda: Laminar(6, [(range(5), 2), ([0, 1], 1), ([1, 2, 3], 1)]), "1 and 2 cross"),
        (lambda: Laminar(2, [([0, 2], 1)]), "out of range"),
        (lambda: Laminar(2, [([0], -1)]), "capacity of set 0"),
        (lambda: Laminar(2, [0, 1]), "must be pairs"),
        (lambda: Oracle(2, lambda S: False), "rejects the empty set"),
        (lambda: Oracle(2, lambda S: None), "not True or False"),
        (lambda: Uniform(3, 2).truncate(-1), "k must be a whole number"),
        (lambda: Uniform(3, 2).is_independent([0, 0]), "repeated"),
    ],
)
def test_bad_arguments_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("algorithm", ["greedy", "local_search"])
def test_an_oracle_that_is_no_matroid_is_named(algorithm):
    lopsided = Oracle(3, lambda S: {0, 1} >= S or {2} == S)
    objective = SetFunction(3, lambda S: 5.0 * (2 in S) + len(S))
    with pytest.warns(UserWarning, match="not a matroid.*Constraint"):
        assert maximize(objective, lopsided, algorithm, seed=0).value == 6
