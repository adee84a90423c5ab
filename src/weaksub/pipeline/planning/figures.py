"""Lists the figures of a config: the name of each, what draws it, and what it is drawn from."""

from dataclasses import dataclass, field, replace
from typing import Any

from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.config.kinds import pictures_of, problem_named
from weaksub.pipeline.config.sweeps import column_of
from weaksub.pipeline.planning.tables import COMMON_CLAIMS
from weaksub.problems.declarations import Picture, declarations_of
from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import ConfigError

# The suffixes of the two figures that the pipeline draws, unless a problem draws them itself.
MAIN = ""
SWEEP = "sweep"

ABOUT_LINES = (
    "Lines are means over the seeds, and any bands reach from the lowest run to the highest. A "
    "single setting also has its final values, on a magnified axis."
)
SWEEP_CAPTION = (
    "Each algorithm's final value is drawn against a setting that was swept. Over instances, or "
    "where the settings differ in scale, it is divided by the reference's on the same instance."
)
# For the figures of cost, by suffix: the module, the table beside runs.csv, and the caption.
COST_FIGURES = {
    "cost": (
        "weaksub.pipeline.plots.cost",
        "progress",
        "The best value so far is drawn against the queries to the objective. A run starts at its "
        "first set that nothing can join, so an algorithm that makes a single pass is a point.",
    ),
    "time": (
        "weaksub.pipeline.plots.timing",
        "timing",
        "Each algorithm's final value is drawn against its own processor time, without imports and "
        "loading. Times differ between machines, and a little between runs.",
    ),
}
CLAIMS_CAPTION = (
    "Each column is one of the paper's claims, and each row is an experiment at one setting. A "
    "claim holds if its whole 95% interval lies in the shaded range. The interval is over the "
    "instances, which are the separate data sets of an experiment, and the label counts those "
    "that agree with the claim. With only one instance, the interval is over the seeds."
)
THEORY_CAPTION = (
    "Each point is a problem small enough to solve exactly, and shows the share of the best "
    "possible value that an algorithm reaches on it. The submodularity ratio γ is 1 if gains only "
    "ever diminish, and lower if they can grow. On the left, γ counts only the sets that may be "
    "chosen, and the lines are the paper's guarantee for Residual Random Greedy (RRG) and RRG's "
    "computed worst case when it chooses 2, 4 or 32 elements. On the right is the guarantee of "
    "Thiery and Ward, which takes γ over all sets. No RRG point may lie under a solid line, or "
    "under the worst case for its own number of elements."
)


@dataclass(frozen=True)
class Figure:
    """One figure that the config can make.

    Attributes
    ----------
    owner
        The target that builds it: an experiment's name, "theory" or "claims".
    module
        The module whose function `draw` returns the figure.
    files
        The files that `draw` may ask for, by the name of its parameter.
    caption
        What the report says under the figure.
    details
        The other arguments that `draw` may ask for.
    paper
        The number of the paper's figure that it reproduces, or empty text.
    """

    owner: str
    module: str
    files: dict[str, str]
    caption: str
    details: dict[str, Any] = field(default_factory=dict)
    paper: str = ""


def figures_of(config: Config) -> dict[str, Figure]:
    """Return all figures by name, in the order of the paper, which the report follows."""
    figures = {}
    for owner in _in_the_papers_order(config):
        for name, figure in _figures_of_experiment(owner, config.experiments[owner]).items():
            is_another_experiment = name != owner and name in config.experiments
            if is_another_experiment or name in figures:
                raise ConfigError(f"experiments.{name}", f"'{owner}' has a figure of this name")
            figures[name] = figure

    listed = config.top.run or config.experiments
    experiments = [config.experiments[name] for name in listed if name in config.experiments]
    if any(experiment.instance_columns for experiment in experiments):
        name = f"{config.top.name}_claims" if config.top.name else "claims"
        figures.setdefault(name, _claims_figure(config))

    # These are younger than configs and plug-ins, whose own figures and experiments come first.
    for owner in _in_the_papers_order(config):
        for name, figure in _cost_figures(owner, config.experiments[owner]).items():
            if name not in config.top.experiments:
                figures.setdefault(name, figure)

    figures["theory"] = Figure(
        "theory", "weaksub.pipeline.plots.theory", {"table": layout.THEORY}, THEORY_CAPTION
    )
    return figures


def possible_figures(name: str, experiment: Experiment) -> list[str]:
    """Return the figures that an experiment of this name may have had under an earlier config."""
    classes = [*map(problem_named, PROBLEMS), type(experiment.first.problem)]
    names = [picture.figure_name(name) for cls in classes for picture in pictures_of(cls)]
    return list(dict.fromkeys([f"{name}_{SWEEP}", *names]))


def _in_the_papers_order(config: Config) -> list[str]:
    """Return the experiments' names by kind of problem, and within a kind by the paper's figure."""
    kinds = [*PROBLEMS, *(experiment.kind for experiment in config.experiments.values())]

    def position(name: str) -> tuple[int, str]:
        experiment = config.experiments[name]
        return kinds.index(experiment.kind), experiment.first.problem.paper_figure()

    return sorted(config.experiments, key=position)


def _figures_of_experiment(name: str, experiment: Experiment) -> dict[str, Figure]:
    """Return the experiment's figures by name: its main one, its pictures and its sweep's."""
    problem = experiment.first.problem
    tables = {table: layout.table_file(name, table) for table in layout.BASIC_TABLES}
    details = _details(experiment)

    # The pipeline's own figures, by suffix. A picture with the same suffix takes their place.
    caption = f"{problem.caption} {ABOUT_LINES}"
    figures = {MAIN: Figure(name, "weaksub.pipeline.plots.curves", tables, caption, details)}
    if experiment.swept_columns:
        figures[SWEEP] = Figure(
            name, "weaksub.pipeline.plots.sweep", tables, SWEEP_CAPTION, details
        )

    pictures = [p for p in pictures_of(type(problem)) if _is_drawn_for(p, experiment)]
    instance = layout.instance_file(layout.INSTANCE, name, experiment.first.swept)
    for picture in pictures:
        further_tables = {table: layout.table_file(name, table) for table in picture.tables}
        files = {**tables, **further_tables, "instance": instance}
        figures[picture.suffix] = Figure(
            name, picture.module, files, picture.caption, details, picture.paper
        )
    if not figures[MAIN].paper:
        figures[MAIN] = replace(figures[MAIN], paper=problem.paper_figure())

    before_main = [picture.suffix for picture in pictures if picture.before_curves]
    order = [*before_main, MAIN, *(picture.suffix for picture in pictures), SWEEP]
    return {
        f"{name}_{suffix}" if suffix else name: figures[suffix]
        for suffix in order
        if suffix in figures
    }


def _cost_figures(name: str, experiment: Experiment) -> dict[str, Figure]:
    """Return the experiment's figures against queries and against time, by name."""
    if not experiment.has_cost_tables:
        return {}
    figures = {}
    for suffix, (module, table, caption) in COST_FIGURES.items():
        files = {each: layout.table_file(name, each) for each in ("runs", "summary", table)}
        figures[f"{name}_{suffix}"] = Figure(name, module, files, caption, _details(experiment))
    return figures


def _details(experiment: Experiment) -> dict[str, Any]:
    """Return what the experiment's figures are offered, other than files and styles."""
    return {
        "setting": experiment.first.swept,
        "swept": experiment.swept_columns,
        "instances": experiment.instance_columns,
        "measure_settings": [column_of(key) for key in experiment.declarations.measure_settings],
        "steps": experiment.first.problem.steps,
        "reference": experiment.reference,
        "sweep_figure": experiment.sweep_figure,
    }


def _is_drawn_for(picture: Picture, experiment: Experiment) -> bool:
    """Return whether the experiment sweeps what the picture needs, if it needs anything."""
    if picture.only_if_swept is None:
        return True
    return column_of(picture.only_if_swept) in experiment.swept_columns


def _claims_figure(config: Config) -> Figure:
    """Return the figure that shows every claim's interval."""
    # The joined table may also hold the rows of other configs, on any built-in problem.
    declarations = [declarations_of(problem_named(kind)) for kind in PROBLEMS]
    declarations += [experiment.declarations for experiment in config.experiments.values()]
    references = [COMMON_CLAIMS, *(declared.claims for declared in declarations if declared.claims)]
    return Figure(
        owner="claims",
        module="weaksub.pipeline.plots.claims",
        files={"table": f"{config.shared_folder}/claims.csv"},
        caption=CLAIMS_CAPTION,
        details={"claims": list(dict.fromkeys(references))},
    )
