"""``problem: hard``: an engineered family on which greedy has no constant guarantee.

- ``problem.py`` has the class `Hard`: the settings, and how they become an instance.
- ``figure.py`` draws each algorithm's share of the optimum against the rank.
- ``resources.py`` estimates the memory and time that its jobs need.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
