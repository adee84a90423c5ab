"""Download a pretrained network."""

from pathlib import Path

from weaksub.problems.vision.network import download


def main(weights: Path, name: str) -> None:
    download(name, weights)
