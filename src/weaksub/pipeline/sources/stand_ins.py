"""Make stand-ins: made-up data that replaces a public data set which cannot be fetched.

A stand-in has the format of the real files, so the whole pipeline can run without a network. Its
results say nothing about the paper's claims. Each is made from a fixed seed, and from sample photos
that are installed with scikit-image and scikit-learn.
"""

import shutil
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]  # An image, with the axes row, column and colour.
Sequences = NDArray[np.uint8]  # One DNA sequence in each row, as the ASCII codes of its letters.


class StandIn(NamedTuple):
    """The replacement for one public data set."""

    description: str
    """A few words that tell the user what the data is."""
    make: Callable[[Path], list[Path]]
    """Writes the files into a folder, and returns their paths."""


# MEMset holds DNA sequences of two kinds of splice site, donors and acceptors. For each kind it
# has true sites, and decoys, which are no sites. A consensus gives the likeliest letter at each
# position of a true site.
LETTERS = "acgt"
DONOR_CONSENSUS = "cagaagt"
ACCEPTOR_CONSENSUS = "ttttttttttttttttacgtt"
CONSENSUS_PROBABILITY_RANGE = (0.35, 0.8)  # Of the likeliest letter, drawn for each position.
DECOY_LABEL = 0


class _SequenceClass(NamedTuple):
    """The true sites, or the decoys, of one kind of splice site."""

    training_file: str
    test_file: str
    """The true sites and the decoys of one kind share this file."""
    label: int
    """The number above each sequence in the files: 5 for a donor, 3 for an acceptor, or 0."""
    training_count: int
    """The number of sequences in the real training file."""
    consensus: str
    """For decoys, only its length matters."""


SEQUENCE_CLASSES = (
    _SequenceClass("train5_hs", "testfile5_hs", 5, 8_415, DONOR_CONSENSUS),
    _SequenceClass("train0_5_hs", "testfile5_hs", DECOY_LABEL, 179_438, DONOR_CONSENSUS),
    _SequenceClass("train3_hs", "testfile3_hs", 3, 8_465, ACCEPTOR_CONSENSUS),
    _SequenceClass("train0_3_hs", "testfile3_hs", DECOY_LABEL, 180_957, ACCEPTOR_CONSENSUS),
)

# The video is a series of shots. In each, a window pans in a straight line over one photo.
VIDEO_SECONDS = 450
FRAMES_PER_SECOND = 2
FRAME_WIDTH = 192
FRAME_HEIGHT = 108
SHOT_SECONDS_RANGE = (5, 20)  # The upper end is excluded.
WINDOW_WIDTH_RANGE = (0.35, 0.8)  # As a fraction of the photo's width.
PHOTOS_BY_PACKAGE = {
    "skimage.data": (
        "astronaut.png",
        "chelsea.png",
        "coffee.png",
        "rocket.jpg",
        "hubble_deep_field.jpg",
        "motorcycle_left.png",
        "ihc.png",
        "retina.jpg",
    ),
    "sklearn.datasets.images": ("china.jpg", "flower.jpg"),
}


def _make_splice_sites(folder: Path) -> list[Path]:
    """Write random DNA sequences under the names of MEMset's six files, and return their paths."""
    rng = np.random.default_rng(0)
    contents: dict[str, bytes] = {}
    for sequence_class in SEQUENCE_CLASSES:
        training, test = _draw_sequences(sequence_class, rng)
        contents[sequence_class.training_file] = _as_fasta(training, sequence_class.label)
        contents.setdefault(sequence_class.test_file, b"")
        contents[sequence_class.test_file] += _as_fasta(test, sequence_class.label)
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in contents]


def _draw_sequences(
    sequence_class: _SequenceClass, rng: np.random.Generator
) -> tuple[Sequences, Sequences]:
    """Return a class's training sequences, and half as many test sequences, as in MEMset.

    The positions are independent. In a true site each favours its letter of the consensus, and the
    other three letters are equally likely. In a decoy, all four are.
    """
    letter_codes = list(LETTERS.encode())
    training_count = sequence_class.training_count
    training_columns = []
    test_columns = []
    for likeliest in sequence_class.consensus:
        if sequence_class.label == DECOY_LABEL:
            probability = 1 / len(LETTERS)
        else:
            probability = rng.uniform(*CONSENSUS_PROBABILITY_RANGE)
        probabilities = [(1 - probability) / 3] * len(LETTERS)
        probabilities[LETTERS.index(likeliest)] = probability

        training_letters = rng.choice(letter_codes, training_count, p=probabilities)
        training_columns.append(training_letters.astype(np.uint8))
        # The test letters come from a separate stream, so they do not affect the training letters.
        [test_rng] = rng.spawn(1)
        test_letters = test_rng.choice(letter_codes, training_count // 2, p=probabilities)
        test_columns.append(test_letters.astype(np.uint8))
    return np.column_stack(training_columns), np.column_stack(test_columns)


def _as_fasta(sequences: Sequences, label: int) -> bytes:
    """Return the sequences in MEMset's format: each on one line, under a line such as "> 5"."""
    return b"".join(b"> %d\n%s\n" % (label, sequence.tobytes()) for sequence in sequences)


def _make_video(folder: Path) -> list[Path]:
    """Write a video of pans over randomly chosen photos, and return a list with its path."""
    rng = np.random.default_rng(0)
    photos = _load_photos()
    path = folder / "pans_and_cuts.avi"
    codec = cv2.VideoWriter.fourcc(*"MJPG")
    writer = cv2.VideoWriter(str(path), codec, FRAMES_PER_SECOND, (FRAME_WIDTH, FRAME_HEIGHT))
    frames_left = VIDEO_SECONDS * FRAMES_PER_SECOND
    while frames_left > 0:
        photo = photos[rng.integers(len(photos))]
        for frame in _pan_over(photo, frames_left, rng):
            writer.write(frame)
            frames_left -= 1
    writer.release()
    return [path]


def _load_photos() -> list[Pixels]:
    """Return the sample photos, with their colours in OpenCV's order (blue, green, red)."""
    photos = []
    for package, names in PHOTOS_BY_PACKAGE.items():
        for name in names:
            encoded = np.frombuffer((files(package) / name).read_bytes(), np.uint8)
            photos.append(np.asarray(cv2.imdecode(encoded, cv2.IMREAD_COLOR)))
    return photos


def _pan_over(photo: Pixels, max_frames: int, rng: np.random.Generator) -> Iterator[Pixels]:
    """Yield the frames of one shot, in which a window moves between two random places."""
    photo_height, photo_width = photo.shape[:2]
    window_width = int(photo_width * rng.uniform(*WINDOW_WIDTH_RANGE))
    window_height = window_width * FRAME_HEIGHT // FRAME_WIDTH

    # A place is the (top, left) corner of the window, which must stay inside the photo.
    farthest_corner = np.array([photo_height - window_height, photo_width - window_width])
    first_corner, last_corner = rng.uniform(size=(2, 2)) * farthest_corner

    seconds = int(rng.integers(*SHOT_SECONDS_RANGE))
    frame_count = min(max_frames, seconds * FRAMES_PER_SECOND)
    for top, left in np.linspace(first_corner, last_corner, frame_count).astype(int):
        window = photo[top : top + window_height, left : left + window_width]
        frame = cv2.resize(window, (FRAME_WIDTH, FRAME_HEIGHT), interpolation=cv2.INTER_AREA)
        yield np.asarray(frame)


def _make_photo(folder: Path) -> list[Path]:
    """Copy scikit-image's photo of a cat into `folder`, and return a list with its path."""
    path = folder / "cat.png"
    shutil.copyfile(str(files("skimage.data") / "chelsea.png"), path)
    return [path]


def _make_graph(folder: Path) -> list[Path]:
    """Write a random graph of about the e-mail graph's size, and its groups, and return the paths.

    Some people write far more than others, and mostly within their own group.
    """
    people, group_count, messages, own_group_factor = 1005, 42, 25_000, 20
    rng = np.random.default_rng(0)
    groups = rng.permutation(people) % group_count
    activity = rng.lognormal(size=people)
    rates = np.outer(activity, activity) * np.where(groups[:, None] == groups, own_group_factor, 1)
    edges = np.argwhere(rng.poisson(rates * messages / rates.sum()) > 0)
    paths = [folder / "random-graph.txt", folder / "random-graph-groups.txt"]
    np.savetxt(paths[0], edges, fmt="%d")
    np.savetxt(paths[1], np.column_stack((np.arange(people), groups)), fmt="%d")
    return paths


# The keys are those of `catalog.SOURCES`.
STAND_INS = {
    "memset": StandIn("simulated sequences", _make_splice_sites),
    "big_buck_bunny": StandIn("pans over sample photos", _make_video),
    "dogs": StandIn("scikit-image's cat", _make_photo),
    "email_eu_core": StandIn("a random graph with groups", _make_graph),
}
