"""What each target builds."""

import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from shlex import quote
from typing import NoReturn

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.config.experiments import is_behind
from weaksub.pipeline.planning.plan import Plan
from weaksub.problems.settings import ConfigError

IMAGE_EXTRA = ("torch", "timm", "lime")


class Targets:
    def __init__(self, plan: Plan, requested: list[str], reporting: bool) -> None:
        """A report is of what exists, so its targets ask for no more."""
        self.plan, self.requested, self.reporting = plan, requested, reporting
        self.whole = not requested or "all" in requested
        wanted = [
            n
            for n in plan.config.top.run or [*plan.experiments, "theory"]
            if n not in plan.config.invalid
        ]
        self.left_out = {name: advice for name in wanted if (advice := self._lacks(name))}
        self.default = [name for name in wanted if name not in self.left_out]
        self.experiments = [name for name in self.default if name != "theory"]
        self.concerned = [
            name
            for name in plan.experiments
            if name not in self.left_out and is_behind(name, requested, plan.config.top)
        ]

    def files(self, name: str) -> list[str]:
        if advice := self._lacks(name):
            raise ConfigError(name, advice)
        files = self._drawings(name)
        if name == "theory":
            files += layout.with_pages("results/theory.csv", "results/theory_worst.csv")
            return self._present(files, "results/theory.csv")
        files += [*self.plan.optional_tables(name, wanted=True), *self._own(name)]
        return self._present(files, layout.TRACE.format(experiment=name))

    def _own(self, name: str) -> list[str]:
        files = layout.TRACE, layout.PROVENANCE, *layout.with_pages(layout.SUMMARY)
        return [file.format(experiment=name) for file in files]

    def _present(self, files: list[str], *sources: str) -> list[str]:
        if not self.reporting:
            return files
        return [file for file in files if all(Path(f).exists() for f in (file, *sources))]

    def claims(self) -> list[str]:
        return [
            *layout.with_pages(f"{self.plan.config.shared}/claims.csv"),
            *self._drawings("claims"),
        ]

    def everything(self) -> list[str]:
        shared = self.plan.config.shared
        tables = [*layout.with_pages(f"{shared}/summary.csv"), *self.claims()] * bool(
            self.experiments
        )
        traces = (layout.TRACE.format(experiment=name) for name in self.experiments)
        files = [file for name in self.default for file in self.files(name)]
        files += self._present([*tables, f"{shared}/provenance.json"], *traces)
        if not files:
            raise ConfigError("--report", "nothing has run under this config; run it first")
        return files

    def judged(self) -> list[str]:
        return [layout.CLAIMS.format(experiment=n) for n in self.experiments if self.plan.judged(n)]

    def _drawings(self, owner: str) -> list[str]:
        return layout.drawings(
            *(n for n, about in self.plan.figures.items() if about.owner == owner)
        )

    def check_names(self, rules: Iterable[str]) -> None:
        """`rules` are the workflow's own, before each experiment gets one."""
        taken = {*rules, "theory"}
        seen: set[str] = set()
        for name in self.plan.experiments:
            if name in taken or name.casefold() in seen:
                raise ConfigError(f"experiments.{name}", "this name is taken")
            seen.add(name.casefold())

    def unknown(self, target: str) -> NoReturn:
        valid = [*self.plan.experiments, "theory", "summary", "claims", "all"]
        if target.startswith("figures/"):
            valid = layout.drawings(*self.plan.figures)
        raise ConfigError("", f"unknown target '{target}'; {suggest(target, valid)}")

    def _lacks(self, name: str) -> str | None:
        experiment = self.plan.experiments.get(name)
        points = experiment.points.values() if experiment else ()
        if any(p.problem.network() for p in points) and not all(map(find_spec, IMAGE_EXTRA)):
            if (ROOT / "pyproject.toml").exists():
                return 'it needs the image extra; in the checkout, run: pip install ".[image]"'
            packages = " ".join(IMAGE_EXTRA)
            return (
                f"it needs the image extra; run: {quote(sys.executable)} -m pip install {packages}"
            )
        return None
