"""Cross-validate one run: repeat its algorithm in each fold, and score it on the held-out data."""

import json
from pathlib import Path
from typing import Any

from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.jobs.runs import Solver, validate
from weaksub.problems.answers import HeldOut
from weaksub.problems.instance import load


def main(
    instance: Path,
    seed: int,
    reference: str,
    options: dict[str, Any],
    stream: str,
    cross_validation: str,
    held_out: Output,
) -> None:
    """Hand the run's algorithm to the problem's own cross-validation, and save the outcome.

    Parameters
    ----------
    instance, seed, reference, options, stream
        The run, as for the job `run_algorithm`.
    cross_validation
        The module:function that the problem declares for this.
    held_out
        A JSON file with each fold's set and the held-out measures.
    """
    with blame(reference, cross_validation):
        prepared = load(instance)
        choose = Solver(reference, seed, options, stream, prepared.required)
        outcome = HeldOut(sets=[], measures={})
        if choose.suits(prepared):
            outcome = validate(cross_validation, choose, prepared)
    held_out.write_text(json.dumps(vars(outcome)))
