"""The Snakefile's first steps."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from snakemake.utils import update_config

from weaksub.pipeline.config.experiments import parse
from weaksub.pipeline.config.files import assemble
from weaksub.pipeline.config.values import nested_words
from weaksub.pipeline.planning.plan import Plan
from weaksub.problems.settings import ConfigError


@contextmanager
def short_errors() -> Iterator[None]:
    """A mistake in the config ends the run with one message and no traceback."""
    try:
        yield
    except ConfigError as error:
        sys.exit(f"Config error: {error}")


def make_plan(workflow: Any, overlay: dict[str, Any]) -> Plan:
    if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
        advice = "jobs run in Snakemake's own environment, which envs/environment.yaml describes"
        raise ConfigError("--sdm conda", f"leave it out: {advice}")
    update_config(overlay, nested_words(workflow.config_settings.config_args or ()))
    if workflow.config_settings.replace_workflow_config:
        return Plan(parse(overlay))
    return Plan(parse(assemble(overlay, workflow.overwrite_configfiles)))


def shell_prefix() -> str:
    """Defines `weaksub_job`. In a rule's own command, the interpreter's path would be tracked."""
    python = shlex.quote(sys.executable)
    # One thread: the order of BLAS's sums, and so the last digits, depend on the count.
    threads = " ".join(f"{name}_NUM_THREADS=1" for name in ("OMP", "OPENBLAS", "MKL"))
    command = f'{threads} {python} -P -m weaksub.pipeline.jobs "$@"'
    text = f"set -euo pipefail; weaksub_job() {{ {command}; }}; "
    return text.replace("{", "{{").replace("}", "}}")
