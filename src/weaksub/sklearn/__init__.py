"""Feature selection behind scikit-learn's interface. The work is done in `weaksub.selection`."""

import lazy_loader

# scikit-learn is slow to import, so an estimator's module is loaded only when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
