"""Black-box interpretation (section 3.4 of the paper)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from weaksub.arrays import Floats, Indices, finite
from weaksub.objectives.set_function import BlackBox

Pixels = NDArray[np.uint8]

BATCH = 8  # on one core, larger batches fall out of the cache and are slower


class Classifier(BlackBox):
    """f(S) is the probability of `label` when only the superpixels S are shown.

    `predict` maps a batch of images to a row of probabilities each. It sees no set twice.
    """

    most = 1.0

    def __init__(
        self,
        predict: Callable[[Pixels], Floats],
        image: Pixels,
        segments: Indices,
        label: int,
        hidden: int,
    ) -> None:
        self.n = int(segments.max()) + 1
        self.predict, self.image, self.segments = predict, image, segments
        self.label, self.hidden = label, hidden
        self._known: dict[frozenset[int], float] = {}

    def _values(self, sets: list[frozenset[int]]) -> list[float]:
        new = [elements for elements in dict.fromkeys(sets) if elements not in self._known]
        for first in range(0, len(new), BATCH):
            batch = new[first : first + BATCH]
            rows = self.predict(np.stack([self._showing(elements) for elements in batch]))
            for elements, row in zip(batch, rows, strict=True):
                self._known[elements] = finite(row[self.label], elements, self)
        return [self._known[elements] for elements in sets]

    def _showing(self, elements: frozenset[int]) -> Pixels:
        shown = np.isin(self.segments, list(elements))
        return np.where(shown[..., None], self.image, np.uint8(self.hidden))
