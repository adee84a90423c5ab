"""What each target builds."""

from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.planning.plan import Plan
from weaksub.problems.settings import ConfigError

IMAGE_EXTRA = ("torch", "timm", "lime")


class Targets:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        wanted = plan.config.top.run or [*plan.experiments, "theory"]
        self.left_out = {name: advice for name in wanted if (advice := self._lacks(name))}
        self.default = [name for name in wanted if name not in self.left_out]
        self.experiments = [name for name in self.default if name != "theory"]

    def files(self, name: str) -> list[str]:
        if advice := self._lacks(name):
            raise ConfigError(name, advice)
        files = self._drawings(name)
        if name == "theory":
            return [*files, *layout.with_pages("results/theory.csv", "results/theory_worst.csv")]
        tables = [
            t.format(experiment=name) for t in (layout.TRACE, layout.SUMMARY, layout.PROVENANCE)
        ]
        return [*files, *tables, *self.plan.optional_tables(name, wanted=True)]

    def claims(self) -> list[str]:
        return [
            *layout.with_pages(f"{self.plan.config.shared}/claims.csv"),
            *self._drawings("claims"),
        ]

    def everything(self) -> list[str]:
        shared = self.plan.config.shared
        tables = [*layout.with_pages(f"{shared}/summary.csv"), *self.claims()]
        files = [file for name in self.default for file in self.files(name)]
        return [*files, *(tables if self.experiments else []), f"{shared}/provenance.json"]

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

    def concerned(self, requested: Iterable[str]) -> list[str]:
        """The experiments behind the requested targets."""
        names = []
        for target in map(Path, list(requested) or ["all"]):
            figure = self.plan.figures.get(target.stem)
            own = [part for part in target.parts if part in self.plan.experiments]
            names += own or (
                [figure.owner] if figure and figure.owner != "claims" else self.experiments
            )
        return [name for name in dict.fromkeys(names) if name != "theory"]

    def _lacks(self, name: str) -> str | None:
        experiment = self.plan.experiments.get(name)
        points = experiment.points.values() if experiment else ()
        if any(p.problem.network() for p in points) and not all(map(find_spec, IMAGE_EXTRA)):
            return 'it needs the image extra; in the checkout, run: pip install ".[image]"'
        return None
