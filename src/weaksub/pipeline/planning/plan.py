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
from weaksub.problems.base import Problem

JUDGED = ("regression", "video", "splice", "image")  # the paper makes claims about these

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
        folders = [name.removeprefix("local-dir:")] if name.startswith("local-dir:") else []
        return json.dumps({"job": "fetch_model", "name": name, "rerun_on": self.checksums(folders)})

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

    def prepared(self, w: Wildcards) -> list[str]:
        swept = self.point(w).swept
        return [layout.of_instance(p, w.experiment, swept) for p in (layout.INSTANCE, layout.FACTS)]

    def run(self, w: Wildcards) -> str:
        return self._run(w, "run", w.algorithm, int(w.seed))

    def run_greedy(self, w: Wildcards) -> str:
        queries = self.experiments[w.experiment].first.problem.tie_queries * self.judged(
            w.experiment
        )
        return self._run(w, "run_greedy", "greedy", 0, tie_queries=queries)

    def validate(self, w: Wildcards) -> str:
        return self._run(w, "validate", w.algorithm, int(w.seed))

    def judged(self, name: str) -> bool:
        return self.experiments[name].kind in JUDGED or bool(self.experiments[name].instances)

    def is_table(self, name: str) -> bool:
        return self.experiments[name].first.problem.coefficients

    def _run(self, w: Wildcards, module: str, slug: str, seed: int, **more: Any) -> str:
        point, name = self._points[w.experiment, w.point, slug]
        options = {k: v for k, v in point.options.get(name, {}).items() if k != "runs"}
        if (experiment := self.experiments[w.experiment]).marked:
            more["stream"] = layout.folder({c: point.swept[c] for c in experiment.instances})
        return job(
            module,
            methods.module_of(methods.reference(name)),
            experiment.module,  # which imports the objective and the matroid
            rerun_on=self.checksums(option_files(name, options)),
            prepared=self.prepared(w)[0],
            experiment=w.experiment,
            algorithm=name,
            seed=seed,
            options=options,
            **more,
        )

    def instances(self, name: str, pattern: str = layout.INSTANCE) -> list[str]:
        files = (layout.of_instance(pattern, name, swept) for swept in self.grid(name))
        return list(dict.fromkeys(files))

    def all_prepared(self, w: Wildcards) -> list[str]:
        return self.instances(w.experiment) + self.instances(w.experiment, layout.FACTS)

    def paths(self, w: Wildcards) -> list[str]:
        greedy = "greedy" in self.experiments[w.experiment].algorithms
        return self.instances(w.experiment, layout.PATHS) if greedy else []

    def proofs(self, w: Wildcards) -> list[str]:
        return self.instances(w.experiment, layout.PROOF) * self.is_table(w.experiment)

    def folds(self, w: Wildcards) -> list[str]:
        return self._each_run(w, layout.FOLDS) * self.is_table(w.experiment)

    def runs(self, w: Wildcards) -> list[str]:
        return self._each_run(w, layout.RUN)

    def _each_run(self, w: Wildcards, pattern: str) -> list[str]:
        runs, grid = self.experiments[w.experiment].runs, self.grid(w.experiment)
        files = (layout.run(w.experiment, swept, *run, pattern) for swept in grid for run in runs)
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
            certified=self.is_table(w.experiment),
        )

    def optional_tables(self, name: str, wanted: bool) -> list[str]:
        """Of the tables that only some experiments have, those that this one has, or has not."""
        experiment = self.experiments[name]
        evaluates = type(experiment.first.problem).evaluate is not Problem.evaluate
        paged = {
            **dict.fromkeys(layout.SELECTED[:3], self.is_table(name)),
            layout.AVERAGE: bool(experiment.instances),
            layout.EVALUATION: evaluates or self.is_table(name),
        }
        has = {file: paged[table] for table in paged for file in layout.with_pages(table)}
        has |= {layout.CLAIMS: self.judged(name)} | dict.fromkeys(
            layout.SELECTED, self.is_table(name)
        )
        return [file.format(experiment=name) for file in has if has[file] == wanted]

    def _outdated(self, name: str) -> list[str]:
        """What an earlier config may have left, and no rule of this one would overwrite."""
        figures = [figure for figure in possible_figures(name) if figure not in self.figures]
        return [*layout.drawings(*figures), *self.optional_tables(name, wanted=False)]

    def select(self, w: Wildcards) -> str:
        module = self.experiments[w.experiment].module
        return job("select", module, experiment=w.experiment, grid=self.grid(w.experiment))

    def evaluate(self, w: Wildcards) -> str:
        experiment = self.experiments[w.experiment]
        return job(
            "evaluate",
            experiment.module,
            experiment=w.experiment,
            kind=experiment.kind,
            grid=self.grid(w.experiment),
            runs=experiment.runs,
        )

    def average(self, w: Wildcards) -> str:
        experiment = self.experiments[w.experiment]
        settings = [c for c in experiment.first.swept if c not in experiment.instances]
        return job("average", experiment=w.experiment, settings=settings)

    def claims(self, w: Wildcards) -> str:
        experiment = self.experiments[w.experiment]
        swept, instances = list(experiment.first.swept), experiment.instances
        return job(
            "claims",
            experiment=w.experiment,
            kind=experiment.kind,
            swept=swept,
            instances=instances,
            shared_seeds=not experiment.marked,
        )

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
