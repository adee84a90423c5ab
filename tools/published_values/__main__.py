"""Write the published values from a finished run of the default config on the real data.

This rewrites `src/weaksub/pipeline/published/values.json`, which has a line for each run, so a diff
shows what changed. It refuses a run that is unfinished, is out of date, used a stand-in, or had
other settings than the default. A file of your own may take the place of a public source, as our
film does. A test then fails until the table in the findings shows the new means.
"""

import argparse
import sys
from pathlib import Path

from published_values.checks import UnfitRun, check_run, read_provenance
from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Config
from weaksub.pipeline.planning.provenance import options_by_point
from weaksub.pipeline.published.finished import describe_points
from weaksub.pipeline.published.records import (
    PUBLISHED_FILE,
    ExperimentRecord,
    Published,
    write_published,
)
from weaksub.pipeline.published.software import current_software


def main() -> None:
    """Check the run, write the file, and print which inputs it now vouches for."""
    parser = argparse.ArgumentParser("python -m published_values", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), help="the run's working folder (default: .)"
    )
    folder = parser.parse_args().folder
    try:
        config = check_run(folder)
    except UnfitRun as reason:
        sys.exit(f"Nothing was published, because {reason}.")

    published = describe_run(folder, config)
    write_published(published, PUBLISHED_FILE)
    for name, experiment in published.experiments.items():
        results = [result for point in experiment.points for result in point.results.values()]
        run_count = sum(len(result.runs) for result in results)
        inputs = ", ".join(experiment.points[0].inputs.values()) or "no file"
        print(f"{name}: {run_count} runs, from {inputs}")
    print(f"Wrote {PUBLISHED_FILE}")


def describe_run(folder: Path, config: Config) -> Published:
    """Return the contents of the published file for the run of this config in this folder."""
    experiments = {}
    for name, experiment in config.experiments.items():
        trace = folder / layout.TRACE.format(experiment=name)
        options = options_by_point(experiment)
        points = describe_points(trace, experiment.grid, experiment.algorithms, options)
        experiments[name] = ExperimentRecord(problem=experiment.kind, points=points)

    # The run is up to date, so it had this process's libraries, and any of its records' code.
    record = read_provenance(folder, next(iter(config.experiments)))
    return Published(commit=record["commit"], software=current_software(), experiments=experiments)


if __name__ == "__main__":
    main()
