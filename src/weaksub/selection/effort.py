"""How much work each stage may do for a table, so that an answer always comes.

The unit is the operation of an `Allowance`. At an *effort* of 1, all the stages together take about
a minute for the hardest table of a million cells. A larger table is allowed more.
"""

from weaksub.objectives.base import Objective
from weaksub.setting_names import setting

STANDARD_CELLS = 1_000_000

SEARCH_WORK = 2.5e10  # For each search: that on all the rows, and that in each fold.
FIT_WORK = 4e9  # For each fit whose coefficients or score are reported.
TUNING_WORK = 1e11  # For all the tuning together.
CURVE_WORK = 3e10  # For the curves of fit against size.
MAX_FOLD_PREDICTIONS = 200_000  # A fold trains on at most so many rows times classes.


def scale_of(effort: float | None, cell_count: int) -> float:
    """Return the factor on all the amounts above. With no `effort` there are no limits."""
    if effort is None:
        return float("inf")
    return effort * max(cell_count / STANDARD_CELLS, 1)


def limited(objective: Objective, work: float) -> Objective:
    """Return the objective, with this much more work allowed. An instance's recipe calls this."""
    objective._allowance.limit = objective._allowance.spent + work
    return objective


def cut_short(what: str) -> str:
    """Return a remark that says what was cut short, and how to go further."""
    return f"{what}; a higher {setting('effort')} goes further"


def search_was_cut() -> str:
    """Return the remark for a search that reached its limit."""
    return (
        cut_short("The search reached its limit of work, so its set and gains may be rough") + "."
    )
