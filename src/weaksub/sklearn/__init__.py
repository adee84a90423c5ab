"""The library behind scikit-learn's interface."""

from weaksub.sklearn.selector import MatroidSelector

__all__ = ["MatroidSelector"]
