"""Tells each rule what its job is about, and which files that job reads.

A method that takes `wildcards` is an input function of Snakemake's, or a helper of one. The
wildcards are those of the patterns in `weaksub.pipeline.layout`.

Each *instance*, an objective with a matroid, has a small file of *facts* about it. A *run* is one
algorithm with one seed on one instance. A *receipt* records that a public data set was fetched.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Config, Experiment, Point
from weaksub.pipeline.hidden_urls import is_web_address
from weaksub.pipeline.planning.figures import figures_of
from weaksub.pipeline.sources.checksums import cached_sha256
from weaksub.problems.base import Problem
from weaksub.problems.settings import ConfigError

Wildcards = Any  # Snakemake's object, with an attribute for each wildcard.

NO_ALGORITHM = ""  # For the jobs that work on an instance itself, such as preparing it.


@dataclass(frozen=True)
class Subject:
    """What one job is about: an experiment, a point of its grid, and perhaps an algorithm.

    One job may serve several points. An instance does not depend on any algorithm's options, and a
    run only on those of its own algorithm. `point` is then any one of the points that it serves.
    """

    experiment: Experiment
    point: Point
    algorithm: str


def local_files(problem: Problem) -> list[str]:
    """Return those of the problem's own inputs that are paths, and not URLs."""
    return [file for file in problem.own_files() if not is_web_address(file)]


def downloaded_files(problem: Problem) -> dict[str, str]:
    """Return the file into which each of the problem's own inputs that is a URL is downloaded."""
    urls = filter(is_web_address, problem.own_files())
    return {url: layout.DOWNLOAD.format(download=layout.download_name(url)) for url in urls}


class Plan:
    """A checked config, with its figures and the files of each job.

    Files are named as in the rules, such as "results/video/trace.csv". Those names start from
    `root`, which is the working folder unless an importing workflow has set a prefix.
    """

    def __init__(self, config: Config, root: Path = Path()) -> None:
        self.config = config
        self.root = root
        self.experiments = config.experiments
        self.figures = figures_of(config)
        self._checksum = cache(cached_sha256)  # Many jobs ask about the same small files.

        # By the values of the wildcards `experiment`, `point` and `algorithm`.
        self._subjects: dict[tuple[str, str, str], Subject] = {}
        for name, experiment in self.experiments.items():
            for algorithm in [NO_ALGORITHM, *experiment.algorithms]:
                for point in experiment.points.values():
                    relevant_settings = layout.seen_by(point.swept, algorithm)
                    key = (name, layout.folder(relevant_settings), layout.slug(algorithm))
                    self._subjects[key] = Subject(experiment, point, algorithm)

    def subject(self, wildcards: Wildcards) -> Subject:
        """Return what the job is about."""
        algorithm = wildcards.get("algorithm", NO_ALGORITHM)
        key = (wildcards["experiment"], wildcards["point"], algorithm)
        if key not in self._subjects:
            folder = "results/{}/runs/{}/{}".format(*key)
            raise ConfigError(folder.rstrip("/"), "this config makes no such folder")
        return self._subjects[key]

    def path(self, pattern: str, experiment: str = "") -> Path:
        """Return a file's path on disk. If the name has {experiment} in it, that is filled in."""
        return self.root / pattern.replace("{experiment}", experiment)

    def checksums(self, files: Iterable[str]) -> dict[str, str | None]:
        """Return the checksum of each of the user's files or folders; None for a missing one."""
        return {file: self._checksum(Path(file)) for file in files}

    # The files of one instance.

    def receipt(self, wildcards: Wildcards) -> list[str]:
        """Return the receipt of the public source that the instance reads, if it reads one."""
        source = self.subject(wildcards).point.problem.public_source()
        return [layout.RECEIPT.format(source=source)] if source else []

    def downloads(self, wildcards: Wildcards) -> list[str]:
        """Return the file that each of the problem's inputs is saved as, if it is a URL."""
        return list(downloaded_files(self.subject(wildcards).point.problem).values())

    def weights(self, wildcards: Wildcards) -> list[str]:
        """Return the file of the pretrained network that the instance uses, if it uses one."""
        model = self.subject(wildcards).point.problem.network()
        return [layout.WEIGHTS.format(model=layout.slug(model))] if model else []

    def instance(self, wildcards: Wildcards) -> str:
        """Return the instance on which a run's job works."""
        swept = self.subject(wildcards).point.swept
        return layout.instance_file(layout.INSTANCE, wildcards.experiment, swept)

    # The files of a whole experiment.

    def all_instances(self, wildcards: Wildcards) -> list[str]:
        """Return the experiment's instances, and the files with their facts."""
        name = wildcards.experiment
        return self.per_instance(name, layout.INSTANCE) + self.per_instance(name, layout.FACTS)

    def all_weights(self, wildcards: Wildcards) -> list[str]:
        """Return the file of each pretrained network that the experiment uses."""
        points = self.experiments[wildcards.experiment].points.values()
        models = dict.fromkeys(point.problem.network() for point in points)
        return [layout.WEIGHTS.format(model=layout.slug(model)) for model in models if model]

    def all_runs(self, wildcards: Wildcards) -> list[str]:
        """Return the files of each of the experiment's runs."""
        name = wildcards.experiment
        return self.per_run(name, layout.RUN) + self.per_run(name, layout.RUN_DETAILS)

    def proofs(self, wildcards: Wildcards) -> list[str]:
        """Return the file with each instance's proven bound, if the problem asks for proofs."""
        if not self.experiments[wildcards.experiment].declarations.certified:
            return []
        return self.per_instance(wildcards.experiment, layout.PROOF)

    def held_out(self, wildcards: Wildcards) -> list[str]:
        """Return the file with each run's cross-validation, if the problem has one."""
        if not self.experiments[wildcards.experiment].declarations.cross_validation:
            return []
        return self.per_run(wildcards.experiment, layout.HELD_OUT)

    def figure_inputs(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the files that a figure is drawn from, by the names that its `draw` uses."""
        return self.figures[wildcards.figure].files

    def per_instance(self, name: str, pattern: str) -> list[str]:
        """Fill in the pattern once for each distinct instance of the experiment."""
        files = [layout.instance_file(pattern, name, s) for s in self.experiments[name].grid]
        return list(dict.fromkeys(files))

    def per_run(self, name: str, pattern: str) -> list[str]:
        """Fill in the pattern once for each distinct run of the experiment."""
        experiment = self.experiments[name]
        files = [
            layout.run_file(pattern, name, swept, algorithm, seed)
            for swept in experiment.grid
            for algorithm, seeds in experiment.seeds.items()
            for seed in seeds
        ]
        return list(dict.fromkeys(files))
