"""Coverage of graphs: a million edges beside submodlib, and the e-mail graph's proven optima."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from benchmarks.inputs import in_mirror
from benchmarks.measure import Row, goal, in_new_process, race
from weaksub import bound, maximize
from weaksub.constraints import Budget
from weaksub.matroids import Partition, Uniform
from weaksub.objectives import FacilityLocation

VERTICES = 100_000
EDGES = 1_000_000
SIZE = 100
EMAIL_FILES = ("email-Eu-core.txt", "email-Eu-core-department-labels.txt")
FREE_CONTACTS = 6  # A person costs 1, and 1 more for each further one to whom they wrote.


def rows() -> Iterator[Row]:
    """Yield the rows of the large graph, and then of the e-mail graph."""
    covers = _large_graph()
    sets = [set(row.tolist()) for row in np.split(covers.indices, covers.indptr[1:-1])]
    times = race(lambda: _ours(covers), lambda: _submodlib(sets), turns=3)
    ours, theirs = (
        len(set().union(*(sets[u] for u in side.answer))) for side in (times.ours, times.theirs)
    )
    work = f"lazy greedy, {EDGES:,} edges, k={SIZE}"
    yield times.row(work, "submodlib's set cover", 0.5, f"{ours:,} and {theirs:,} covered")
    footprint = in_new_process(_ours_from_scratch)
    yield Row(f"{work}, in a new process", ours=str(footprint), target=footprint.memory_goal(500))
    yield from _email()


def _large_graph() -> csr_array:
    """Return a row for each vertex, with those that it covers. A few vertices have many edges."""
    rng = np.random.default_rng(0)
    activity = rng.lognormal(size=VERTICES)
    sources, targets = rng.choice(VERTICES, size=(2, EDGES), p=activity / activity.sum())
    return _covers(sources, targets, VERTICES)


def _covers(sources: np.ndarray, targets: np.ndarray, count: int) -> csr_array:
    ends = (np.append(sources, range(count)), np.append(targets, range(count)))
    return csr_array((np.ones(len(ends[0]), dtype=bool), ends)).astype(float)


def _ours(covers: csr_array) -> list[int]:
    return maximize(FacilityLocation(covers.T), Uniform(VERTICES, SIZE), "lazy_greedy").selected


def _ours_from_scratch() -> list[int]:
    return _ours(_large_graph())


def _submodlib(sets: list[set[int]]) -> list[int]:
    from submodlib import SetCoverFunction  # It must not count towards our process's memory.

    function = SetCoverFunction(VERTICES, sets, VERTICES)
    return [u for u, _ in function.maximize(SIZE, "LazyGreedy", show_progress=False)]


def _email() -> Iterator[Row]:
    """Yield a row for each constraint whose optimum HiGHS has proven."""
    edge_file, group_file = map(in_mirror, EMAIL_FILES)
    if edge_file is None or group_file is None:
        yield Row(f"the e-mail graph: not run, as WEAKSUB_MIRROR lacks {' or '.join(EMAIL_FILES)}")
        return
    departments = np.loadtxt(group_file, dtype=int)[:, 1]
    covers = _covers(*np.loadtxt(edge_file, dtype=int).T, len(departments))
    costs = 1 + np.maximum(np.diff(covers.indptr) - 1 - FREE_CONTACTS, 0)
    objective = FacilityLocation(covers.T)
    for name, constraint, optimum in (
        ("1 from each department", Partition(departments, 1), 835),
        ("2 from each department", Partition(departments, 2), 909),
        ("a budget of 50", Budget(costs, 50), 240),
        ("a budget of 200", Budget(costs, 200), 542),
    ):
        greedy, swaps = (
            maximize(objective, constraint, a, 0).value for a in ("greedy", "local_search")
        )
        upper = bound(objective, constraint)
        yield Row(
            f"the e-mail graph, {name}",
            "the optimum",
            f"greedy {greedy:g}, local search {swaps:g}, bound {upper:.0f}",
            str(optimum),
            target=goal("both within 1%", swaps >= 0.99 * optimum and upper <= 1.01 * optimum),
        )
