"""``problem: image``: the superpixels that explain a network's label (section 3.4 of the paper).

- ``problem.py`` has the class `Image`: the settings, and how a photo becomes an instance.
- ``reader.py`` reads a photo as a viewer would show it.
- ``samples.py`` finds the sample photos of scikit-image and scikit-learn.
- ``superpixels.py`` cuts a photo into an exact number of superpixels.
- ``lime.py`` offers LIME as an algorithm to compare with.
- ``figure.py`` draws the superpixels that each algorithm chose.
- ``claims.py`` has the paper's claims about this experiment.
- ``resources.py`` estimates the memory and time that its jobs need.
"""

import lazy_loader

# The class is imported on first use, so that a job that needs only another module of this folder
# does not import pydantic.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
