"""``problem: graph``: the vertices that cover or influence the most others.

- ``problem.py`` has the class `Graph`: the settings, and how a graph becomes an instance.
- ``lines.py`` splits a text file into pairs of fields.
- ``reader.py`` makes a graph, with its groups and costs, of such pairs.
- ``cascades.py`` simulates the independent cascade.
- ``answer.py`` reports the best vertices.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
