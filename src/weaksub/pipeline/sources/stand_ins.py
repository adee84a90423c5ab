"""Made-up inputs in the formats of the real ones, for a machine that cannot reach them."""

import shutil
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import cv2
import numpy as np

# The likeliest letter of a true site at each position. Decoys are uniform.
DONOR, ACCEPTOR = "cagaagt", "ttttttttttttttttacgtt"
CONSENSUS_SHARE = (0.35, 0.8)

PHOTOS = {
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
SECONDS, RATE, SIZE = 450, 2, (192, 108)


def _splice_sites(folder: Path) -> list[Path]:
    """Half as many sequences again go into the test files, as in MEMset."""
    rng, texts = np.random.default_rng(0), {}
    for name, test, header, count, consensus in (
        ("train5_hs", "testfile5_hs", 5, 8_415, DONOR),
        ("train0_5_hs", "testfile5_hs", 0, 179_438, DONOR),
        ("train3_hs", "testfile3_hs", 3, 8_465, ACCEPTOR),
        ("train0_3_hs", "testfile3_hs", 0, 180_957, ACCEPTOR),
    ):
        columns = []
        for likeliest in consensus:
            share = rng.uniform(*CONSENSUS_SHARE) if header else 0.25
            frequencies = [share if letter == likeliest else (1 - share) / 3 for letter in "acgt"]
            drawn = rng.choice(list(b"acgt"), count, p=frequencies)
            held_out = rng.spawn(1)[0].choice(list(b"acgt"), count // 2, p=frequencies)
            columns.append(np.r_[drawn, held_out].astype(np.uint8))
        records = [b"> %d\n%s\n" % (header, row.tobytes()) for row in np.column_stack(columns)]
        texts[name] = b"".join(records[:count])
        texts[test] = texts.get(test, b"") + b"".join(records[count:])
    for name, text in texts.items():
        (folder / name).write_bytes(text)
    return [folder / name for name in texts]


def _pans_and_cuts(folder: Path) -> list[Path]:
    rng = np.random.default_rng(0)
    encoded = [(files(where) / name).read_bytes() for where in PHOTOS for name in PHOTOS[where]]
    photos = [
        np.asarray(cv2.imdecode(np.frombuffer(e, np.uint8), cv2.IMREAD_COLOR)) for e in encoded
    ]
    path = folder / "pans_and_cuts.avi"
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"MJPG"), RATE, SIZE)
    left = SECONDS * RATE
    while left:
        photo = photos[rng.integers(len(photos))]
        width = int(photo.shape[1] * rng.uniform(0.35, 0.8))
        window = np.array([width * SIZE[1] // SIZE[0], width])
        start, end = rng.uniform(size=(2, 2)) * (photo.shape[:2] - window)
        frames = min(left, int(rng.integers(5, 20)) * RATE)
        for y, x in np.linspace(start, end, frames).astype(int):
            view = photo[y : y + window[0], x : x + window[1]]
            writer.write(cv2.resize(view, SIZE, interpolation=cv2.INTER_AREA))
        left -= frames
    writer.release()
    return [path]


def _cat(folder: Path) -> list[Path]:
    return [Path(shutil.copyfile(str(files("skimage.data") / "chelsea.png"), folder / "cat.png"))]


STAND_INS: dict[str, tuple[str, Callable[[Path], list[Path]]]] = {
    "memset": ("simulated sequences", _splice_sites),
    "big_buck_bunny": ("pans over sample photos", _pans_and_cuts),
    "dogs": ("scikit-image's cat", _cat),
}
