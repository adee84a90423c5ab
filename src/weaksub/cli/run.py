"""`weaksub run`: start Snakemake on the packaged workflow, in the current folder."""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import NoReturn

from weaksub.pipeline.bundle import DEFAULT_PROFILE, NO_WINDOWS, SNAKEFILE
from weaksub.pipeline.config.files import read_yaml
from weaksub.secrets import without_secrets

HELP = """\
usage: weaksub run [TARGET ...] [Snakemake's options]

Run the experiments of config/config.yaml in the current folder. If there is no such file, run the
paper's experiments.

  TARGET                   Make only this: an experiment's name, theory, summary, claims or a file.
  --cores N                Run this many jobs at once. By default all cores are used.
  --configfile FILE ...    Lay these YAML files over the config.
  --config KEY=VALUE ...   Change single settings. Put any targets before this flag.
  --dry-run                List the jobs, and run none of them.
  --report FILE            Gather the results that exist into one page.
  --logger-weaksub-full    Show Snakemake's full log.

`snakemake --help` lists its other options."""


def run(arguments: list[str]) -> NoReturn:
    """Replace this process by Snakemake, which gets the `arguments` as they are."""
    if "-h" in arguments or "--help" in arguments:
        print(HELP)
        sys.exit()
    if sys.platform == "win32":
        sys.exit(NO_WINDOWS)
    try:
        _check_config_arguments(arguments)
    except (OSError, ValueError) as error:
        sys.exit(f"Config error: {without_secrets(str(error))}")

    has_other_folder = any(word.startswith(("-d", "--dir")) for word in arguments)
    if not has_other_folder and not _can_write_here():
        sys.exit(
            f"weaksub run: {Path.cwd()} is read-only; run in another folder, or use --directory"
        )

    # -P keeps a user's file, such as random.py, from hiding a module of the same name. Snakemake
    # finds our default profile beside the Snakefile. The user's options come last, and so win.
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", SNAKEFILE]
    os.execv(sys.executable, [*command, *_profile_arguments(arguments), *arguments])


def _can_write_here() -> bool:
    """Return whether a file can be made in the current folder. Permissions alone do not tell."""
    try:
        with tempfile.TemporaryFile(dir="."):
            return True
    except OSError:
        return False


def _profile_arguments(arguments: list[str]) -> list[str]:
    """Return flags that keep our default settings under a `profiles/default` of the user's.

    Snakemake reads such a folder in place of ours. Named as a plain profile, ours still supplies
    what the user's leaves open, such as the logger.
    """
    users_default = Path("profiles/default")
    if not users_default.exists() or users_default.resolve() == DEFAULT_PROFILE:
        return []
    flags = ["--profile", str(DEFAULT_PROFILE)]
    # The flag would hide a profile that the user has set in the environment.
    has_profile_flag = any(word.partition("=")[0] == "--profile" for word in arguments)
    if has_profile_flag:
        return [] if "none" in arguments else flags
    if os.environ.get("SNAKEMAKE_PROFILE", "none") != "none":
        flags += ["--profile", os.environ["SNAKEMAKE_PROFILE"]]
    return flags


def _check_config_arguments(arguments: list[str]) -> None:
    """Raise a short error if `--config` or `--configfile` is something Snakemake cannot read.

    Snakemake reads these before it reads the workflow, and meets a mistake with a traceback.
    """
    parser = argparse.ArgumentParser("weaksub run", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", type=Path, default=[])
    parser.add_argument("--config", "-C", nargs="*", default=[])
    given, _ = parser.parse_known_args(arguments)

    for entry in given.config:
        if not re.match(r"[\w-]+=", entry):
            example = "'experiments={video: {segment: 50}}'"
            raise ValueError(f"--config {entry}: write as in {example}, and put targets first")

    for path in given.configfile:
        read_yaml(path)
        try:
            path.read_text("utf-8")  # We read other encodings too, but Snakemake does not.
        except UnicodeDecodeError:
            raise ValueError(f"{path}: save it as UTF-8") from None
