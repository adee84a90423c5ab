"""The inputs and params of each rule. A job's params are one JSON text: its code and arguments."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from weaksub.pipeline import layout, methods
from weaksub.pipeline.config.experiments import Config, Point
from weaksub.pipeline.config.options import option_files
from weaksub.pipeline.planning.figures import figures_of, possible_figures
from weaksub.pipeline.planning.fingerprints import fingerprint
from weaksub.pipeline.planning.receipts import fetch_arguments
from weaksub.pipeline.sources.checksums import remembered_sha256

Wildcards = Any  # Snakemake's: an attribute for each wildcard


def job(name: str, /, *also: str, rerun_on: Any = None, **arguments: Any) -> str:
    """It reruns on a change of its arguments, of `rerun_on`, or of its code or that of `also`."""
    code = fingerprint(f"weaksub.pipeline.jobs.{name}", *also)
    text = json.dumps({"job": name, "rerun_on": [code, rerun_on], **arguments})
    return text.replace("<", r"\u003c")  # the report puts params inside a <script> as they are


class Plan:
    def __init__(self, config: Config) -> None:
        self.config, self.experiments = config, config.experiments
        self.figures = figures_of(config)
        self._checksum = cache(remembered_sha256)
        self._points = {
            (name, layout.folder(layout.seen_by(point.swept, a)), layout.slug(a)): (point, a)
            for name, experiment in self.experiments.items()
            for a in ["", *experiment.algorithms]
            for point in experiment.points.values()
        }

    def point(self, w: Wildcards) -> Point:
        """One of the settings that share this instance, or this run."""
        return self._points[w.experiment, w.point, w.get("algorithm", "")][0]

    def checksums(self, files: Iterable[str]) -> dict[str, str | None]:
        """A user's file is tracked by its checksum, which an older time stamp cannot fool."""
        return {file: self._checksum(Path(file)) for file in files}

    def fetch_source(self, w: Wildcards) -> str:
        return json.dumps({"job": "fetch_source", **fetch_arguments(w.source, self.config.top)})

    def fetch_model(self, w: Wildcards) -> str:
        names = {p.problem.network() for e in self.experiments.values() for p in e.points.values()}
        name = next(name for name in names if name and layout.slug(name) == w.model)
        return json.dumps({"job": "fetch_model", "name": name})

    def fetched(self, w: Wildcards) -> dict[str, str]:
        problem, files = self.point(w).problem, {}
        if source := problem.public_source():
            files["receipt"] = layout.RECEIPT.format(source=source)
        if model := problem.network():
            files["weights"] = layout.WEIGHTS.format(model=layout.slug(model))
        return files

    def prepare(self, w: Wildcards) -> str:
        experiment, problem = self.experiments[w.experiment], self.point(w).problem
        return job(
            "prepare",
            experiment.module,
            kind=experiment.kind,
            settings=problem.model_dump(mode="json"),
            checksums=self.checksums(problem.own_files()),
            **self.fetched(w),
        )

    def instance(self, w: Wildcards) -> str:
        return layout.of_instance(layout.INSTANCE, w.experiment, self.point(w).swept)

    def run(self, w: Wildcards) -> str:
        point, name = self._points[w.experiment, w.point, w.algorithm]
        options = {k: v for k, v in point.options.get(name, {}).items() if k != "runs"}
        return job(
            "run",
            methods.module_of(methods.reference(name)),
            self.experiments[w.experiment].module,  # which imports the objective and the matroid
            rerun_on=self.checksums(option_files(name, options)),
            prepared=self.instance(w),
            experiment=w.experiment,
            algorithm=name,
            seed=int(w.seed),
            options=options,
        )

    def instances(self, name: str) -> list[str]:
        files = (layout.of_instance(layout.INSTANCE, name, swept) for swept in self.grid(name))
        return list(dict.fromkeys(files))

    def runs(self, w: Wildcards) -> list[str]:
        runs, grid = self.experiments[w.experiment].runs, self.grid(w.experiment)
        files = (layout.run(w.experiment, swept, *run) for swept in grid for run in runs)
        return list(dict.fromkeys(files))

    def grid(self, name: str) -> list[layout.Swept]:
        return [point.swept for point in self.experiments[name].points.values()]

    def collect(self, w: Wildcards) -> str:
        experiment = self.experiments[w.experiment]
        return job(
            "collect",
            experiment=w.experiment,
            grid=self.grid(w.experiment),
            runs=experiment.runs,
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
        module = self.experiments[w.experiment].module
        return job("select", module, experiment=w.experiment, grid=self.grid(w.experiment))

    def average(self, w: Wildcards) -> str:
        swept = list(self.experiments[w.experiment].first.swept)
        return job("average", experiment=w.experiment, swept=swept)

    def claims(self, names: Iterable[str]) -> str:
        about = [
            {
                "experiment": name,
                "kind": self.experiments[name].kind,
                "swept": list(self.experiments[name].first.swept),
            }
            for name in names
        ]
        return job("claims", experiments=about)

    def draw(self, w: Wildcards) -> str:
        figure = self.figures[w.figure]
        return job(
            "draw",
            figure.module,
            module=figure.module,
            files=figure.files,
            algorithms=self._looks(figure.owner),
            **figure.arguments,
        )

    def _looks(self, owner: str) -> dict[str, tuple[str, bool, int]]:
        """Each algorithm's label, whether it is randomized, and its place among the plug-ins."""
        names = self.experiments[owner].algorithms if owner in self.experiments else []
        everyone = [name for e in self.experiments.values() for name in e.algorithms]
        plug_ins = [name for name in dict.fromkeys(everyone) if ":" in name]
        loaded = {name: methods.load(name) for name in names or ["rrg", "greedy"]}
        labels = [found.label for found in loaded.values()]
        return {
            name: (
                f"{found.label} ({name})" if labels.count(found.label) > 1 else found.label,
                found.randomized,
                plug_ins.index(name) if name in plug_ins else -1,
            )
            for name, found in loaded.items()
        }
