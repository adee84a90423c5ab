"""Frames of a video by their time stamps, as a stream."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from weaksub.problems.readers.text import Note

os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")  # failures are reported below, in words
os.environ.setdefault("OPENCV_LOG_LEVEL", "ERROR")
import cv2

MAX_HOURS = 48
MAX_PIXELS = 8192 * 8192
ROUNDING = 1e-3  # seconds: containers store time stamps in milliseconds
MAX_REORDER = 5  # seconds; a longer step back is another clip, appended
MAX_UNTIMED = 100  # frames in a row whose time stamp does not advance


def read_frames(
    path: Path, interval: float, duration: float | None, note: Note
) -> Iterator[tuple[float, NDArray[np.uint8]]]:
    """The time and the upright RGB pixels of the first frame in each `interval` of seconds."""
    # Absolute, so that a name such as "concat:a" is a file and not a protocol.
    capture = cv2.VideoCapture(str(path.resolve()), cv2.CAP_FFMPEG, [cv2.CAP_PROP_N_THREADS, 1])
    try:
        yield from _sample(capture, path, interval, duration or math.inf, note)
    finally:
        capture.release()


def _sample(
    capture: cv2.VideoCapture, path: Path, interval: float, duration: float, note: Note
) -> Iterator[tuple[float, NDArray[np.uint8]]]:
    capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)
    if capture.get(cv2.CAP_PROP_FRAME_WIDTH) * capture.get(cv2.CAP_PROP_FRAME_HEIGHT) > MAX_PIXELS:
        raise ValueError(f"{path} has more than the limit of {MAX_PIXELS:,} pixels a frame")
    # The header serves the progress bar and the limit. It never times a frame.
    rate, count = capture.get(cv2.CAP_PROP_FPS), capture.get(cv2.CAP_PROP_FRAME_COUNT)
    promised = min(count / rate, duration) if rate > 0 and count > 0 else 0
    _check_length(promised, path)

    start, latest, gap, untimed, frames, taken = None, 0.0, 0.0, 0, 0, -1
    total = math.ceil(promised) or None
    with tqdm(total=total, unit="s", desc=path.name, delay=2, mininterval=1) as bar:
        while capture.grab():
            stamp = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            start = stamp if start is None else start
            time, frames = stamp - start, frames + 1
            if time + ROUNDING >= duration:
                note(f"{path}: only the first {duration:g} s were read, as `duration` asks")
                return
            _check_length(time, path)
            untimed = 0 if time > latest else untimed + 1
            if untimed > MAX_UNTIMED or 0 < time < latest - MAX_REORDER:
                raise ValueError(
                    f"{path}: the time stamps stop or go back at {latest:.1f} s; encode it again"
                )
            if time > latest:
                latest, gap = time, time - latest
            if (slot := int((time + ROUNDING) / interval)) > taken:
                decoded, pixels = capture.retrieve()
                if decoded:
                    taken = slot
                    bar.update(int(time) - bar.n)
                    yield (
                        round(time, 3),
                        np.asarray(cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB), np.uint8),
                    )
    if taken < 0:
        raise ValueError(f"{path}: 0 s could be read; it is not a video, or it is cut off")
    if frames < count and latest + gap < promised - 1:
        note(
            f"{path}: read {latest + gap:.1f} s of the {count / rate:.1f} s that its header "
            "states; the file is truncated, its sound runs longer, or the header is wrong"
        )


def _check_length(seconds: float, path: Path) -> None:
    if seconds > MAX_HOURS * 3600:
        raise ValueError(f"{path} is longer than the limit of {MAX_HOURS} hours; set `duration`")
