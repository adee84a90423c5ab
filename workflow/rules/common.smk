# Reads the config, and makes the objects that the rules ask:
#
#   files         the inputs of each job         (weaksub.pipeline.planning.plan)
#   own_files     those that are the user's own  (weaksub.pipeline.planning.users_files)
#   commands      its flags and its signature    (weaksub.pipeline.planning.commands)
#   needs         its memory and time            (weaksub.pipeline.planning.resources)
#   environments  its conda environment          (weaksub.pipeline.planning.environments)
#   labels        its entry in the report        (weaksub.pipeline.planning.report)
#
# A job's flags follow from the parameters of its `main`, which takes the rule's files by their
# names. Its signature covers its settings and its code, and the input `stamp` reruns it when that
# changes. `snakemake --dry-run --printshellcmds` shows each command in full.

import re

from weaksub.csv_files import CLAIM_COLUMNS
from weaksub.pipeline import layout
from weaksub.pipeline.planning import messages, tables
from weaksub.pipeline.planning.commands import Commands
from weaksub.pipeline.planning.earlier_points import reuse_earlier_points
from weaksub.pipeline.planning.environments import Environments, interpreter
from weaksub.pipeline.planning.freshness import Freshness
from weaksub.pipeline.planning.hooks import Hooks
from weaksub.pipeline.planning.host import Host
from weaksub.pipeline.planning.resources import JobResources
from weaksub.pipeline.planning.rule_names import check_names, rule_name
from weaksub.pipeline.planning.short_errors import short_errors, with_short_errors
from weaksub.pipeline.planning.start import read_targets
from weaksub.pipeline.planning.users_files import UsersFiles, all_data_files
from weaksub.pipeline.published.verdicts import REPRODUCED_COLUMNS

with short_errors():
    host = Host(globals())
    targets = read_targets(host)
    check_names(targets.plan.experiments)
plan = targets.plan
freshness = Freshness(host)

files = with_short_errors(plan)
own_files = with_short_errors(UsersFiles(plan, host))
commands = Commands(targets, freshness, host.another_rule_makes)
with short_errors():
    reuse_earlier_points(plan, commands)
needs = with_short_errors(JobResources(plan))
environments = Environments(plan, host)
hooks = Hooks(targets, host, freshness)
labels = hooks.report

PYTHON = interpreter(host)
SHARED = plan.config.shared_folder
IS_DEFAULT_TARGET = not host.has_default_target  # An importing workflow's own comes first.


def one_of(names):
    """Return a regular expression that matches exactly these names, and nothing if there are none."""
    return "|".join(map(re.escape, names)) or "(?!)"


def of_each_experiment(pattern):
    """Return an input function that fills in the pattern for each experiment that `all` builds."""

    def paths(wildcards):
        with short_errors():
            return targets.of_each_experiment(pattern)

    return paths


def claims_tables(wildcards):
    with short_errors():
        return targets.claims_tables()


def reproduced_tables(wildcards):
    with short_errors():
        return targets.reproduced_tables()


def files_of_all(wildcards):
    # A real run says this in its closing lines, which a dry run does not have.
    if host.is_dry_run:
        for warning in messages.left_out_warnings(targets):
            logger.warning(warning)
    with short_errors():
        return targets.files_of_all()


def files_of_target(name):
    """Return an input function that lists the files of one experiment, or of the theory."""

    def paths(wildcards):
        with short_errors():
            return targets.files_of(name)

    return paths


def refuse_unknown_target(wildcards):
    with short_errors():
        targets.refuse_unknown(wildcards.target)


# Under results/, our tables lie in an experiment's folder or have one of these names. Other files
# there may belong to a workflow that imports ours.
JOINED_TABLES = r"([^/]+/)?(summary|claims|reproduced)"
OUR_TABLES = rf"(({one_of(plan.experiments)})/\w+|{JOINED_TABLES}|theory|theory_worst)"

# These get our tables of cost. The others have a problem with a table of such a name.
COMPARED = [name for name, each in plan.experiments.items() if each.has_cost_tables]
COST_TABLE = rf"({one_of(COMPARED)})/({one_of(layout.COST_TABLES)})\.csv"


wildcard_constraints:
    download=r"[0-9a-f]+/[^/]+",
    experiment=one_of(plan.experiments),
    figure=one_of(plan.figures),
    answer_table=one_of(tables.answer_table_names(plan.config)),
    point=r"[^/]+",
    algorithm=r"[^/]+",
    seed=r"\d+",


onsuccess:
    hooks.on_success()


onerror:
    hooks.on_error()
