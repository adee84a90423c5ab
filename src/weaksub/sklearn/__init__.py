"""The best columns of a table, and their cross-validation, behind scikit-learn's interface."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from weaksub.sklearn.selector import MatroidSelector

__all__ = ["MatroidSelector"]


def __getattr__(name: str) -> Any:
    """Each of a table's runs is cross-validated, and must not wait for scikit-learn."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return resolve_name(f"{__name__}.selector:{name}")
