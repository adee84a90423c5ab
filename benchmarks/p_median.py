"""OR-Library's p-median problems: our bound, proof and swaps, beside FasterPAM."""

from collections.abc import Iterator
from functools import partial

import kmedoids
import numpy as np

from benchmarks.inputs import in_mirror
from benchmarks.measure import Race, Row, Timing, goal, timed
from benchmarks.or_library import PMedian, read_problems
from weaksub import Result, bound, maximize
from weaksub.matroids import Uniform
from weaksub.objectives import FacilityLocation

ARCHIVE = "pmed_odd.tar.gz"
PEERS_STARTS = 10


def rows() -> Iterator[Row]:
    """Yield a row each for the bound, for branch and bound, and for local search."""
    archive = in_mirror(ARCHIVE)
    if archive is None:
        yield Row(f"p-median: not run, as WEAKSUB_MIRROR holds no {ARCHIVE}")
        return
    problems = list(read_problems(archive))

    gap = max(1 - _least_possible_cost(problem) / problem.optimal_cost for problem in problems)
    yield Row(
        "p-median, the bound under the optimal cost",
        ours=f"{gap:.2%} at worst",
        target=goal("2%", gap <= 0.02),
    )

    found = sum(
        _excess(problem, _solve(problem, "branch_and_bound", max_nodes=20).selected) == 0
        for problem in problems
    )
    work = "p-median, optima found by branch and bound in 20 nodes"
    yield Row(work, ours=f"{found} of {len(problems)}", target=goal("19", found >= 19))

    ours = [timed(lambda p=problem: _solve(p, "local_search").selected) for problem in problems]
    theirs = [timed(partial(_faster_pam, problem)) for problem in problems]
    seconds = [sum(turn.seconds for turn in side) for side in (ours, theirs)]
    excesses = [
        np.mean(
            [_excess(problem, turn.answer) for problem, turn in zip(problems, side, strict=True)]
        )
        for side in (ours, theirs)
    ]
    times = Race(Timing(seconds[0], None), Timing(seconds[1], None), seconds[0] / seconds[1])
    quality = f"{excesses[0]:.3%} and {excesses[1]:.3%} over the optimal cost"
    yield times.row("p-median, local search", f"FasterPAM, best of {PEERS_STARTS}", 4, quality)


def _as_coverage(problem: PMedian) -> tuple[FacilityLocation, Uniform]:
    distances = problem.distances
    return FacilityLocation(distances.max() - distances), Uniform(len(distances), problem.medians)


def _solve(problem: PMedian, algorithm: str, **options: int) -> Result:
    return maximize(*_as_coverage(problem), algorithm, seed=0, **options)


def _least_possible_cost(problem: PMedian) -> float:
    return len(problem.distances) * problem.distances.max() - bound(*_as_coverage(problem))


def _faster_pam(problem: PMedian) -> list[int]:
    runs = (
        kmedoids.fasterpam(problem.distances, problem.medians, random_state=seed, n_cpu=1)
        for seed in range(PEERS_STARTS)
    )
    return min(runs, key=lambda run: run.loss).medoids.tolist()


def _excess(problem: PMedian, medians: list[int]) -> float:
    """Return the share by which the cost of these medians exceeds the optimal one."""
    return problem.distances[:, medians].min(axis=1).sum() / problem.optimal_cost - 1
