"""Version 1's address of these names, which `weaksub.problems` offers."""

from weaksub.problems.instance import Instance, Recipe, load

__all__ = ["Instance", "Recipe", "load"]
