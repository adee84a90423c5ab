"""Timing two things in turns, and the memory of one."""

import resource
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from statistics import median
from typing import Any

Work = Callable[[], Any]


@dataclass(frozen=True)
class Row:
    work: str
    peer: str
    ours: str
    theirs: str
    ratio: str
    target: str = ""
    quality: str = ""


@dataclass(frozen=True)
class Race:
    ours: float
    theirs: float
    ratio: float
    """The median of ours / theirs, over the turns."""
    answers: tuple[Any, Any]

    def row(self, work: str, peer: str, most: float | None = None, quality: str = "") -> Row:
        target = "" if most is None else goal(f"≤ {fraction(most)}", self.ratio <= most)
        times = duration(self.ours), duration(self.theirs)
        return Row(work, peer, *times, fraction(self.ratio), target, quality)


def timed(work: Work, least: float = 0) -> tuple[float, Any]:
    """The mean seconds of a call, repeated until `least` seconds have passed, and its answer."""
    start, calls = time.perf_counter(), 0
    while True:
        answer, calls = work(), calls + 1
        if (seconds := time.perf_counter() - start) >= least:
            return seconds / calls, answer


def race(ours: Work, theirs: Work, turns: int, least: float = 0.02) -> Race:
    """In turns, so that a busy moment slows both. The median drops a first, cold turn."""
    results = [(timed(ours, least), timed(theirs, least)) for _ in range(turns)]
    a, b = ([turn[side][0] for turn in results] for side in (0, 1))
    ratio = median(x / y for x, y in zip(a, b, strict=True))
    return Race(median(a), median(b), ratio, (results[0][0][1], results[0][1][1]))


def extra_memory(work: Work) -> int:
    """The most bytes that `work` holds at once."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def alone(work: Work) -> tuple[float, float]:
    """The seconds that `work` takes in a new process, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(_watched, work).result()


def _watched(work: Work) -> tuple[float, float]:
    return timed(work)[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def goal(text: str, met: bool) -> str:
    return f"{text}: {'met' if met else 'MISSED'}"


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def fraction(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio > 0.1 else f"1/{1 / ratio:,.0f}"
