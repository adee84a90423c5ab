from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import cases
import references
from weaksub import maximize
from weaksub.matroids import Graphic, Oracle, Partition, Uniform
from weaksub.objectives import SetFunction


@pytest.mark.parametrize("start", [(), (8,)])
@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_it_finds_the_best_base(name, kind, start):
    (objective, f), (matroid, independent) = cases.objective(name), cases.matroid(kind)
    best = max((B for B in references.bases(cases.N, independent) if set(start) <= B), key=f)
    result = maximize(objective, matroid, "exact", start=start)
    assert set(result.selected) == best
    assert result.value == approx(f(best))


@pytest.mark.parametrize(
    ("matroid", "count"),
    [
        (Uniform(40, 8), "76,904,685"),
        (Partition(np.arange(84) // 4), r"4\.40e\+12"),  # 4^21
        (Graphic(list(combinations(range(10), 2))), "100,000,000"),  # Cayley: 10^8
        (Oracle(40, lambda S: len(S) <= 8), "up to 76,904,685"),
        (Uniform(5000, 2500), r"1\.59e\+1503"),
    ],
)
def test_it_refuses_too_many_bases_before_it_asks_for_a_value(matroid, count):
    objective = SetFunction(matroid.n, lambda S: pytest.fail("f was asked"))
    with pytest.raises(ValueError, match=f"would search {count} bases"):
        maximize(objective, matroid, "exact")


def test_the_limit_is_inclusive():
    problem = SetFunction(6, sum), Uniform(6, 3)
    assert maximize(*problem, "exact", max_bases=20).value == 12
    with pytest.raises(ValueError, match="20 bases, and max_bases is 19"):
        maximize(*problem, "exact", max_bases=19)
