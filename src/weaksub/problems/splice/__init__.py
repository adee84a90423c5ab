"""``problem: splice``: the nucleotides that mark true splice sites (section 3.3 of the paper).

- ``problem.py`` has the class `Splice`: the settings, and how sequences become an instance.
- ``reader.py`` reads files of sequences.
- ``claims.py`` has the paper's claims about this experiment.
- ``resources.py`` estimates the memory and time that its jobs need.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
