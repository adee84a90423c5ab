"""Download a pretrained network into one file, so that later jobs need no network access."""

from weaksub.pipeline.jobs.flags import Output
from weaksub.problems.network import download


def main(model: str, weights: Output) -> None:
    """Write the model's weights, unless those at hand are known to be the right ones.

    Parameters
    ----------
    model
        A name that timm knows, or hf-hub:NAME, or local-dir:FOLDER.
    weights
        The network's weights and settings.
    """
    # The weights behind one of timm's own names never change. Those at "source:place" may.
    may_have_changed = ":" in model
    if may_have_changed or not weights.exists():
        download(model, weights)
