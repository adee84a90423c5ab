"""LIME's most supportive superpixels, as a method to compare."""

from numpy.random import Generator

from weaksub.matroids.base import Matroid
from weaksub.objectives.classifier import BATCH, Classifier


def lime(
    objective: Classifier, matroid: Matroid, rng: Generator, start: list[int], samples: int = 1000
) -> list[int]:
    """The superpixels with the highest weights in LIME's linear model, highest first."""
    from lime.lime_image import LimeImageExplainer

    if samples < 2:
        raise ValueError(f"lime needs at least 2 samples, not {samples}")
    seed = int(rng.integers(2**31))
    explanation = LimeImageExplainer(random_state=seed).explain_instance(
        objective.image,
        objective.predict,
        labels=[objective.label],
        top_labels=None,
        hide_color=objective.hidden,
        num_samples=samples,
        batch_size=BATCH,
        segmentation_fn=lambda _: objective.segments,
        random_seed=seed,
    )
    weights = dict(explanation.local_exp[objective.label])
    return sorted(range(objective.n), key=lambda u: -weights[u])[: matroid.rank]
