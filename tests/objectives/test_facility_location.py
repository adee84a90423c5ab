import numpy as np
import pytest
from pytest import approx
from sklearn.metrics.pairwise import rbf_kernel

import references
from weaksub import maximize
from weaksub.matroids import Partition, Uniform
from weaksub.objectives import FacilityLocation, SetFunction, facility_location


@pytest.mark.parametrize("algorithm", ["greedy", "rrg", "local_search"])
@pytest.mark.parametrize("kept", [0, 10**6], ids=["in blocks", "stored"])
def test_the_gaussian_form_chooses_as_plain_recomputation_does(rng, monkeypatch, algorithm, kept):
    """Pairs of points that cover each other tie exactly, and so do copies."""
    monkeypatch.setattr(facility_location, "KEPT", kept)
    monkeypatch.setattr(facility_location, "COMPUTED", 500)
    points = np.tile(rng.normal(size=(30, 3)), (2, 1))
    plain = SetFunction(60, references.facility_location(rbf_kernel(points, gamma=1 / 8)))
    matroid, options = Partition(np.arange(60) // 6), {"rounds": 1} if "_" in algorithm else {}
    found = maximize(FacilityLocation.gaussian(points, 2), matroid, algorithm, 0, **options)
    expected = maximize(plain, matroid, algorithm, 0, **options)
    assert (found.selected, found.values) == (expected.selected, approx(expected.values))


def test_small_gains_survive_beside_huge_ones(rng):
    K = np.vstack([rng.random((40, 25)), np.full(25, 1e15) * rng.random(25)])
    first = int(K[-1].argmax())
    rest = references.facility_location(K[:-1])
    found = maximize(FacilityLocation(K), Uniform(25, 6), "greedy").selected
    assert found == references.greedy(rest, 25, lambda S: S[0] == first and len(S) <= 6)


def test_a_step_reads_only_the_rows_that_changed():
    objective, read = FacilityLocation(np.eye(200) + 0.01), []
    stored = objective._read
    objective._read = lambda *where: read.append((block := stored(*where)).size) or block
    maximize(objective, Uniform(200, 50), "greedy")
    assert sum(read) < 4 * 200 * 200  # and not 50 times


@pytest.mark.parametrize(
    ("K", "cause"),
    [([[1, -2]], r"K\[0, 1\] is -2"), ([[np.nan]], "NaN"), ([[np.inf]], "NaN"), ([1], "2-dim")],
)
def test_a_bad_kernel_is_named(K, cause):
    with pytest.raises(ValueError, match=cause):
        FacilityLocation(K)
