"""The share of single runs in which a claim is true."""

import numpy as np
from pytest import approx

from weaksub.pipeline.claims.rules import share_of_runs
from weaksub.problems.claims import COMPARABLE, beats
from weaksub.problems.image.claims import RANDOM_STAYS_NEAR_ZERO

RUNS = {
    "rrg": np.array([[1.0, 0, 1], [2, 3, 4]]),
    "greedy": np.array([[0.5, 0.5], [3, 3.9]]),
    "random": np.array([[0.01, 0.9, 0, 0], [0.02, 0.01, 0.5, 0.04]]),
}


def test_every_pair_of_runs_counts_once_and_a_tie_is_no_win():
    assert share_of_runs(beats("rrg", "greedy"), RUNS) == approx(2 / 6)
    assert share_of_runs(COMPARABLE, RUNS) == approx(2 / 6)
    assert share_of_runs(beats("rrg", "random", every_step=True), RUNS) == approx(8 / 12)
    assert share_of_runs(RANDOM_STAYS_NEAR_ZERO, RUNS) == 0.5
