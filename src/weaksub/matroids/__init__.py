"""Matroids, which say what sets may be chosen.

A matroid on the elements 0, ..., n - 1 calls some sets *independent*: these are the sets that may
be chosen. Use one of the classes here, or subclass `Matroid` to define another.
"""

import lazy_loader

# Each name is imported from its module on first use, so a short job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
