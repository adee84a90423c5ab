"""Works out the arguments of each job's command. `JobArguments` has a method for each rule.

Each method returns one plain dict, which the rule has as its param `args`. The values are already
quoted for the shell, in the syntax of `weaksub.pipeline.words`. Snakemake reruns a job when its
dict changes. It must be one dict, since Snakemake compares a job's params as a set of values, and
would miss a change in which two separate params swap theirs.

The entry `signature` is a digest of the other entries and of what else should cause a rerun: the
fingerprint of the job's code, and the checksums of any files of the user's. The job records it
beside its outputs.
"""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from weaksub.csv_files import CLAIM_COLUMNS
from weaksub.pipeline import layout, words
from weaksub.pipeline.bundle import ROOT
from weaksub.pipeline.commit import commit_of
from weaksub.pipeline.config.experiments import Experiment
from weaksub.pipeline.config.options import option_files
from weaksub.pipeline.planning import provenance, receipts, self_check, shared, tables
from weaksub.pipeline.planning.figures import possible_figures
from weaksub.pipeline.planning.fingerprints import digest, fingerprint
from weaksub.pipeline.planning.plan import (
    NO_ALGORITHM,
    Plan,
    Subject,
    Wildcards,
    downloaded_files,
    local_files,
)
from weaksub.pipeline.planning.targets import Targets
from weaksub.pipeline.published.verdicts import REPRODUCED_COLUMNS
from weaksub.pipeline.references import is_plug_in, load_algorithm, module_of
from weaksub.problems.base import Problem
from weaksub.problems.settings import ConfigError

Arguments = dict[str, Any]


class JobArguments:
    """The params functions of the rules. Each takes the job's wildcards.

    `is_made_by_a_rule` tells whether a file of the user's is the output of a workflow that imports
    ours. Such a file may not exist yet, and Snakemake itself reruns what depends on it.
    """

    def __init__(self, targets: Targets, is_made_by_a_rule: Callable[[str], bool]) -> None:
        self.is_made_by_a_rule = is_made_by_a_rule
        self.targets = targets
        self.plan: Plan = targets.plan

    # Data. The code that fetches it is not tracked, since editing that changes no data.

    def fetch_source(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `fetch_source`."""
        request = receipts.request_for(self.plan, wildcards.source)
        arguments = {
            "mirror": _value(request.means["mirror"]),
            "download": _value(request.means["download"]),
            "when_unreachable": request.means["when_unreachable"],
            "circumstances": request.means.get("circumstances", ""),
            "attempt": request.attempt,
        }
        return _signed(arguments)

    def fetch_model(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `fetch_model`. A model in a local folder is tracked."""
        for problem in self._all_problems():
            model = problem.network()
            if model and layout.slug(model) == wildcards.model:
                is_local = model.startswith("local-dir:")
                folders = [model.removeprefix("local-dir:")] if is_local else []
                return _signed({"model": _value(model)}, self.plan.checksums(folders))
        raise ConfigError("", f"no experiment uses the model '{wildcards.model}'")

    def download_file(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `download_file`."""
        for problem in self._all_problems():
            for url in downloaded_files(problem):
                if layout.download_name(url) == wildcards.download:
                    return _signed({"url": _value(url)})
        raise ConfigError("", f"no experiment downloads '{wildcards.download}'")

    def _all_problems(self) -> Iterator[Problem]:
        """Yield the problem at each point of each experiment."""
        for experiment in self.plan.experiments.values():
            for point in experiment.points.values():
                yield point.problem

    def prepare_instance(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `prepare_instance`."""
        return self._prepare(self.plan.subject(wildcards))

    def _prepare(self, subject: Subject) -> Arguments:
        """Return the arguments that prepare the instance of this point."""
        problem = subject.point.problem
        downloads = downloaded_files(problem)
        arguments = {
            "problem": subject.experiment.kind,
            "settings": _assignments(problem.model_dump(mode="json")),
            "downloads": _assignments(
                {url: str(self.plan.path(downloads[url])) for url in downloads}
            ),
        }
        code = _code("prepare_instance", subject.experiment.problem_module)
        # An edited file is noticed by its checksum, which an older time stamp cannot fool.
        return _signed(arguments, code, self._checksums_of_data(local_files(problem)))

    def _checksums_of_data(self, files: list[str]) -> dict[str, str | None]:
        """Return the checksums of the user's files, except those that another rule will make."""
        return self.plan.checksums(file for file in files if not self.is_made_by_a_rule(file))

    # Runs.

    def run_algorithm(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `run_algorithm`."""
        return self._run("run_algorithm", self.plan.subject(wildcards))

    def run_greedy(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `run_greedy`. Its ties are followed only for claims."""
        subject = self.plan.subject(wildcards, "greedy")
        is_judged = tables.claims_of(subject.experiment) is not None
        tie_queries = subject.experiment.first.problem.tie_queries if is_judged else 0
        return _signed(self._run("run_greedy", subject) | {"tie_queries": _value(tie_queries)})

    def validate_run(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `validate_run`."""
        subject = self.plan.subject(wildcards)
        function = subject.experiment.declarations.cross_validation
        if not function:
            raise ConfigError(wildcards.experiment, "its problem has no cross-validation")
        arguments = self._run("validate_run", subject) | {"cross_validation": function}
        return _signed(arguments, fingerprint(module_of(function)))

    def _run(self, command: str, subject: Subject) -> Arguments:
        """Return what the commands that run an algorithm have in common."""
        experiment = subject.experiment
        name = subject.algorithm
        reference = experiment.algorithms[name]
        options = dict(subject.point.options.get(name, {}))
        options.pop("runs", None)  # It limits the seeds, and is not the algorithm's business.

        stream = ""
        if experiment.has_own_streams:
            swept = subject.point.swept
            stream = layout.folder(
                {column: swept[column] for column in experiment.instance_columns}
            )

        arguments = {
            "algorithm": name if name == reference else f"{name}={reference}",
            "options": _assignments(options),
            "stream": stream,
        }
        # The problem's module imports the objective and the matroid, and so stands for their code.
        code = _code(command, module_of(reference), experiment.problem_module)
        return _signed(arguments, code, self._checksums_of_data(option_files(reference, options)))

    def certify_best(self, wildcards: Wildcards) -> Arguments:
        """Return the signature of `certify_best`, whose only other arguments are files."""
        experiment = self.plan.experiments[wildcards.experiment]
        return _signed({}, _code("certify_best", experiment.problem_module))

    def audit_theory(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `audit_theory`."""
        return _signed(self.plan.config.theory.model_dump(), _code("audit_theory"))

    # The tables of one experiment.

    def collect_runs(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `collect_runs`."""
        name = wildcards.experiment
        experiment = self.plan.experiments[name]
        gone = [f for f in possible_figures(name, experiment) if f not in self.plan.figures]
        leftovers = layout.figure_files(*gone) + tables.leftover_files(name, experiment)
        # A verdict on the earlier runs must not outlive them, even if this run stops at the trace.
        leftovers.append(layout.REPRODUCED.format(experiment=name))
        arguments = {
            "grid": _grid(experiment),
            "seeds": _seeds(experiment),
            "certified": _value(bool(experiment.declarations.certified)),
            "delete": shlex.join(str(self.plan.path(file)) for file in leftovers),
        }
        # With these, the tables tell their own age even if the folder runs/ has been left behind.
        upstream = []
        for point in experiment.points.values():
            upstream.append(self._prepare(Subject(experiment, point, NO_ALGORITHM)))
            for algorithm in experiment.algorithms:
                upstream.append(self._run("run_algorithm", Subject(experiment, point, algorithm)))
        return _signed(arguments, _code("collect_runs"), upstream)

    def evaluate_runs(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `evaluate_runs`."""
        experiment = self.plan.experiments[wildcards.experiment]
        arguments = {
            "problem": experiment.kind,
            "grid": _grid(experiment),
            "seeds": _seeds(experiment),
        }
        return _signed(arguments, _code("evaluate_runs", experiment.problem_module))

    def average_instances(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `average_instances`."""
        experiment = self.plan.experiments[wildcards.experiment]
        columns = [c for c in experiment.swept_columns if c not in experiment.instance_columns]
        return _signed({"by": _values(columns)}, _code("average_instances"))

    def judge_claims(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `judge_claims`."""
        experiment = self.plan.experiments[wildcards.experiment]
        claims = tables.claims_of(experiment)
        modules = [module_of(claims)] if claims else []
        algorithms = experiment.algorithms
        deterministic = [n for n, ref in algorithms.items() if not load_algorithm(ref).randomized]
        arguments = {
            "claims": claims or "",
            "swept": _values(experiment.swept_columns),
            "instances": _values(experiment.instance_columns),
            "deterministic": _values(deterministic),
            "shared_seeds": _value(not experiment.has_own_streams),
        }
        return _signed(arguments, _code("judge_claims", *modules))

    def compare_published(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `compare_published`, or refuse an experiment of the user's."""
        name = wildcards.experiment
        experiment = self.plan.experiments[name]
        published = self_check.published_record(name, experiment)
        if published is None:
            message = f"the experiment {name} is your own, so we published no values for it"
            raise ConfigError(layout.REPRODUCED.format(experiment=name), message)
        arguments = {
            "grid": _grid(experiment),
            "algorithms": _assignments(experiment.algorithms),
            "options": _assignments(provenance.options_by_point(experiment)),
            "shared_seeds": _value(not experiment.has_own_streams),
        }
        # No other job depends on the published values, so editing them reruns no algorithm.
        compared_with = [published.model_dump(), self_check.published_software()]
        return _signed(arguments, _code("compare_published"), compared_with)

    def select_best(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `select_best`, or refuse a problem that gives no answer."""
        experiment = self.plan.experiments[wildcards.experiment]
        declarations = experiment.declarations
        if not declarations.answer:
            raise _no_such_table(wildcards.experiment, experiment, "selection")
        arguments = {
            "answer": declarations.answer,
            "preferred": _values(experiment.in_greedy_order),
            "grid": _grid(experiment),
            "certified": _value(bool(declarations.certified)),
            "cross_validated": _value(declarations.cross_validation is not None),
        }
        code = _code("select_best", experiment.problem_module, module_of(declarations.answer))
        return _signed(arguments, code)

    def write_answer_table(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `write_answer_table`, or refuse a table of another problem."""
        experiment = self.plan.experiments[wildcards.experiment]
        for table in experiment.declarations.answer_tables:
            if table.name == wildcards.answer_table:
                columns = ["experiment", *table.columns, *experiment.swept_columns]
                return _signed({"columns": _values(columns)}, _code("write_answer_table"))
        raise _no_such_table(wildcards.experiment, experiment, wildcards.answer_table)

    # The tables over all experiments.

    def join_summaries(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `join_summaries`."""
        return self._join(layout.SUMMARY)

    def join_claims(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `join_claims`. The header is there even if no claim is."""
        return _signed(self._join(layout.CLAIMS) | {"columns": _values(CLAIM_COLUMNS)})

    def join_reproduced(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `join_reproduced`. The header is there even if no result is."""
        arguments = self._join(layout.REPRODUCED) | {"columns": _values(REPRODUCED_COLUMNS)}
        return _signed(arguments, self.targets.reproduced_tables())

    def _join(self, pattern: str) -> Arguments:
        """Return the arguments that keep other configs' experiments in a joined table."""
        others = shared.other_experiments(self.plan, self.targets.experiments)
        kept = {name: str(self.plan.path(pattern, name)) for name in others}
        sources = [self.targets.experiments, self.plan.checksums(kept.values())]
        return _signed({"keep": _assignments(kept)}, _code("join_tables"), sources)

    # Figures and pages.

    def draw_figure(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `draw_figure`."""
        figure = self.plan.figures[wildcards.figure]
        algorithms = {"rrg": "rrg", "greedy": "greedy"}  # The theory's figure shows these.
        if figure.owner in self.plan.experiments:
            algorithms = self.plan.experiments[figure.owner].algorithms
        randomized = [n for n, ref in algorithms.items() if load_algorithm(ref).randomized]
        numbers = self._plug_in_numbers()
        files = {name: str(self.plan.path(file)) for name, file in figure.files.items()}
        arguments = {
            "module": shlex.quote(figure.module),
            "files": _assignments(files),
            "details": _assignments(figure.details),
            "labels": _assignments(_labels(algorithms)),
            "randomized": _values(randomized),
            "plug_ins": _assignments({n: numbers[n] for n in algorithms if n in numbers}),
        }
        # The claims' figure reads the claims' definitions, so editing those must redraw it.
        claims_modules = [module_of(reference) for reference in figure.details.get("claims", ())]
        return _signed(arguments, _code("draw_figure", figure.module, *claims_modules))

    def _plug_in_numbers(self) -> dict[str, int]:
        """Return a number for each plug-in algorithm, so that it looks the same in all figures."""
        numbers: dict[str, int] = {}
        for experiment in self.plan.experiments.values():
            for name, reference in experiment.algorithms.items():
                if is_plug_in(reference):
                    numbers.setdefault(name, len(numbers))
        return numbers

    def render_table(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `render_table`."""
        caption = tables.caption_of(self.plan.config, wildcards.table)
        return _signed({"caption": _value(caption)}, _code("render_table"))

    # Provenance.

    def record_experiment(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `record_experiment`."""
        experiment = self.plan.experiments[wildcards.experiment]
        arguments = {
            "config_name": _value(self.plan.config.top.name),
            "problem": experiment.kind,
            "grid": _grid(experiment),
            "seeds": _seeds(experiment),
            "options": _assignments(provenance.options_by_point(experiment)),
            "option_files": _assignments(self.plan.checksums(provenance.named_files(experiment))),
            "plug_ins": _assignments(provenance.plug_in_checksums(experiment)),
        }
        return _signed(arguments, _code("record_experiment"))

    def record_provenance(self, wildcards: Wildcards) -> Arguments:
        """Return the arguments of `record_provenance`, which also follows weaksub's commit."""
        arguments = {"config": _assignments(provenance.top_level(self.plan.config))}
        return _signed(
            arguments, _code("record_provenance"), commit_of(ROOT), self.targets.experiments
        )


def _signed(arguments: Arguments, *dependencies: object) -> Arguments:
    """Return the arguments with a signature that covers both them and the `dependencies`."""
    return arguments | {"signature": digest([arguments, *dependencies])}


def _code(command: str, *more_modules: str) -> str:
    """Return the fingerprint of a command's code, and of the modules that it loads by name."""
    return fingerprint(f"weaksub.pipeline.jobs.{command}", *more_modules)


def _labels(algorithms: Mapping[str, str]) -> dict[str, str]:
    """Return each algorithm's label for a legend. Equal labels are told apart by their names."""
    labels = {name: load_algorithm(reference).label for name, reference in algorithms.items()}
    counts = Counter(labels.values())
    return {
        name: label if counts[label] == 1 else f"{label} ({name})" for name, label in labels.items()
    }


def _no_such_table(name: str, experiment: Experiment, table: str) -> ConfigError:
    """Return the error for a request for a table that this experiment's problem does not make."""
    message = f"the experiment {name} has no such table, as its problem is {experiment.kind}"
    return ConfigError(layout.table_file(name, table), message)


def _value(value: Any) -> str:
    """Return one value as shell text."""
    return _values([value])


def _values(values: Iterable[Any]) -> str:
    """Return a list of values as shell text."""
    return words.for_shell(words.write_value(value) for value in values)


def _assignments(values: Mapping[str, Any]) -> str:
    """Return NAME=VALUE for each entry, as shell text."""
    return words.for_shell(words.write_assignments(values))


def _grid(experiment: Experiment) -> str:
    """Return the points of the experiment's grid as shell text."""
    return words.for_shell(words.write_point(swept) for swept in experiment.grid)


def _seeds(experiment: Experiment) -> str:
    """Return ALGORITHM=SEEDS for each of the experiment's algorithms, as shell text."""
    seeds = experiment.seeds
    return words.for_shell(f"{name}={words.write_seeds(seeds[name])}" for name in seeds)
