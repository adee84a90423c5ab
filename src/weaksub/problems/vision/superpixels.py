"""An exact number of SLIC superpixels."""

import numpy as np
from skimage.segmentation import slic
from skimage.util import regular_grid

from weaksub.arrays import Indices
from weaksub.objectives.classifier import Pixels
from weaksub.problems.readers.text import Note

COMPACTNESS_STEPS = 16  # each 1.25 times the last


def segment(image: Pixels, count: int, compactness: float, note: Note) -> Indices:
    """The superpixel of each pixel, from 0 to count - 1.

    SLIC rounds its request to a grid and then merges fragments, so the request is searched.
    If none gives the count, the search repeats with more compact superpixels.
    """
    grids = {str(regular_grid(image.shape[:2], n)): n for n in range(4 * count, count // 2, -1)}
    requests = sorted(grids.values(), key=lambda n: (abs(n - count), n))
    seen = set()
    for step in range(COMPACTNESS_STEPS):
        tried = compactness * 1.25**step
        for request in requests:
            segments = slic(image, n_segments=request, compactness=tried, start_label=0)
            seen.add(found := int(segments.max()) + 1)
            if found == count:
                if step:
                    note(f"{count} superpixels needed a compactness of {tried:.3g}")
                return np.asarray(segments, dtype=np.intp)
    nearest = sorted(sorted(seen, key=lambda n: abs(n - count))[:2])
    raise ValueError(
        f"superpixels: SLIC cannot cut this photo into exactly {count}; "
        f"there are {' or '.join(map(str, nearest))} at the nearest"
    )
