"""From data to an instance: a module for each kind of problem."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from weaksub.problems.instance import Instance, Recipe

if TYPE_CHECKING:
    from weaksub.problems.base import Inputs, Problem

__all__ = ["Inputs", "Instance", "Problem", "Recipe"]

# In the paper's order, which is also the report's.
PROBLEMS = {
    "regression": "weaksub.problems.regression:Regression",
    "video": "weaksub.problems.video:Video",
    "splice": "weaksub.problems.splice:Splice",
    "image": "weaksub.problems.image:Image",
    "hard": "weaksub.problems.hard:Hard",
    "table": "weaksub.problems.table:Table",
}


def __getattr__(name: str) -> Any:
    """Every run reads an instance, and must not wait for pydantic."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return resolve_name(f"{__name__}.base:{name}")
