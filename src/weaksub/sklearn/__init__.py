"""The best columns of a table, and their cross-validation, behind scikit-learn's interface."""

from typing import TYPE_CHECKING

from weaksub.exports import on_demand

if TYPE_CHECKING:
    from weaksub.sklearn.selector import MatroidSelector

__all__ = ["MatroidSelector"]
__getattr__ = on_demand(__name__, MatroidSelector="selector")
