"""Says which of the optional tables an experiment has, and what each table's caption is."""

from functools import cache

from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Config, Experiment
from weaksub.pipeline.config.kinds import overrides_evaluate, problem_named
from weaksub.problems.declarations import AnswerTable, declarations_of
from weaksub.problems.registry import PROBLEMS

COMMON_CLAIMS = "weaksub.problems.claims:COMMON"

# The report lists the tables in this order, with those of a problem's answer after "selection".
CAPTIONS = {
    "summary": (
        "Each row sums up one algorithm's final values at one setting, over its seeds. It is "
        "proven that no allowed set has a value above the row's bound."
    ),
    "comparison": (
        "Each row relates one algorithm to the reference at one setting. The ratio is that of "
        "their mean values on an instance, averaged over the instances, with a 95% interval. Wins, "
        "ties and losses count instances. With one instance, the interval and the counts are over "
        "seeds."
    ),
    "claims": (
        "Each row judges one claim about the algorithms by a 95% interval, over seeds or over "
        "instances. A claim holds if the whole interval agrees with it, fails if none of it does, "
        "and is otherwise inconclusive. To beat is to have the higher mean, comparable means "
        "within 5%, and near zero means under 0.05."
    ),
    "reproduced": (
        "Each row compares one algorithm's final values with those that we published, seed by "
        "seed. A result matches if they agree up to rounding. It is not comparable if it comes "
        "from other settings or other data, and the note then says which."
    ),
    "evaluation": (
        "Each run's final set is scored by measures that no algorithm maximized, such as how well "
        "it predicts new data."
    ),
    "selection": (
        "This is the best set that was found, with what each element gained. The certificate says "
        "how much better any other allowed set could be."
    ),
    "average": (
        "Each algorithm's mean final value is averaged over the instances, which are the separate "
        "data sets of the experiment."
    ),
    "theory_worst": (
        "For each range of the submodularity ratio γ, a row gives the lowest share of the best "
        "possible value that each algorithm reached on the small problems."
    ),
    "theory": (
        "Each row is a problem small enough to solve exactly. It gives the problem's "
        "submodularity ratios, what the theorems guarantee, and what the algorithms reach."
    ),
}


def claims_of(experiment: Experiment) -> str | None:
    """Return the reference of the claims that are judged on the experiment, if any are."""
    if experiment.declarations.claims:
        return experiment.declarations.claims
    return COMMON_CLAIMS if experiment.instance_columns else None


def optional_files(name: str, experiment: Experiment) -> list[str]:
    """Return the tables and pages that this experiment has, of those that not all have."""
    declarations = experiment.declarations
    files = []
    if experiment.has_cost_tables:
        files += [layout.table_file(name, table) for table in ("runs", "progress", "timing")]
        files += layout.with_pages(layout.COMPARISON.format(experiment=name))
        files.append(layout.COMPARISON_TEX.format(experiment=name))
    if declarations.answer:
        files += _answer_files(name, declarations.answer_tables)
    if experiment.instance_columns:
        files += layout.with_pages(layout.AVERAGE.format(experiment=name))
    if declarations.cross_validation or overrides_evaluate(type(experiment.first.problem)):
        files += layout.with_pages(layout.EVALUATION.format(experiment=name))
    if claims_of(experiment):
        files.append(layout.CLAIMS.format(experiment=name))  # Only the joined table has a page.
    return files


def leftover_files(name: str, experiment: Experiment) -> list[str]:
    """Return the optional files that this experiment lacks, but an earlier config may have made."""
    possible = _answer_files(name, built_in_answer_tables())
    for pattern in layout.AVERAGE, layout.EVALUATION:
        possible += layout.with_pages(pattern.format(experiment=name))
    possible.append(layout.CLAIMS.format(experiment=name))

    current = optional_files(name, experiment)
    return [file for file in possible if file not in current]


def _answer_files(name: str, further_tables: tuple[AnswerTable, ...]) -> list[str]:
    """Return the files of an experiment's answer that has these further tables."""
    files = layout.with_pages(layout.SELECTION.format(experiment=name))
    files.append(layout.ANSWER.format(experiment=name))
    for table in further_tables:
        file = layout.table_file(name, table.name)
        files += layout.with_pages(file) if table.caption else [file]
    return files


@cache
def built_in_answer_tables() -> tuple[AnswerTable, ...]:
    """Return the further tables that the answers of the built-in problems declare."""
    classes = [problem_named(kind) for kind in PROBLEMS]
    return tuple(table for cls in classes for table in declarations_of(cls).answer_tables)


def answer_table_names(config: Config) -> list[str]:
    """Return the name of every further table of an answer that this config may be asked for."""
    tables = list(built_in_answer_tables())
    for experiment in config.experiments.values():
        tables += experiment.declarations.answer_tables
    return list(dict.fromkeys(table.name for table in tables))


def caption_of(config: Config, table: str) -> str:
    """Return the caption of the table at results/<table>.csv, or empty text if it has none."""
    folder, _, name = table.rpartition("/")
    if folder in config.experiments:
        for declared in config.experiments[folder].declarations.answer_tables:
            if declared.name == name:
                return declared.caption
    return CAPTIONS.get(name, "")
