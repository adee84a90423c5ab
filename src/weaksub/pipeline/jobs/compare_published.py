"""Compare the final values of one of our experiments with those that we published.

The settings and the inputs are read from the instances in the folder `runs/` beside the trace.
"""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from weaksub.csv_files import write_rows
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.jobs.flags import Grid, Output
from weaksub.pipeline.published import obstacles, verdicts
from weaksub.pipeline.published.finished import default_options, describe_points
from weaksub.pipeline.published.records import PointRecord, read_published
from weaksub.pipeline.published.software import other_decoders
from weaksub.pipeline.references import is_plug_in, load_algorithm


def main(
    published_as: str,
    trace: Path,
    grid: Grid,
    algorithms: dict[str, str],
    options_by_point: dict[str, dict[str, Any]],
    shared_seeds: bool,
    reproduced: Output,
) -> None:
    """Write the verdict on each result.

    Parameters
    ----------
    published_as
        The experiment's name, under which we published it.
    trace
        The experiment's trace.
    grid
        The points of the sweep, or `default` if nothing is swept.
    algorithms
        The reference of each algorithm, by its name.
    options_by_point
        The algorithms' options at each point, by the point's folder.
    shared_seeds
        Whether the instances all drew the same random numbers.
    reproduced
        A row for each point of the grid and each algorithm.
    """
    published_file = read_published()
    published = published_file.experiments[published_as]
    decoders = other_decoders(published_file.software)
    defaults = _default_settings(published.problem)
    their_points = describe_points(trace, grid, algorithms, options_by_point)

    rows = []
    for swept, theirs in zip(grid, their_points, strict=True):
        ours, at_point = obstacles.find_point(theirs, published.points, defaults)
        for name, reference in algorithms.items():
            of_algorithm = _obstacles_of_algorithm(name, reference, theirs, ours, shared_seeds)
            reasons = at_point + of_algorithm
            if reasons:
                comparison = verdicts.not_comparable(theirs.results[name].runs, reasons)
            else:
                comparison = verdicts.compare(name, theirs, ours, decoders)
            rows.append(
                {"experiment": published_as, "algorithm": name, **swept, **asdict(comparison)}
            )
    write_rows(reproduced, rows)


def _default_settings(kind: str) -> dict[str, Any]:
    """Return the default of each of a problem's settings that has one, as a JSON value."""
    return {
        name: to_jsonable_python(field.get_default(call_default_factory=True))
        for name, field in problem_named(kind).model_fields.items()
        if not field.is_required()
    }


def _obstacles_of_algorithm(
    name: str, reference: str, theirs: PointRecord, ours: PointRecord, shared_seeds: bool
) -> list[str]:
    """Return the reasons why this algorithm's results cannot be compared, even at equal points."""
    if is_plug_in(reference) or name not in ours.results:
        return [f"we published no values for {name} in this experiment"]
    reasons = obstacles.between_results(
        name, theirs.results[name], ours.results[name], default_options(reference)
    )
    if load_algorithm(reference).randomized and not shared_seeds:
        reasons.append("the key `instances` gives it other random numbers than ours")
    return reasons
