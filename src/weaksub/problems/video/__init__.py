"""``problem: video``: a summary with one frame from each segment (section 3.2 of the paper).

- ``problem.py`` has the class `Video`: the settings, and how frames become an instance.
- ``candidates.py`` reduces each candidate frame to its features, contrast and thumbnail.
- ``reader.py`` opens a video file, and takes a frame from it at regular intervals.
- ``decoder.py`` decodes every frame for the reader, gives it a time, and keeps track of damage.
- ``display.py`` turns a decoded frame into the upright RGB picture that a player shows.
- ``figure.py`` draws the frames that each algorithm chose.
- ``claims.py`` has the paper's claims about this experiment.
- ``resources.py`` estimates the memory and time that its jobs need.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
