import re
import time

from weaksub.pipeline import layout
from weaksub.pipeline.planning import messages
from weaksub.pipeline.planning.plan import job
from weaksub.pipeline.planning.record import record
from weaksub.pipeline.planning.report import figure_labels, table_caption, table_labels
from weaksub.pipeline.planning.resources import needs_of
from weaksub.pipeline.planning.start import make_plan, shell_prefix, short_errors
from weaksub.pipeline.planning.targets import Targets

with short_errors():
    plan = make_plan(workflow, config)
targets, SHARED = Targets(plan), plan.config.shared
started = time.time()

shell.prefix(shell_prefix())


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def needs(wildcards):
    return needs_of(
        plan.experiments[wildcards.experiment].kind,
        plan.point(wildcards),
        wildcards.get("algorithm"),
    )


def of_each(pattern):
    return expand(pattern, experiment=targets.experiments)


def default_files(wildcards):
    for name, advice in targets.left_out.items():
        logger.warning(f"The experiment {name} is left out: {advice}")
    return targets.everything()


def report_notes():
    for note in messages.closing_notes(plan, targets.concerned(workflow.dag_settings.targets)):
        logger.warning(note)


wildcard_constraints:
    experiment=one_of(plan.experiments),
    figure=one_of(plan.figures),
    point=r"[^/]+",
    algorithm=r"(?!greedy/)[^/]+",
    seed=r"\d+",


onsuccess:
    report_notes()


onerror:
    report_notes()
    for failure in messages.failures(started):
        logger.error(failure)
