"""Run one algorithm, with one seed, on one instance."""

from pathlib import Path
from typing import Any

from weaksub.pipeline.blame import blame
from weaksub.pipeline.finished_runs import save_left_out
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.jobs.runs import Solver, run_once
from weaksub.problems.instance import load, load_facts


def main(
    experiment: str,
    instance: Path,
    algorithm: str,
    seed: int,
    reference: str,
    options: dict[str, Any],
    stream: str,
    tie_queries: int,
    steps: Output,
    details: Output,
) -> None:
    """Write the steps of the run, and what describes it as a whole.

    Parameters
    ----------
    experiment
        The experiment's name, for the table.
    instance
        The prepared instance.
    algorithm
        The algorithm's name in the tables.
    seed
        The seed of its random numbers.
    reference
        What finds its code: a built-in name, or module:function.
    options
        Its options.
    stream
        Text that gives this instance its own random numbers, or empty text.
    tie_queries
        About how many gains to spend on the other paths that greedy could take through its ties.
        They are followed here, because a black-box objective remembers the values of this run.
    steps
        A table with the element and the value of each step.
    details
        A JSON file with the run's queries, its bound, and greedy's paths.
    """
    facts = load_facts(instance)
    with blame(reference, facts.problem):
        prepared = load(instance)
        choose = Solver(reference, seed, options, stream, prepared.required)
        if not choose.suits(prepared):
            save_left_out(steps, details)
            return
        run = run_once(algorithm, seed, choose, prepared, tie_queries)
    run.save(experiment, facts.dataset, steps, details)
