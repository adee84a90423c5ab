"""Says what each parameter of a job's `main` stands for, other than its files.

`JobValues` has a property for each name. A name means the same to every job, so a job gets a value
by naming it as a parameter. A parameter that has the name of a wildcard needs no property.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.commit import commit_of
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.config.options import option_files
from weaksub.pipeline.jobs.flags import Grid, Seeds
from weaksub.pipeline.planning import provenance, receipts, self_check, shared, tables
from weaksub.pipeline.planning.figures import Figure, possible_figures
from weaksub.pipeline.planning.fingerprints import fingerprint
from weaksub.pipeline.planning.looks import looks_of, page_of, setting_labels_of
from weaksub.pipeline.planning.plan import Subject, downloaded_files, local_files
from weaksub.pipeline.planning.targets import Targets
from weaksub.pipeline.references import load_algorithm, module_of
from weaksub.problems.base import Problem
from weaksub.problems.settings import ConfigError


@dataclass(frozen=True)
class Tracked:
    """A value that names code or files, with the checksums of what it names.

    The job is told the `value`. Its signature also covers the `contents`, so an edit reruns it.
    """

    value: Any
    contents: object


@dataclass(frozen=True)
class JobValues:
    """The values that one job can ask for.

    Attributes
    ----------
    targets
        The config, and what the user asked for.
    wildcards
        The job's wildcards, and any values that its rule fixes.
    is_made_by_a_rule
        Tells whether a file of the user's is an output of a workflow that imports ours. Such a
        file may not exist yet, and Snakemake itself reruns what depends on it.
    """

    targets: Targets
    wildcards: Mapping[str, Any]
    is_made_by_a_rule: Callable[[str], bool]

    def get(self, name: str) -> Any:
        """Return the value of the parameter with this name."""
        return getattr(self, name) if hasattr(JobValues, name) else self.wildcards[name]

    # What the job is about.

    @property
    def _experiment(self) -> Experiment:
        return self.targets.plan.experiments[self.wildcards["experiment"]]

    @property
    def _subject(self) -> Subject:
        return self.targets.plan.subject(self.wildcards)

    @property
    def _figure(self) -> Figure:
        return self.targets.plan.figures[self.wildcards["figure"]]

    @property
    def _all_problems(self) -> list[Problem]:
        experiments = self.targets.plan.experiments.values()
        return [point.problem for each in experiments for point in each.points.values()]

    def _checksums(self, files: list[str]) -> dict[str, str | None]:
        """Return the checksums of the user's files, except those that another rule will make."""
        return self.targets.plan.checksums(f for f in files if not self.is_made_by_a_rule(f))

    def _no_such_table(self, table: str) -> ConfigError:
        name = self.wildcards["experiment"]
        reason = f"as its problem is {self._experiment.kind}"
        message = f"the experiment {name} has no such table, {reason}"
        return ConfigError(layout.table_file(name, table), message)

    # Fetching.

    @property
    def request(self) -> dict[str, Any]:
        """How a public source is to be looked for."""
        request = receipts.request_for(self.targets.plan, self.wildcards["source"])
        return {**request.means, "attempt": request.attempt}

    @property
    def model(self) -> Tracked:
        """The name of a pretrained network. One in a local folder is tracked."""
        for problem in self._all_problems:
            model = problem.network()
            if model and layout.slug(model) == self.wildcards["model"]:
                is_local = model.startswith("local-dir:")
                folders = [model.removeprefix("local-dir:")] if is_local else []
                return Tracked(model, self.targets.plan.checksums(folders))
        raise ConfigError("", f"no experiment uses the model '{self.wildcards['model']}'")

    @property
    def url(self) -> str:
        """The address of an input that is to be downloaded."""
        for problem in self._all_problems:
            for url in downloaded_files(problem):
                if layout.download_name(url) == self.wildcards["download"]:
                    return url
        raise ConfigError("", f"no experiment downloads '{self.wildcards['download']}'")

    # One instance.

    @property
    def settings(self) -> Tracked:
        """The problem's settings. A checksum notices an edited file, whatever its time stamp."""
        problem = self._subject.point.problem
        return Tracked(problem.model_dump(mode="json"), self._checksums(local_files(problem)))

    @property
    def downloads(self) -> dict[str, str]:
        """For each of the problem's inputs that is a URL, the file that it is saved as."""
        files = downloaded_files(self._subject.point.problem)
        return {url: str(self.targets.plan.path(file)) for url, file in files.items()}

    # One run.

    @property
    def algorithm(self) -> str:
        """The algorithm's name in the config."""
        return self._subject.algorithm

    @property
    def seed(self) -> int:
        """The run's seed."""
        return int(self.wildcards["seed"])

    @property
    def reference(self) -> Tracked:
        """What finds the algorithm's code."""
        return _with_code(self._experiment.algorithms[self.algorithm])

    @property
    def options(self) -> Tracked:
        """The algorithm's options."""
        options = self._subject.point.options_of(self.algorithm)
        return Tracked(options, self._checksums(option_files(self.reference.value, options)))

    @property
    def stream(self) -> str:
        """Text that gives the instance its own random numbers, if the config asks for that."""
        if not self._experiment.has_own_streams:
            return ""
        swept = self._subject.point.swept
        return layout.folder({column: swept[column] for column in self.instance_columns})

    @property
    def tie_queries(self) -> int:
        """The queries to spend on greedy's ties, which are followed only to judge claims."""
        if self.algorithm != "greedy" or not tables.claims_of(self._experiment):
            return 0
        return self._experiment.first.problem.tie_queries

    @property
    def cross_validation(self) -> Tracked:
        """The problem's function that cross-validates a run."""
        function = self._experiment.declarations.cross_validation
        if not function:
            raise ConfigError(self.wildcards["experiment"], "its problem has no cross-validation")
        return _with_code(function)

    # One experiment.

    @property
    def problem(self) -> str:
        """A built-in kind of problem, or module:Class."""
        return self._experiment.kind

    @property
    def grid(self) -> Grid:
        """The swept values at each point."""
        return self._experiment.grid

    @property
    def seeds(self) -> Seeds:
        """The seeds of each algorithm."""
        return self._experiment.seeds

    @property
    def named_algorithms(self) -> list[str]:
        """The algorithms that the config asks for by name."""
        return self._experiment.named_algorithms

    @property
    def swept_columns(self) -> list[str]:
        """The names of the swept settings."""
        return self._experiment.swept_columns

    @property
    def instance_columns(self) -> list[str]:
        """The swept settings whose values are instances of one problem."""
        return self._experiment.instance_columns

    @property
    def setting_columns(self) -> list[str]:
        """The other swept settings."""
        return self._experiment.setting_columns

    @property
    def shared_seeds(self) -> bool:
        """Whether all instances draw the same random numbers from a seed."""
        return not self._experiment.has_own_streams

    @property
    def algorithms(self) -> dict[str, str]:
        """What finds each algorithm's code, by the algorithm's name."""
        return self._experiment.algorithms

    @property
    def randomized(self) -> list[str]:
        """The algorithms that are randomized."""
        return [name for name, ref in self.algorithms.items() if load_algorithm(ref).randomized]

    @property
    def reference_algorithm(self) -> str:
        """The algorithm that the others are compared with."""
        return self._experiment.reference

    @property
    def setting_labels(self) -> dict[str, str]:
        """What to call each swept setting."""
        return setting_labels_of(self.targets.plan.config, self._experiment)

    @property
    def preferred(self) -> list[str]:
        """The algorithms whose runs win a tie, since they list the largest gains first."""
        return self._experiment.in_greedy_order

    @property
    def options_by_point(self) -> dict[str, Any]:
        """The algorithms' options at each point, by the point's folder."""
        return provenance.options_by_point(self._experiment)

    @property
    def certified(self) -> bool:
        """Whether each instance gets a search for a proof."""
        return self._experiment.declarations.certified

    @property
    def cross_validated(self) -> bool:
        """Whether each run is cross-validated."""
        return self._experiment.declarations.cross_validation is not None

    @property
    def leftovers(self) -> list[str]:
        """The experiment's files that would mislead, once its runs have been collected anew."""
        name = self.wildcards["experiment"]
        plan = self.targets.plan
        gone = [f for f in possible_figures(name, self._experiment) if f not in plan.figures]
        files = layout.figure_files(*gone) + tables.leftover_files(name, self._experiment)
        # A verdict on the earlier runs must not outlive them, even if this run stops at the trace.
        files.append(layout.REPRODUCED.format(experiment=name))
        return [str(plan.path(file)) for file in files]

    @property
    def declared_claims(self) -> Tracked | None:
        """The claims that are judged on the experiment, if any are."""
        claims = tables.claims_of(self._experiment)
        return _with_code(claims) if claims else None

    @property
    def published_as(self) -> Tracked:
        """The name of the published values. Only their comparison reruns when they change."""
        name = self.wildcards["experiment"]
        record = self_check.published_record(name, self._experiment)
        if record is None:
            message = f"the experiment {name} is your own, so we published no values for it"
            raise ConfigError(layout.REPRODUCED.format(experiment=name), message)
        return Tracked(name, [record.model_dump(), self_check.published_software()])

    @property
    def answer(self) -> Tracked:
        """The problem's function that gives its answer."""
        function = self._experiment.declarations.answer
        if not function:
            raise self._no_such_table("selection")
        return _with_code(function)

    @property
    def improve(self) -> Tracked | None:
        """The problem's function that searches on from the best run, if it has one."""
        function = self._experiment.declarations.improve
        return _with_code(function) if function else None

    @property
    def answer_columns(self) -> list[str]:
        """The columns of one of the answer's further tables."""
        for table in self._experiment.declarations.answer_tables:
            if table.name == self.wildcards["answer_table"]:
                return ["experiment", *table.columns, *self.swept_columns]
        raise self._no_such_table(self.wildcards["answer_table"])

    @property
    def option_files(self) -> dict[str, str | None]:
        """The checksum of each file that an option names."""
        return self.targets.plan.checksums(provenance.named_files(self._experiment))

    @property
    def plug_ins(self) -> dict[str, dict[str, str]]:
        """For each plug-in, the checksums of its modules."""
        return provenance.plug_in_checksums(self._experiment)

    # The whole config.

    @property
    def keep(self) -> Tracked:
        """The tables of other configs' experiments, whose rows a joined table keeps."""
        plan = self.targets.plan
        others = shared.other_experiments(plan, self.targets.experiments)
        kept = {name: str(plan.path(self.wildcards["pattern"], name)) for name in others}
        joined = [self.targets.experiments, self.targets.reproduced_tables()]
        return Tracked(kept, [joined, plan.checksums(kept.values())])

    @property
    def config_name(self) -> str | None:
        """The config's `name`."""
        return self.targets.plan.config.top.name

    @property
    def top_level(self) -> Tracked:
        """The config's keys other than `experiments`. Their record also names our commit."""
        keys = provenance.top_level(self.targets.plan.config)
        return Tracked(keys, [commit_of(ROOT), self.targets.experiments])

    @property
    def instances(self) -> int:
        """How many instances of each kind the theory is checked on."""
        return self.targets.plan.config.theory.instances

    @property
    def elements(self) -> int:
        """The size of those instances."""
        return self.targets.plan.config.theory.elements

    # Figures and pages.

    @property
    def module(self) -> Tracked:
        """The module that draws the figure. The claims' figure also reads their definitions."""
        claims_modules = map(module_of, self._figure.details.get("claims", ()))
        return Tracked(self._figure.module, fingerprint(self._figure.module, *claims_modules))

    @property
    def files(self) -> dict[str, str]:
        """The files that the figure is drawn from, by name."""
        return {name: str(self.targets.plan.path(f)) for name, f in self._figure.files.items()}

    @property
    def details(self) -> dict[str, Any]:
        """What else the function that draws may ask for."""
        return self._figure.details

    @property
    def looks(self) -> dict[str, dict[str, Any]]:
        """What a figure or a table for print must know of each algorithm."""
        config = self.targets.plan.config
        name = self.wildcards.get("experiment") or self._figure.owner
        return looks_of(config, config.experiments.get(name))

    @property
    def page(self) -> Tracked:
        """The figure's width, style and words."""
        page = page_of(self.targets.plan.config, self._figure.owner)
        return Tracked(page, self._checksums([page["style"]] if page["style"] else []))

    @property
    def caption(self) -> str:
        """The text above a table on its page."""
        return tables.caption_of(self.targets.plan.config, self.wildcards["table"])


def _with_code(reference: str) -> Tracked:
    return Tracked(reference, fingerprint(module_of(reference)))
