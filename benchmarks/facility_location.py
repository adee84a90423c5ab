"""Greedy facility location beside submodlib, and the memory of its Gaussian form."""

from collections.abc import Iterator

from sklearn.metrics.pairwise import rbf_kernel
from submodlib import FacilityLocationFunction

from benchmarks.inputs import frames
from benchmarks.measure import Row, alone, duration, goal, race
from weaksub import maximize
from weaksub.matroids import Uniform
from weaksub.objectives import FacilityLocation


def rows() -> Iterator[Row]:
    n, k = 4500, 180
    K = rbf_kernel(frames(n), gamma=1 / 64)

    def lazy_greedy() -> list[int]:
        function = FacilityLocationFunction(n=n, mode="dense", sijs=K, separate_rep=False)
        return [u for u, _ in function.maximize(k, optimizer="LazyGreedy", show_progress=False)]

    found = race(
        lambda: maximize(FacilityLocation(K), Uniform(n, k), "greedy").selected, lazy_greedy, 5
    )
    ours, theirs = (K[:, S].max(axis=1).sum() for S in found.answers)
    quality = goal(f"the same value ({ours:.3f} and {theirs:.3f})", abs(ours / theirs - 1) < 1e-6)
    yield found.row(f"greedy facility location, {n:,} items, k={k}", "submodlib", 0.5, quality)
    seconds, peak = alone(_many_items)
    cost, target = f"{peak:.0f} MB, {duration(seconds)}", goal("under 1 GB", peak < 1000)
    yield Row("the Gaussian form, 20,000 items, k=20, whole process", "", cost, "", "", target)


def _many_items() -> None:
    maximize(FacilityLocation.gaussian(frames(20_000)), Uniform(20_000, 20), "greedy")
