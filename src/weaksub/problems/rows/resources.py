"""What the jobs of a choice of rows ask of a cluster."""

from weaksub.problems.resources import Resources, input_megabytes
from weaksub.problems.rows.problem import Rows

MAX_MEGABYTES = 8000  # The readers refuse a table that would need more.
SIZE_UNDER_A_BUDGET = 100  # This stands for a number of rows that is not known yet.


def estimate(problem: Rows) -> Resources:
    """Return resources that grow with the size of the file, and with the number of chosen rows."""
    # A compressed file can hold many times its size. The runs see at most 25,000 of its rows.
    size = input_megabytes(problem)
    return Resources(
        megabytes=min(2000 + 100 * size, MAX_MEGABYTES),
        prepare_minutes=10 + size / 5,
        run_minutes=2 + min(size, 5) * (1 + (problem.select or SIZE_UNDER_A_BUDGET) / 5),
    )
