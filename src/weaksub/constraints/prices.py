"""The settings ``costs`` and ``budget``: their checks, and how an answer speaks of them."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from weaksub.arrays import Floats
from weaksub.constraints.budget import Budget
from weaksub.setting_names import setting


def check_both_given(costs: Any, budget: Any) -> None:
    """Raise a ValueError if only one of the two settings is given."""
    if costs is not None and budget is None:
        raise ValueError(f"{setting('costs')} is given, but there is no {setting('budget')}")
    if costs is None and budget is not None:
        raise ValueError(f"{setting('budget')} is {budget}, but nothing has {setting('costs')}")


def as_cost(value: Any, owner: str) -> float:
    """Return a cost as a number, or raise a ValueError that names the `owner` of the cost."""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if value is None or (is_number and math.isnan(value)):
        raise ValueError(f"{setting('costs')}: the cost of {owner} is missing; 0 makes it free")
    if not is_number or not 0 <= value < math.inf:
        shown = amount(value) if is_number else repr(value)
        raise ValueError(
            f"{setting('costs')}: {owner} costs {shown}, but a cost must be a finite number and "
            "not negative"
        )
    return float(value)


def check_affordable(costs: Floats, budget: float) -> None:
    """Raise a ValueError if the budget buys nothing at all."""
    if Budget(costs, budget).rank == 0:
        raise ValueError(
            f"{setting('budget')} is {amount(budget)}, but the lowest cost is {amount(costs.min())}"
        )


def amount(value: Any) -> str:
    """Return a cost or a budget as text, without the error of rounding its parts."""
    return f"{float(value):.10g}"


def spending(costs: Floats, budget: float, chosen: Sequence[int]) -> str:
    """Return what a set costs, as in "costing 42 of a budget of 50"."""
    total = math.fsum(costs[list(chosen)])
    return f"costing {amount(total)} of a budget of {amount(budget)}"
