"""What a choice is worth."""

from typing import TYPE_CHECKING

from weaksub.exports import on_demand

if TYPE_CHECKING:
    from weaksub.objectives.base import Objective, State
    from weaksub.objectives.facility_location import FacilityLocation
    from weaksub.objectives.least_squares import LeastSquares
    from weaksub.objectives.likelihood import Logistic, Multinomial, Poisson
    from weaksub.objectives.log_determinant import LogDeterminant
    from weaksub.objectives.region import Region
    from weaksub.objectives.set_function import SetFunction

__all__ = [
    "FacilityLocation",
    "LeastSquares",
    "LogDeterminant",
    "Logistic",
    "Multinomial",
    "Objective",
    "Poisson",
    "Region",
    "SetFunction",
    "State",
]
__getattr__ = on_demand(
    __name__,
    Objective="base",
    State="base",
    FacilityLocation="facility_location",
    LeastSquares="least_squares",
    Logistic="likelihood",
    Multinomial="likelihood",
    Poisson="likelihood",
    LogDeterminant="log_determinant",
    Region="region",
    SetFunction="set_function",
)
