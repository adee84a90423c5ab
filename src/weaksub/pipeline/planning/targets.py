"""What each target builds."""

import sys
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path
from shlex import quote
from typing import NoReturn

from weaksub.names import suggest
from weaksub.pipeline import layout
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.planning.plan import Plan
from weaksub.problems.settings import ConfigError

IMAGE_EXTRA = ("torch", "timm", "lime")


class Targets:
    def __init__(self, plan: Plan, asked: Callable[[], Iterable[str]], reporting: bool) -> None:
        """What was `asked` for is known only once the rules are. A report asks for what exists."""
        self.plan, self.asked, self.reporting = plan, asked, reporting
        self.listed = plan.config.top.run or [*plan.config.top.experiments, "theory"]
        wanted = [name for name in self.listed if name not in plan.config.invalid]
        self.left_out = {name: advice for name in wanted if (advice := self._lacks(name))}
        self.default = [name for name in wanted if name not in self.left_out]
        self.experiments = [name for name in self.default if name != "theory"]

    @property
    def requested(self) -> list[str]:
        return list(map(str, self.asked())) or ["all"]

    @property
    def whole(self) -> bool:
        return "all" in self.requested

    @property
    def concerned(self) -> list[str]:
        """The experiments behind the requested targets."""
        names = []
        for target in map(Path, self.requested):
            figure = self.plan.figures.get(target.stem)
            own = [part for part in target.parts if part in self.plan.experiments]
            names += own or (
                [figure.owner] if figure and figure.owner != "claims" else self.experiments
            )
        return [name for name in dict.fromkeys(names) if name != "theory"]

    def of_each(self, pattern: str) -> list[str]:
        self._refuse_invalid(self.listed)
        return [pattern.format(experiment=name) for name in self.experiments]

    def _refuse_invalid(self, names: Iterable[str]) -> None:
        for name in names:
            if name in self.plan.config.invalid:
                raise ConfigError("", self.plan.config.invalid[name])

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
        traces = self.of_each(layout.TRACE)
        files = [file for name in self.default for file in self.files(name)]
        files += self._present([*tables, f"{shared}/provenance.json"], *traces)
        if not files:
            raise ConfigError("--report", "nothing has run under this config; run it first")
        return files

    def judged(self) -> list[str]:
        self._refuse_invalid(self.listed)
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
        stem = Path(target).stem
        self._refuse_invalid([*Path(target).parts, stem, stem.rpartition("_")[0]])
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
