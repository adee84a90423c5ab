"""The Snakefile's first steps."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config

from weaksub.pipeline.config.experiments import parse
from weaksub.pipeline.config.files import assemble, read_yaml
from weaksub.pipeline.config.values import nested_words
from weaksub.pipeline.planning.plan import Plan
from weaksub.pipeline.planning.report import Report
from weaksub.pipeline.planning.targets import Targets
from weaksub.problems.settings import ConfigError


@contextmanager
def short_errors() -> Iterator[None]:
    """A mistake in the config ends the run with one message and no traceback."""
    try:
        yield
    except ConfigError as error:
        sys.exit(f"Config error: {error}")


def make_targets(workflow: Any) -> Targets:
    if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
        advice = "jobs run in Snakemake's own environment, which envs/environment.yaml describes"
        raise ConfigError("--sdm conda", f"leave it out: {advice}")
    given = workflow.config_settings
    overlay: dict[str, Any] = {}
    for part in (  # Snakemake has merged these already, but takes some names for numbers
        *map(_read_overlay, workflow.overwrite_configfiles),
        given.config,
        nested_words(given.config_args or ()),
    ):
        update_config(overlay, part)
    raw = overlay if given.replace_workflow_config else assemble(overlay)
    reporting = _has_flag("--report", "--reporter") and not _has_flag("--report-after-run")
    return Targets(Plan(parse(raw, strict=False)), lambda: workflow.dag_settings.targets, reporting)


def _read_overlay(file: str) -> dict[str, Any]:
    data = read_yaml(Path(file))
    return load_configfile(file) if "__use_yte__" in data else data  # Snakemake's templates


def _has_flag(*flags: str) -> bool:
    """Snakemake does not tell a workflow that it is there to be reported on."""
    return any(word.partition("=")[0] in flags for word in sys.argv)


def offer_front_page(workflow: Any, report: Report, warn: Callable[[str], None]) -> None:
    """The config is all that the report's template is handed."""

    def front_page() -> str:
        for warning in report.warnings():
            warn(warning)
        return report.front_page()

    if _has_flag("--report", "--reporter"):
        workflow.config["front_page"] = _Later(front_page)


class _Later(dict[str, str]):
    """A function that passes for JSON, as a config's values must."""

    def __init__(self, function: Callable[[], str]) -> None:
        self.function = function

    def __call__(self) -> str:
        return self.function()


def shell_prefix() -> str:
    """Defines `weaksub_job`. In a rule's own command, the interpreter's path would be tracked."""
    python = shlex.quote(sys.executable)
    # One thread: the order of BLAS's sums, and so the last digits, depend on the count.
    threads = " ".join(f"{name}_NUM_THREADS=1" for name in ("OMP", "OPENBLAS", "MKL"))
    command = f'{threads} {python} -P -m weaksub.pipeline.jobs "$@"'
    text = f"set -euo pipefail; weaksub_job() {{ {command}; }}; "
    return text.replace("{", "{{").replace("}", "}}")
