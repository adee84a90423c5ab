"""Lets the user's own Snakemake profile win over ours, which is profiles/default/config.yaml.

That file is a template, and calls `unless_chosen` for each of its settings. Snakemake fills it in
before it has parsed its own command line in full, so the command line is read again here.
"""

import argparse
import os
import re
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yte
from platformdirs import AppDirs

from weaksub.pipeline.bundle import DEFAULT_PROFILE

LOCAL_EXECUTORS = (None, "local")
# The number is the first major version of Snakemake for which the file is meant.
PROFILE_FILE = re.compile(r"(?:profile|config)(?:\.v(\d+)\+)?\.yaml")


def unless_chosen(setting: str, default: Any) -> Any:
    """Return `default`, or None if the user has chosen this setting. Snakemake skips a None."""
    chosen = _users_settings()
    if setting in chosen:
        return None
    # On one machine, `jobs` is another name for `cores`. On a cluster it counts submissions.
    if setting == "cores" and "jobs" in chosen and chosen.get("executor") in LOCAL_EXECUTORS:
        return None
    return default


@cache
def _users_settings() -> dict[str, Any]:
    """Return the settings in the user's profiles, and `jobs` and `executor` if given as flags."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", action="append", default=[])
    parser.add_argument("--jobs", "-j")
    parser.add_argument("--executor", "-e")
    flags, _ = parser.parse_known_args(sys.argv[1:])

    settings: dict[str, Any] = {}
    for profile in flags.profile or [os.environ.get("SNAKEMAKE_PROFILE")]:
        settings.update(_read_profile(profile))
    for name in "jobs", "executor":
        if value := getattr(flags, name):
            settings[name] = value
    return settings


def _read_profile(profile: str | None) -> dict[str, Any]:
    """Return the settings of the profile with this name or path. Ours counts as having none."""
    file = _find_profile(profile) if profile and profile != "none" else None
    # A copy of our profile would ask this very question, without end.
    if file is None or file.read_bytes() == (DEFAULT_PROFILE / "config.yaml").read_bytes():
        return {}
    settings = yte.process_yaml(file.read_text("utf-8"), require_use_yte=True)
    return {name: value for name, value in settings.items() if value is not None}


def _find_profile(profile: str) -> Path | None:
    """Return a profile's file, from the places that Snakemake's manual names for `--profile`."""
    folders = AppDirs("snakemake", "snakemake")
    major_version = int(version("snakemake").partition(".")[0])
    for parent in Path(), folders.user_config_path, folders.site_config_path:
        path = parent / profile
        if path.is_file():
            return path
        files_by_version = {}
        for file in path.glob("*.yaml"):
            if match := PROFILE_FILE.fullmatch(file.name):
                files_by_version[int(match[1] or 0)] = file
        if suitable := [first for first in files_by_version if first <= major_version]:
            return files_by_version[max(suitable)]
    return None
