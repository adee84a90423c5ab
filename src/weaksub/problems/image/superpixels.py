"""Cutting an image into an exact number of superpixels: connected regions of similar colour.

A cut is given as *segments*: an array of the image's height and width, which holds the number of
each pixel's superpixel. The numbers start at 0 and leave none out.

The cutting is done by scikit-image's SLIC (simple linear iterative clustering). SLIC takes a
*request* for a number of superpixels, but seldom returns that many: it rounds the request to a
regular grid of starting points, and later merges small fragments. Its *compactness* weighs nearness
in the image against likeness in colour, so a higher one gives squarer superpixels.
"""

import numpy as np
from skimage.color import rgb2lab
from skimage.segmentation import slic
from skimage.util import regular_grid

from weaksub.arrays import Floats, Indices, Mask
from weaksub.notes import Note
from weaksub.objectives.classifier import Pixels

# The user is warned of a superpixel that is more than this many times as large as the mean.
MAX_SIZE_OVER_MEAN = 6
# SLIC merges away fragments under a share of the mean size, by default half. A cut that should have
# many superpixels uses this share instead.
FINE_CUT_MIN_SIZE = 0.1


def segment(image: Pixels, count: int, compactness: float, note: Note) -> Indices:
    """Return the segments of a cut of an RGB image into exactly `count` superpixels.

    If no request makes SLIC return that many, a finer cut is merged down to `count`. If one
    superpixel is far larger than the mean, `note` is called with a warning for the user.
    """
    height, width = image.shape[:2]
    if count > height * width:
        raise ValueError(f"superpixels: the network sees fewer than {count} pixels")

    segments = _search_for_exact_cut(image, count, compactness)
    if segments is None:
        fine_segments = _cut_into_at_least(image, count, compactness)
        segments = _merge_down(fine_segments, image, count)

    largest_share = np.bincount(segments.ravel()).max() / segments.size
    if largest_share > MAX_SIZE_OVER_MEAN / count:
        note(
            f"one of the {count} superpixels covers {largest_share:.0%} of the photo; "
            "raise `compactness`"
        )
    return np.asarray(segments, dtype=np.intp)


def _search_for_exact_cut(image: Pixels, count: int, compactness: float) -> Indices | None:
    """Return a cut by SLIC that has exactly `count` superpixels, or None if none is found.

    Requests from half of `count` to four times `count` are tried, the nearest to `count` first.
    """
    # Requests that SLIC rounds to the same grid give the same cut, so only the smallest is kept.
    smallest_request_by_grid: dict[str, int] = {}
    for request in range(count // 2 + 1, 4 * count + 1):
        grid = str(regular_grid(image.shape[:2], request))  # As text, since slices are no keys.
        smallest_request_by_grid.setdefault(grid, request)

    # The sort is stable, so of two requests that are equally near, the smaller comes first.
    requests = sorted(smallest_request_by_grid.values(), key=lambda request: abs(request - count))
    for request in requests:
        segments = slic(image, n_segments=request, compactness=compactness, start_label=0)
        if segments.max() + 1 == count:
            return np.asarray(segments)
    return None


def _cut_into_at_least(image: Pixels, count: int, compactness: float) -> Indices:
    """Return a cut by SLIC into `count` or more superpixels, doubling the request as needed.

    The doubling also stops once the request exceeds the number of pixels.
    """
    request = 2 * count
    while True:
        segments = slic(
            image,
            n_segments=request,
            compactness=compactness,
            min_size_factor=FINE_CUT_MIN_SIZE,
            start_label=0,
        )
        if segments.max() + 1 >= count or request > segments.size:
            return np.asarray(segments)
        request *= 2


def _merge_down(segments: Indices, image: Pixels, count: int) -> Indices:
    """Return the cut that results from merging superpixels until only `count` remain.

    At each step the smallest superpixel joins one of its neighbours, by preference a small one of a
    similar colour.
    """
    sizes = np.bincount(segments.ravel()).astype(float)
    colour_sums = _colour_sums(segments, image)
    touches = _adjacency(segments)
    # For each original superpixel, the one of which it is now a part.
    merged_into = np.arange(len(sizes))

    for _ in range(len(sizes) - count):
        smallest = sizes.argmin()
        # It is about to vanish, so it stops being a neighbour of any superpixel, itself included.
        touches[:, smallest] = False
        neighbours = np.flatnonzero(touches[smallest])

        # A merge costs (1 + the distance between the two mean colours) × the merged size.
        neighbour_colours = colour_sums[neighbours] / sizes[neighbours, np.newaxis]
        smallest_colour = colour_sums[smallest] / sizes[smallest]
        colour_distances = np.linalg.norm(neighbour_colours - smallest_colour, axis=1)
        costs = (1 + colour_distances) * (sizes[neighbours] + sizes[smallest])
        absorber = neighbours[costs.argmin()]

        # The cheapest neighbour takes over the pixels and the neighbours of the smallest.
        sizes[absorber] += sizes[smallest]
        colour_sums[absorber] += colour_sums[smallest]
        touches[absorber] |= touches[smallest]
        touches[neighbours, absorber] = True
        merged_into[merged_into == smallest] = absorber
        sizes[smallest] = np.inf  # It can never be the smallest again.

    # Number the remaining superpixels from 0 to count - 1.
    _remaining, new_numbers = np.unique(merged_into, return_inverse=True)
    return new_numbers[segments]


def _colour_sums(segments: Indices, image: Pixels) -> Floats:
    """Return, in a row for each superpixel, the sum of its pixels' colours.

    The colours are in the CIELAB space, where distances approximate perceived differences.
    """
    superpixel_of_pixel = segments.ravel()
    channels = rgb2lab(image).reshape(-1, 3).T
    sums = [np.bincount(superpixel_of_pixel, weights=channel) for channel in channels]
    return np.column_stack(sums)


def _adjacency(segments: Indices) -> Mask:
    """Return the symmetric matrix that says whether two superpixels have pixels side by side."""
    count = segments.max() + 1
    touches = np.zeros((count, count), dtype=bool)
    touches[segments[1:], segments[:-1]] = True  # Each pixel and the one above it.
    touches[segments[:, 1:], segments[:, :-1]] = True  # Each pixel and the one to its left.
    return touches | touches.T
