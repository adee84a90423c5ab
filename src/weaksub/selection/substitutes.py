"""For each chosen column, the best one to take in its place, and what that swap would lose."""

from typing import NamedTuple

import numpy as np

from weaksub.matroids.base import Constraint
from weaksub.selection.chosen_fit import ChosenFit
from weaksub.selection.effort import SEARCH_WORK

SWAPS_TRIED = 3  # Where swaps have estimates, so many of each member's likeliest are fitted.


class Substitute(NamedTuple):
    """An element that the limits allow in the place of a chosen one."""

    element: int
    loss: float
    """How much of a perfect fit the swap would lose, on the training rows."""


def find_substitutes(fit: ChosenFit, constraint: Constraint) -> dict[int, Substitute]:
    """Return the substitutes of the chosen elements, as far as the work allows exact values."""
    objective = fit.training.objective
    task = fit.training.task
    allowed = constraint.swaps(fit.chosen)
    allowed[np.isin(fit.chosen, [*task.required, *fit.fillers])] = False
    if not allowed.any() or not fit.is_exact:
        return {}

    substitutes = {}
    allowance = objective._allowance
    with allowance.of(task.effort * SEARCH_WORK):
        state = objective.at(fit.chosen)
        # Least squares values all the swaps at once. A likelihood needs a fit for each.
        estimates = state.swap_estimates(fit.chosen, allowed)
        all_values = state.swap_values(fit.chosen, allowed) if estimates is None else None
        for position in np.flatnonzero(allowed.any(axis=1)).tolist():
            newcomers = np.flatnonzero(allowed[position])
            if estimates is not None:
                newcomers = newcomers[np.argsort(-estimates[position, newcomers])[:SWAPS_TRIED]]
            cuts_before = allowance.cuts
            if all_values is not None:
                values = all_values[position, newcomers]
            elif not allowance.forbids():
                others = fit.chosen[:position] + fit.chosen[position + 1 :]
                rest = state.at(others) or objective.at(others)
                values = rest.value + rest.gains(newcomers)
            if allowance.cuts > cuts_before:
                break
            loss = fit.share_of_perfect_fit(float(state.value - values.max()))
            substitutes[fit.chosen[position]] = Substitute(int(newcomers[values.argmax()]), loss)
    return substitutes
