"""The inputs and params of each rule. A job's params are one JSON text: its code and arguments."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from weaksub.pipeline import layout, methods
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.commit import commit_of
from weaksub.pipeline.config.experiments import Config, Point
from weaksub.pipeline.planning.figures import figures_of, possible_figures
from weaksub.pipeline.planning.fingerprints import fingerprint
from weaksub.pipeline.planning.receipts import fetch_arguments
from weaksub.pipeline.sources.checksums import remembered_sha256

Wildcards = Any  # Snakemake's: an attribute for each wildcard


def job(module: str, /, *also: str, **arguments: Any) -> str:
    text = json.dumps({"code": fingerprint(f"weaksub.pipeline.jobs.{module}", *also), **arguments})
    return text.replace("<", r"\u003c")  # the report puts params inside a <script> as they are


class Plan:
    def __init__(self, config: Config) -> None:
        self.config, self.experiments = config, config.experiments
        self.figures = figures_of(config)
        self._checksum = cache(remembered_sha256)
        self._methods = {
            layout.slug(name): name for e in self.experiments.values() for name, _ in e.runs
        }

    def point(self, w: Wildcards) -> Point:
        return self.experiments[w.experiment].points[w.point]

    def fetch_source(self, w: Wildcards) -> str:
        return json.dumps(fetch_arguments(w.source, self.config.top))

    def fetch_model(self, w: Wildcards) -> str:
        names = {p.problem.network() for e in self.experiments.values() for p in e.points.values()}
        return json.dumps({"name": next(n for n in names if n and layout.slug(n) == w.model)})

    def fetched(self, w: Wildcards) -> dict[str, str]:
        problem, files = self.point(w).problem, {}
        if source := problem.public_source():
            files["receipt"] = layout.RECEIPT.format(source=source)
        if model := problem.network():
            files["weights"] = layout.WEIGHTS.format(model=layout.slug(model))
        return files

    def prepare(self, w: Wildcards) -> str:
        """A user's file is tracked by its checksum, which an older time stamp cannot fool."""
        problem = self.point(w).problem
        return job(
            "prepare",
            type(problem).__module__,
            kind=self.experiments[w.experiment].kind,
            settings=problem.model_dump(mode="json"),
            checksums={file: self._checksum(Path(file)) for file in problem.own_files()},
            **self.fetched(w),
        )

    def run(self, w: Wildcards) -> str:
        point, name = self.point(w), self._methods[w.algorithm]
        return job(
            "run",
            methods.reference(name).partition(":")[0],
            type(point.problem).__module__,  # which imports the objective and the matroid
            experiment=w.experiment,
            algorithm=name,
            seed=int(w.seed),
            options={k: v for k, v in point.options.get(name, {}).items() if k != "runs"},
        )

    def instances(self, name: str) -> list[str]:
        return [
            layout.INSTANCE.format(experiment=name, point=p) for p in self.experiments[name].points
        ]

    def runs(self, w: Wildcards) -> list[str]:
        experiment = self.experiments[w.experiment]
        return [
            layout.RUN.format(
                experiment=w.experiment, point=point, algorithm=layout.slug(a), seed=s
            )
            for point in experiment.points
            for a, s in experiment.runs
        ]

    def collect(self, w: Wildcards) -> str:
        experiment = self.experiments[w.experiment]
        return job(
            "collect",
            experiment=w.experiment,
            points=self._swept(w.experiment),
            runs=experiment.runs,
            logarithmic=bool(experiment.first.problem.logarithmic),
            outdated=self._outdated(w.experiment),
        )

    def optional_tables(self, name: str, wanted: bool) -> list[str]:
        """Of the tables that only some experiments have, those that this one has, or has not."""
        first = self.experiments[name].first
        has = {
            layout.SELECTION: first.problem.coefficients,
            layout.AVERAGE: "instance_seed" in first.swept,
        }
        return layout.with_pages(*(t.format(experiment=name) for t in has if has[t] == wanted))

    def _outdated(self, name: str) -> list[str]:
        """What an earlier config may have left, and no rule of this one would overwrite."""
        figures = [figure for figure in possible_figures(name) if figure not in self.figures]
        return [*layout.drawings(*figures), *self.optional_tables(name, wanted=False)]

    def select(self, w: Wildcards) -> str:
        module = type(self.experiments[w.experiment].first.problem).__module__
        return job("select", module, experiment=w.experiment, points=self._swept(w.experiment))

    def average(self, w: Wildcards) -> str:
        return job("average", swept=list(self.experiments[w.experiment].first.swept))

    def claims(self, names: Iterable[str]) -> str:
        about = [
            {
                "experiment": name,
                "kind": self.experiments[name].kind,
                "logarithmic": bool(self.experiments[name].first.problem.logarithmic),
                "swept": list(self.experiments[name].first.swept),
            }
            for name in names
        ]
        return job("claims", experiments=about)

    def _swept(self, name: str) -> dict[str, dict[str, str]]:
        return {folder: point.swept for folder, point in self.experiments[name].points.items()}

    def draw(self, w: Wildcards) -> str:
        figure = self.figures[w.figure]
        return job(
            "draw", figure.module, module=figure.module, files=figure.files, **figure.arguments
        )

    def resolved(self, name: str) -> dict[str, Any]:
        """An experiment with every default filled in."""
        experiment = self.experiments[name]
        seeds: dict[str, list[int]] = {}
        for algorithm, seed in experiment.runs:
            seeds.setdefault(algorithm, []).append(seed)
        return {
            "problem": experiment.kind,
            "seeds": seeds,
            "settings": {
                folder: {
                    **point.problem.model_dump(mode="json"),
                    "options": {a: point.options[a] for a in seeds if a in point.options},
                }
                for folder, point in experiment.points.items()
            },
        }

    def record(self, w: Wildcards) -> str:
        return job("provenance", experiments={w.experiment: self.resolved(w.experiment)}, shared={})

    def record_all(self, names: Iterable[str]) -> str:
        shared = self.config.top.model_dump(mode="json", exclude={"experiments"})
        return job(
            "provenance",
            experiments={name: self.resolved(name) for name in names},
            shared=shared | {"theory": self.config.theory.model_dump()},
            rerun_on=commit_of(ROOT),
        )
