"""Checks a merged config, before any job starts, and returns it as records."""

import math
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any

from weaksub.algorithms import ALGORITHMS
from weaksub.names import suggest
from weaksub.pipeline.config.algorithms import AlgorithmCatalog
from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.config.files import DEFAULT_CONFIG, merge, read_yaml
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.schema import MAX_RUNS, Design, TheorySettings, TopLevel, design_keys
from weaksub.pipeline.config.style_file import check_style
from weaksub.pipeline.config.sweeps import Sweep
from weaksub.pipeline.references import load_algorithm
from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import ConfigError

NAME = re.compile(r"\w[\w-]{0,99}")  # Of an experiment or a config. It becomes a folder's name.


def parse(raw: Mapping[str, Any], strict: bool = True) -> Config:
    """Return the checked config, or raise a ConfigError for its first mistake.

    If `strict` is false, a mistake inside an experiment is only recorded in `Config.invalid`. The
    workflow uses that, because the user may never ask for that experiment.
    """
    top = TopLevel.parse(raw, "")
    kinds = [str(keys.get("problem")) for keys in top.experiments.values()]
    catalog = AlgorithmCatalog(kinds, top.variants)
    _check_top_level(top, catalog)

    experiments = {}
    invalid = {}
    runs_so_far = 0
    for name in top.experiments:
        _check_name_and_problem_key(name, top)
        # An experiment that `run` does not list is built only on request, so it counts alone.
        is_in_default_target = name in (top.run or top.experiments)
        try:
            experiment = _parse_experiment(
                name, top, catalog, other_runs=runs_so_far if is_in_default_target else 0
            )
        except ConfigError as error:
            if strict:
                raise
            invalid[name] = str(error)
            continue
        experiments[name] = experiment
        if is_in_default_target:
            runs_so_far += len(experiment.points) * _count_runs(experiment.seeds)
    if not invalid:
        _check_labels(top, experiments)
    return Config(top, TheorySettings.parse(top.theory, "theory"), experiments, invalid)


def _check_top_level(top: TopLevel, catalog: AlgorithmCatalog) -> None:
    """Check the names that the top level refers to, which its schema alone cannot know."""
    catalog.check_variants()
    for algorithm in top.algorithms:
        catalog.reference(algorithm, "algorithms")
    # What a redefined name means depends on the experiment, which checks its options later.
    options = {name: top.options[name] for name in top.options if not catalog.is_redefined(name)}
    catalog.parse_options(options, "options")
    if top.figures.style:
        check_style(top.figures.style, "figures.style")

    if top.name and (not NAME.fullmatch(top.name) or top.name in top.experiments):
        message = "a name is up to 100 letters, digits, _ and -, and no experiment's"
        raise ConfigError("name", message)

    targets = [*top.experiments, "theory"]
    for name in top.run or ():
        if name not in targets:
            raise ConfigError("run", f"unknown experiment '{name}'; {suggest(name, targets)}")


def _check_labels(top: TopLevel, experiments: Mapping[str, Experiment]) -> None:
    """Check that each label is for an algorithm, a swept setting or an experiment."""
    known = {*ALGORITHMS, *top.variants, *top.algorithms}
    for name, experiment in experiments.items():
        known.update([name, *experiment.algorithms, *experiment.swept_columns])
        known.update(type(experiment.first.problem).model_fields)
    for name in top.figures.labels:
        if name not in known and ":" not in name:
            message = f"nothing of this name is drawn; {suggest(name, sorted(known))}"
            raise ConfigError(f"figures.labels.{name}", message)


def _check_name_and_problem_key(name: str, top: TopLevel) -> None:
    """Check that an experiment has a usable name, and says which problem it is."""
    path = f"experiments.{name}"
    if not NAME.fullmatch(name):
        raise ConfigError(path, "a name is up to 100 letters, digits, _ and -")
    if "problem" in top.experiments[name]:
        return
    # An overlay that misspells the name of an experiment makes a new one, with no `problem`.
    similar = get_close_matches(name, set(top.experiments) - {name}, n=1)
    if similar:
        raise ConfigError(path, f"a new experiment needs a `problem`; did you mean '{similar[0]}'?")
    raise ConfigError(f"{path}.problem", f"this key is required; {suggest('', PROBLEMS)}")


def _parse_experiment(
    name: str, top: TopLevel, catalog: AlgorithmCatalog, other_runs: int
) -> Experiment:
    """Return the checked experiment. Its runs and the `other_runs` must fit within MAX_RUNS."""
    path = f"experiments.{name}"
    keys = top.experiments[name]
    kind = Design.parse({"problem": keys["problem"]}, path).problem
    problem_class = problem_named(kind, f"{path}.problem")
    our_keys = design_keys(problem_class)
    design = Design.parse({key: keys[key] for key in our_keys if key in keys}, path)
    names = design.algorithms or list(dict.fromkeys(top.algorithms + design.also))

    fixed_keys = {key: value for key, value in keys.items() if key not in our_keys}
    shared_options = {
        algorithm: options
        for algorithm, options in top.options.items()
        if algorithm in names or not catalog.is_redefined(algorithm)
    }
    fixed_keys["options"] = merge(catalog.options_of_variants(names), shared_options)
    fixed_keys["options"] = merge(fixed_keys["options"], design.options)
    sweep = Sweep(path, design, problem_class, fixed_keys, catalog)
    sweep.check_keys()

    options = catalog.parse_options(fixed_keys["options"], f"{path}.options", design.problem)
    sweep.check_swept_options(names)

    algorithms = {}
    seeds = {}
    for algorithm in names:
        key = "also" if algorithm in design.also else "algorithms"
        reference = catalog.reference_to_run(algorithm, f"{path}.{key}", design.problem)
        algorithms[algorithm] = reference
        if load_algorithm(reference).randomized:
            max_runs = options.get(algorithm, {}).get("runs")
            seeds[algorithm] = sorted(design.seeds or top.seeds)[:max_runs]
        else:
            seeds[algorithm] = [0]

    # Count first: a grid that is far too large would take minutes just to spread out.
    point_count = math.prod(len(values) for values in design.sweep.values())
    total_runs = other_runs + point_count * _count_runs(seeds)
    if total_runs > MAX_RUNS:
        message = f"sweeps and seeds make {total_runs:,} jobs, and the limit is {MAX_RUNS:,}"
        raise ConfigError(path, message)

    by_default = []
    if design.algorithms is None and top.algorithms == TopLevel.model_fields["algorithms"].default:
        by_default = [name for name in names if name not in (*design.also, design.reference)]

    return Experiment(
        kind=design.problem,
        points=sweep.points(algorithms),
        algorithms=algorithms,
        named_algorithms=[name for name in names if name not in by_default],
        seeds=seeds,
        instance_columns=sweep.instance_columns(),
        has_own_streams=bool(design.instances),
        reference=_reference_algorithm(design, list(algorithms), path),
        sweep_figure=sweep.figure_settings(),
        is_own_study=bool(design.reference) or not set(algorithms) <= _papers_algorithms(),
    )


@cache
def _papers_algorithms() -> set[str]:
    """Return the algorithms of the default config. With any other, an experiment is the user's."""
    default = read_yaml(DEFAULT_CONFIG)
    further = (name for keys in default["experiments"].values() for name in keys.get("also", ()))
    return {*default["algorithms"], *further}


def _reference_algorithm(design: Design, names: list[str], path: str) -> str:
    """Return the name of the algorithm that the experiment's others are compared with."""
    if design.reference is None:
        return "greedy" if "greedy" in names else names[0]
    if design.reference not in names:
        hint = suggest(design.reference, names)
        message = f"'{design.reference}' is not among this experiment's algorithms; {hint}"
        raise ConfigError(f"{path}.reference", message)
    return design.reference


def _count_runs(seeds: Mapping[str, list[int]]) -> int:
    """Return the number of runs at one point of a grid, given each algorithm's seeds."""
    return sum(len(algorithm_seeds) for algorithm_seeds in seeds.values())
