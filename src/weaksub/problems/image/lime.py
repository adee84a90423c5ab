"""LIME as an algorithm for the image problem, to compare the paper's algorithms with.

The image problem asks for the superpixels (regions of a photo) that make a classifier give a label.
LIME, for "local interpretable model-agnostic explanations", shows the classifier many copies of the
photo, each with random superpixels hidden. It then fits a linear model of the label's probability,
which has one coefficient for each superpixel.
"""

import io
from contextlib import redirect_stderr

from numpy.random import Generator

from weaksub.algorithms.base import algorithm
from weaksub.algorithms.solution import Solution
from weaksub.objectives.classifier import BATCH, Classifier

SEED_LIMIT = 2**31  # LIME takes a seed and not a generator. A seed under this fits in 32 bits.


@algorithm(label="LIME (not from the paper)")
def lime(S: Solution, rng: Generator, samples: int = 1000) -> Solution:
    """Return the superpixels with the largest coefficients in LIME's linear model, largest first.

    Parameters
    ----------
    S : Solution
        The empty solution of an image problem. Its objective holds the photo, the superpixels and
        the classifier, and ``S.room`` is the number of superpixels to choose.
    rng : Generator
        The source of LIME's seed.
    samples : int, default=1000
        How many copies of the photo LIME shows to the classifier. Each counts as a value query.
    """
    # This is the package `lime`, which is optional and slow to import.
    from lime.lime_image import LimeImageExplainer

    if samples < 2:
        raise ValueError(f"lime needs at least 2 samples, not {samples}")
    objective = S.objective
    assert isinstance(objective, Classifier)
    # LIME calls the classifier directly, so its queries have to be counted here.
    S.tally.values += samples

    seed = int(rng.integers(SEED_LIMIT))
    with redirect_stderr(io.StringIO()):  # LIME draws a progress bar, and has no switch for it.
        explanation = LimeImageExplainer(random_state=seed).explain_instance(
            objective.image,
            objective.predict,
            labels=[objective.label],
            top_labels=None,
            hide_color=objective.hidden,
            num_samples=samples,
            batch_size=BATCH,
            segmentation_fn=lambda _image: (
                objective.segments
            ),  # The superpixels of all the algorithms.
            random_seed=seed,
        )

    coefficients = dict(explanation.local_exp[objective.label])
    ranking = sorted(range(objective.n), key=lambda superpixel: -coefficients[superpixel])
    return S.at(ranking[: S.room])
