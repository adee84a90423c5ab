"""Give a verdict on each claim about an experiment: for each instance, and then across them."""

from pathlib import Path

from weaksub.csv_files import CLAIM_COLUMNS, write_rows
from weaksub.pipeline.blame import blame
from weaksub.pipeline.claims.cases import read_cases
from weaksub.pipeline.claims.verdicts import Sampling, judge
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.references import resolve
from weaksub.problems.claims import Claims


def main(
    experiment: str,
    declared_claims: str | None,
    trace: Path,
    summary: Path,
    ties: Path,
    swept_columns: list[str],
    instance_columns: list[str],
    randomized: list[str],
    shared_seeds: bool,
    claims: Output,
) -> None:
    """Write the verdicts, with the estimate and the interval behind each.

    Parameters
    ----------
    experiment
        The experiment's name, for the table.
    declared_claims
        The module:name of the Claims to judge. Without any, the table has only its header.
    trace, summary, ties
        The experiment's tables of these names.
    swept_columns
        The settings that are swept.
    instance_columns, randomized, shared_seeds
        Where chance enters the runs, as `Sampling` describes it.
    claims
        A row for each claim and each setting.
    """
    rows = []
    if declared_claims:
        cases = read_cases(trace, summary, ties, swept_columns)
        sampling = Sampling(instance_columns, randomized, shared_seeds)
        with blame(declared_claims):
            rows = list(judge(_load_claims(declared_claims), experiment, cases, sampling))
    write_rows(claims, rows, CLAIM_COLUMNS)


def _load_claims(reference: str) -> Claims:
    claims = resolve(reference)
    if not isinstance(claims, Claims):
        raise ValueError("it is no weaksub.problems.claims.Claims")
    return claims
