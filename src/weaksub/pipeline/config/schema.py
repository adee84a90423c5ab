"""The keys that are not a problem's own."""

from collections import Counter
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from weaksub.problems.settings import Location, Settings, Text, Whole, as_list, as_number

MAX_JOBS = 100_000


def _seeds(value: Any) -> Any:
    if isinstance(value, list):
        return value
    count = as_number(value)
    if not isinstance(count, int) or not 1 <= count <= MAX_JOBS:
        raise ValueError(f"expected a list, or a count from 1 to {MAX_JOBS:,}, not {value!r}")
    return list(range(count))


def _names(value: Any) -> Any:
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def _distinct(values: list[Any]) -> list[Any]:
    if not values:
        raise ValueError("the list is empty")
    [(commonest, times)] = Counter(values).most_common(1)
    if times > 1:
        raise ValueError(f"{commonest!r} is listed twice")
    return values


Seeds = Annotated[
    list[Annotated[Whole, Field(ge=0)]], BeforeValidator(_seeds), AfterValidator(_distinct)
]
NameList = Annotated[list[Text], BeforeValidator(_names), AfterValidator(_distinct)]
Options = dict[str, dict[str, Any]]


class Theory(Settings):
    instances: Whole = Field(20, ge=1, le=10_000)
    elements: Whole = Field(8, ge=4, le=16)


class Top(Settings):
    seeds: Seeds = Field(default=list(range(10)))
    algorithms: NameList = Field(default=["rrg", "greedy", "random", "local_search"])
    options: Options = Field(default={})
    name: Text | None = None
    run: NameList | None = None
    mirror: Location | None = None
    download: bool = True
    when_unreachable: Literal["stand_in", "fail"] = "stand_in"
    theory: dict[str, Any] = Field(default={})
    experiments: dict[Text, dict[Any, Any]] = Field(default={})


class Design(Settings):
    """How an experiment is run. Its other keys are its problem's settings."""

    problem: Text
    seeds: Seeds | None = None
    algorithms: NameList | None = None
    also: Annotated[list[Text], BeforeValidator(_names)] = Field(default=[])
    options: Options = Field(default={})
    instances: Annotated[list[Text], BeforeValidator(_names)] | None = None
    sweep: dict[str, Annotated[list[Any], BeforeValidator(as_list), Field(min_length=1)]] = Field(
        default={}
    )
