"""What jobs ask of a cluster, by the kind of problem."""

from dataclasses import dataclass, replace

from weaksub.pipeline.config.experiments import Point


@dataclass(frozen=True)
class Needs:
    mem_mb: int
    prepare_minutes: int
    run_minutes: int
    short: bool = False
    """Whether its runs are over in less time than it takes to queue them."""


NEEDS = {
    "regression": Needs(1000, 5, 2, short=True),
    "video": Needs(1500, 120, 2, short=True),
    "splice": Needs(2000, 10, 30),
    "image": Needs(3000, 15, 60),
}
OTHERWISE = Needs(6000, 30, 60)


def needs_of(kind: str, point: Point, algorithm: str | None) -> Needs:
    needs = NEEDS.get(kind, OTHERWISE)
    if algorithm and "--" in algorithm:  # a plug-in, of which nothing is known
        return OTHERWISE
    return replace(needs, mem_mb=max(needs.mem_mb, 3000)) if point.problem.network() else needs
