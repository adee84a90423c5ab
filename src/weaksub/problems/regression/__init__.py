"""``problem: regression``: sparse linear regression on synthetic data (section 3.1 of the paper).

- ``problem.py`` has the class `Regression`: the settings, and how the data are drawn.
- ``claims.py`` has the paper's claims about this experiment.
- ``resources.py`` estimates the memory and time that its jobs need.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
