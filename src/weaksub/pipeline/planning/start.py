"""The Snakefile's first step: assemble the config of this run, and check it."""

import signal
import sys
from threading import current_thread, main_thread
from typing import Any

import yte
from snakemake.utils import update_config

from weaksub.pipeline import hidden_urls
from weaksub.pipeline.bundle import NO_WINDOWS
from weaksub.pipeline.config.command_line import reread_entries
from weaksub.pipeline.config.files import base_config, merge, over_defaults, read_yaml
from weaksub.pipeline.config.parsing import parse
from weaksub.pipeline.planning.host import CommandLineConfig, Host
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.targets import Targets
from weaksub.problems.settings import ConfigError
from weaksub.secrets import without_secrets

SECRET_ON_COMMAND_LINE = (
    "The command line holds a password or a token. Your shell's history keeps it, other users of "
    "this machine can see it, and Snakemake may log it. Put it in ~/.netrc, or in a config file."
)


def read_targets(host: Host) -> Targets:
    """Return the targets of this run's config, or raise a ConfigError."""
    if sys.platform == "win32":
        raise ConfigError("", NO_WINDOWS)
    _hide_secrets_on_command_line(host)
    if host.has_flag("--dry-run", "--dryrun", "-n") and current_thread() is main_thread():
        # If a reader such as `head` has seen enough, end quietly, as other commands do.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)

    added_experiments: list[str] = []
    given = host.command_line_config()
    if host.handed_config is not None:
        raw = over_defaults(host.handed_config)
    elif given.replaces:
        raw = _read(given)
    else:
        base = base_config()
        raw = merge(base, _read(given))
        added_experiments = _experiments_added(base, raw)
    try:
        raw = hidden_urls.hide_in_config(raw)
    except ValueError as error:
        raise ConfigError("", str(error)) from None

    return Targets(
        Plan(parse(raw, strict=False), host.root),
        get_requested=host.requested_targets,
        reporting=host.makes_report and not host.has_flag("--report-after-run"),
        needs_packages_here=not host.uses_conda,
        added_experiments=added_experiments,
    )


def _read(given: CommandLineConfig) -> dict[str, Any]:
    """Return what `--configfile` and then `--config` set.

    Snakemake has merged these already, but it takes some names for numbers. So they are read again.
    """
    overlay: dict[str, Any] = {}
    for file in given.files:
        keys = read_yaml(file)
        if "__use_yte__" in keys:  # It is a template, which is filled in as Snakemake would.
            keys = yte.process_yaml(file.read_text("utf-8"), require_use_yte=True)
        update_config(overlay, keys)
    update_config(overlay, given.values)
    update_config(overlay, reread_entries(given.entries))
    return overlay


def _experiments_added(base: dict[str, Any], merged: dict[str, Any]) -> list[str]:
    """Return the experiments that the command line's config has added to those of the base."""
    before = base.get("experiments")
    after = merged.get("experiments")
    if not (isinstance(before, dict) and isinstance(after, dict)):  # The check will say so.
        return []
    return [str(name) for name in after if name not in before]


def _hide_secrets_on_command_line(host: Host) -> None:
    """Warn of a secret among Snakemake's arguments, and hide it before Snakemake logs them."""
    hidden = [without_secrets(word) for word in sys.argv]
    if hidden != sys.argv:
        sys.argv[:] = hidden
        host.logger.warning(SECRET_ON_COMMAND_LINE)
