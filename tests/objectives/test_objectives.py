"""Tests of what holds for every objective, and of the black-box objectives.

`cases.objective` returns a small objective together with a slow, plain version of it, called f.
"""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import cases
from weaksub import maximize
from weaksub.algorithms.solution import Solution
from weaksub.matroids import Uniform
from weaksub.objectives import LeastSquares, LogDeterminant, Logistic, SetFunction
from weaksub.objectives.classifier import BATCH, Classifier


@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_values_and_gains_match_the_reference(name):
    objective, f = cases.objective(name)
    S = Solution(objective, Uniform(cases.N, cases.N))
    assert objective([]) == approx(0, abs=1e-9)
    for element in 4, 0, 7, 2, 8:
        candidates = S.candidates()
        gains = [f([*S.elements, u]) - f(S.elements) for u in candidates]
        assert S.gains(candidates) == approx(gains, abs=1e-7)
        S.add(element)
        assert S.value == approx(f(S.elements))
        assert objective(S.elements) == approx(f(S.elements))


@pytest.mark.parametrize("kind", cases.MATROIDS)
@pytest.mark.parametrize("name", cases.OBJECTIVES)
def test_swap_values_match_the_reference(name, kind):
    objective, f = cases.objective(name)
    matroid, is_independent = cases.matroid(kind)
    base = maximize(objective, matroid, "random", seed=1).selected
    expected = np.full((len(base), cases.N), -np.inf)
    for i, u in np.ndindex(expected.shape):
        swapped = {*base, u} - {base[i]}
        if u not in base and is_independent(swapped):
            expected[i, u] = f(swapped)
    assert Solution(objective, matroid, base).swap_values(0, np.inf) == approx(expected)


@pytest.mark.parametrize(
    ("elements", "cause"),
    [([9], "out of range"), ([-1], "at least 0"), ([1, 1], "repeated"), ([0.5], "whole number")],
)
def test_bad_elements_are_named(elements, cause):
    objective, _ = cases.objective("least_squares")
    with pytest.raises(ValueError, match=cause):
        objective(elements)


@pytest.mark.parametrize("model", [LeastSquares, Logistic])
@pytest.mark.parametrize(
    ("X", "y", "cause"),
    [
        ([[1, np.nan], [2, 3]], [0, 1], r"X holds NaN or infinity, first at \[0, 1\]"),
        ([[1, 2], [-np.inf, 3]], [0, 1], "X holds NaN or infinity"),
        ([[1, 2], [2, 3]], [0, np.inf], "y holds NaN or infinity"),
        ([[1, 2], [2, 3]], [0, 1, 1], "X has 2 rows but y has 3"),
        ([1, 2], [0, 1], "X must be 2-dimensional"),
        ([["a", "b"], ["c", "d"]], [0, 1], "X must be an array of real numbers"),
        (np.ma.masked_equal([[1, 2], [2, 3]], 3), [0, 1], "X holds NaN"),
        (np.empty((0, 2)), [], "no rows"),
    ],
)
def test_bad_data_is_named(model, X, y, cause):
    with pytest.raises(ValueError, match=cause):
        model(X, y)


@pytest.mark.parametrize("answer", [np.nan, np.inf, None, "3"])
def test_a_function_must_return_finite_numbers(answer):
    objective = SetFunction(3, lambda S: answer if 2 in S else len(S))
    with pytest.raises(ValueError, match=r"f\(\[2\]\) is .* not a finite number"):
        maximize(objective, Uniform(3, 2), "greedy")


@pytest.mark.parametrize("intercept", [False, True])
def test_the_callers_arrays_are_never_changed(rng, intercept):
    X = rng.normal(size=(30, 6)) * [1, 1e-40, 1e40, 1, 1, 1]  # Such columns get rescaled.
    y = rng.integers(2, size=30) * 1.0
    points = rng.normal(size=(6, 2))
    K = points @ points.T
    given = [X, y, points, K]
    before = [array.copy() for array in given]
    for objective in (
        LeastSquares(X, y, intercept),
        Logistic(X, y, intercept),
        LogDeterminant(K),
        LogDeterminant.gaussian(points),
    ):
        maximize(objective, Uniform(6, 3), "local_search", seed=0, rounds=2)
    for array, copy in zip(given, before, strict=True):
        assert array.flags.writeable
        np.testing.assert_array_equal(array, copy)


def test_the_classifier_batches_and_sees_no_set_twice():
    # Each pixel is a superpixel, with a brightness of 10, 20, ..., 120.
    segments = np.arange(12).reshape(3, 4)
    image = np.repeat(10 * (segments[..., None] + 1), 3, axis=2).astype(np.uint8)
    batches = []

    def predict(images):
        """Record the batch, and give class 1 a probability equal to the mean brightness."""
        batches.append([picture.tobytes() for picture in images])
        brightness = images.mean(axis=(1, 2, 3)) / 255
        return np.column_stack((1 - brightness, brightness))

    objective = Classifier(predict, image, segments, label=1, hidden=5)
    result = maximize(objective, Uniform(12, 3), "local_search", seed=0)
    assert result.selected == [11, 10, 9]
    assert result.value == approx((120 + 110 + 100 + 9 * 5) / 12 / 255)
    seen = [picture for batch in batches for picture in batch]
    assert len(seen) == len(set(seen)) < result.value_queries
    assert max(map(len, batches)) == BATCH


def test_the_library_imports_only_numpy_and_scipy():
    program = (
        "import sys; before = set(sys.modules);"
        "import weaksub.theory; from weaksub.matroids import *; from weaksub.objectives import *;"
        "print(*{m.partition('.')[0] for m in set(sys.modules) - before})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    others = loaded - set(sys.stdlib_module_names) - {"weaksub", "numpy", "scipy", "lazy_loader"}
    # Compiled extensions register internal modules, which are not dependencies.
    assert {name for name in others if "cython" not in name and not name.startswith("_")} == set()
