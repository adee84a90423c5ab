"""Turn a command line's settings into a config of one experiment, and into that config's YAML.

The config is checked by the pipeline's own parser. So a subcommand accepts just what a config
would, and the YAML that it saves describes the very experiment that it ran.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from weaksub.cli.arguments import UsageError
from weaksub.pipeline.config.experiments import Config
from weaksub.pipeline.config.parsing import parse
from weaksub.problems.settings import ConfigError
from weaksub.setting_names import flag_of

# How much of a file's name goes into the experiment's name, whose length is limited.
MAX_STEM_LENGTH = 60

HEADER = """\
# Run this with: weaksub run --configfile THIS_FILE
# To try several values of a key, add a line such as `sweep: {select: [2, 4, 8]}` to the experiment.
"""


def config_of(command: str, keys: dict[str, Any]) -> Config:
    """Return a checked config, whose one experiment has these keys, or raise a UsageError.

    The experiment is named after the file and the subcommand, as in "patients_columns". The
    second part keeps it apart from the pipeline's own names, such as "video" or "summary".
    """
    stem, _, _ = Path(keys["source"]).name.partition(".")
    plain_stem = re.sub(r"[^A-Za-z0-9]+", "_", stem).strip("_")[:MAX_STEM_LENGTH]
    name = f"{plain_stem or 'my'}_{command}"
    try:
        return parse({"run": [name], "experiments": {name: keys}})
    except ConfigError as error:
        raise UsageError(_in_terms_of_a_flag(error, f"experiments.{name}")) from None


def _in_terms_of_a_flag(error: ConfigError, experiment_path: str) -> str:
    """Return the error's message, naming the flag in place of the config's key.

    For example, "experiments.x.groups.blood" becomes "--groups blood".
    """
    path = error.path.removeprefix(experiment_path).removeprefix(".")
    if not path:
        return error.explanation
    key, _, inner_keys = path.partition(".")
    place = f"{flag_of(key)} {inner_keys}".rstrip()
    return f"{place}: {error.explanation.replace('this key', 'this flag')}"


def as_yaml(config: Config, destination: Path) -> str:
    """Return the text of a config file, to be saved at `destination`, that runs the experiment."""
    [(name, experiment)] = config.experiments.items()
    point = experiment.first  # Nothing is swept, so this is the only combination of settings.
    problem = point.problem

    # The problem's checked settings are saved, since the command line gave every number as text.
    keys = {"problem": experiment.kind, **problem.model_dump(mode="json", exclude_unset=True)}
    # A relative path in a config starts from the working folder. A config that is saved elsewhere
    # will probably be run from there, so it gets the full path of the user's file.
    is_saved_here = destination.absolute().parent.resolve() == Path.cwd().resolve()
    if problem.own_files() and not is_saved_here:
        keys["source"] = str(Path(keys["source"]).absolute())
    keys["algorithms"] = list(experiment.algorithms)
    seeds_as_given = config.top.experiments[name]["seeds"]  # Perhaps text, such as "10" or "1e2".
    keys["seeds"] = int(float(seeds_as_given))
    if point.options:
        keys["options"] = point.options

    # Snakemake merges this file into the working folder's config. `options: null` keeps that
    # config's options for the algorithms from applying to this experiment.
    content = {"run": [name], "options": None, "experiments": {name: keys}}
    return HEADER + yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
