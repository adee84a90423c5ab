"""Version 1's address of the types in `weaksub.problems.settings`."""

from weaksub.problems.settings import Location, Real, Settings, Text, Texts, Whole

__all__ = ["Location", "Real", "Settings", "Text", "Texts", "Whole"]
