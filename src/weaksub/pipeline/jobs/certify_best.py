"""Spend a few seconds of branch and bound on an instance, to bound its optimum from above.

The search has a *budget of work*: it stops after a fixed count of arithmetic operations, and not at
a time on the clock, so that every machine proves the same bound. If the budget runs out, the bound
still holds, but it may lie above the best set that the search met.
"""

import json
from dataclasses import asdict
from pathlib import Path

from weaksub.pipeline.answering import certify_instance
from weaksub.pipeline.blame import blame
from weaksub.pipeline.jobs.flags import Output
from weaksub.problems.instance import load, load_facts


def main(instance: Path, proof: Output) -> None:
    """Search the instance, and save the bound that was proven and the best set that was met.

    Parameters
    ----------
    instance
        The prepared instance.
    proof
        A JSON file with the bound, and the best set that the search met.
    """
    # If the problem is a user's plug-in, `blame` turns its failure into a message that names it.
    with blame(load_facts(instance).problem):
        prepared = load(instance)
        found = certify_instance(prepared)
    proof.write_text(json.dumps(asdict(found)))
