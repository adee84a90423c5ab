"""Reading frames from a video file at regular intervals, with PyAV, the binding to FFmpeg.

Frames are taken by their time stamps, so neither the frame rate nor the length that the file's
header states needs to be right. They are yielded one at a time, so a video of any length fits in
memory. Reading goes on past damage. Whenever less is read than the file should hold, the user gets
a *note*: a sentence that is passed to the function ``note``.

In FFmpeg's terms, a file is a *container* that holds *streams*, such as the video and the sound.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np
from numpy.typing import NDArray

from weaksub.names import listing
from weaksub.notes import Note
from weaksub.problems.video.decoder import Decoder
from weaksub.problems.video.display import Display

MAX_HOURS = 48
# Containers round their time stamps to milliseconds, so a frame that should start an interval can
# be stamped just before it. This many seconds are added to a time before it is compared.
TIME_TOLERANCE = 1e-3
# The frames of an intact file may end this many seconds before its sound or its stated length.
END_TOLERANCE = 1
# PyAV raises FFmpeg's errors, but also plain Python ones for a header that it cannot represent.
OPENING_ERRORS = (av.FFmpegError, OSError, ValueError, RuntimeError, ArithmeticError, MemoryError)


class Frame(NamedTuple):
    """One frame of a video, rotated and mirrored as a player shows it.

    Attributes
    ----------
    time : float
        The seconds since the start of the video, rounded to milliseconds.
    pixels : ndarray of shape (height, width, 3)
        The RGB values, from 0 to 255.
    pixel_aspect : float
        The width of one pixel on the screen, divided by its height. It is 1 for most videos.
    """

    time: float
    pixels: NDArray[np.uint8]
    pixel_aspect: float


def open_video(path: Path) -> Any:
    """Return PyAV's container for a video file, whatever its name and the encoding of its tags."""
    # FFmpeg may open files only, so that a playlist cannot reach the internet. The path is made
    # absolute, so that a name with a colon is not taken for a protocol.
    arguments: dict[str, Any] = {"options": {"protocol_whitelist": "file"}}
    # Before version 19, PyAV fails on a tag that is not UTF-8 unless it is told otherwise.
    # Version 19 tolerates such tags, and no longer takes the argument.
    major_version = int(av.__version__.partition(".")[0])
    if major_version < 19:
        arguments["metadata_errors"] = "ignore"
    return av.open(str(path.resolve()), **arguments)


def stated_duration(path: Path) -> float | None:
    """Return the seconds that the video's header states, or None if it has no readable header."""
    try:
        with open_video(path) as container:
            return _duration_of(container)
    except OPENING_ERRORS:
        return None


def read_frames(path: Path, interval: float, duration: float | None, note: Note) -> Iterator[Frame]:
    """Yield the first frame in each interval of a video.

    Parameters
    ----------
    path : Path
        The video file.
    interval : float
        The length of an interval, in seconds. An interval in which no frame starts is skipped.
    duration : float or None
        How many seconds to read, or None for the whole video.
    note : callable
        It is called with a sentence about each part of the file that was not read, and about each
        assumption that was made.

    Raises
    ------
    ValueError
        If no frame can be decoded, if the time stamps or the colours are unusable, or if the video
        is too large.
    """
    # FFmpeg reveals two things only in its log, which is therefore captured in a list: that it had
    # to guess the duration (a warning), and that it patched a damaged frame (an error).
    with _captured_log() as log:
        try:
            container = open_video(path)
        except OPENING_ERRORS:
            raise _unreadable(path) from None
        with container:
            stream = _first_video_stream(container, path, note)
            duration_is_guessed = any("Estimating duration" in message for *_, message in log)
            stated_seconds = None if duration_is_guessed else _duration_of(container)

            # From here on the log receives only errors, so each entry is a sign of damage.
            av.logging.set_level(av.logging.ERROR)
            log.clear()
            decoder = Decoder(path, container, stream, errors=log)

            yield from _sample(decoder, interval, duration or math.inf, stated_seconds, note)
            _note_damage(decoder, note)
            if not decoder.has_decoded_a_frame:
                raise _unreadable(path)


@contextmanager
def _captured_log() -> Iterator[list[Any]]:
    """Yield a list that receives each of FFmpeg's warnings and errors, even a repeated one."""
    # These settings hold for the whole process, so they are put back afterwards.
    previous_level = av.logging.get_level()
    skipped_repeats = av.logging.get_skip_repeated()
    av.logging.set_level(av.logging.WARNING)
    av.logging.set_skip_repeated(False)
    try:
        with av.logging.Capture() as log:
            yield log
    finally:
        av.logging.set_level(previous_level)
        av.logging.set_skip_repeated(skipped_repeats)


def _unreadable(path: Path) -> ValueError:
    """Return the error for a file that gives no frame at all."""
    return ValueError(f"{path}: 0 s could be read; it is not a video, or it is cut off")


def _duration_of(container: Any) -> float | None:
    """Return an open container's duration in seconds, or None if FFmpeg knows none."""
    if container.duration is None or container.duration <= 0:
        return None
    return container.duration / av.time_base


def _first_video_stream(container: Any, path: Path, note: Note) -> Any:
    """Return the container's first video stream that is not just a cover picture."""
    cover_flag = av.stream.Disposition.attached_pic
    streams = [stream for stream in container.streams.video if not stream.disposition & cover_flag]
    if not streams:
        raise _unreadable(path)
    if len(streams) > 1:
        note(f"{path} holds {len(streams)} video streams, and the first was read")
    return streams[0]


def _sample(
    decoder: Decoder, interval: float, duration: float, stated_seconds: float | None, note: Note
) -> Iterator[Frame]:
    """Yield each interval's first frame, and note why reading stopped.

    Reading stops after `duration` seconds, or where the frames end. `stated_seconds` is the length
    that the header states, if it states one.
    """
    display = Display(decoder.path, decoder.stream, note)
    last_sampled_interval = -1
    for time, frame in decoder.timed_frames(note):
        # The frame at time 0 lies within any duration, even one that is under the tolerance.
        if time > 0 and time + TIME_TOLERANCE >= duration:
            if last_sampled_interval < 0:
                raise ValueError(
                    f"{decoder.path}: the first readable frame is at {time:.1f} s, "
                    f"after the `duration` of {duration:g} s"
                )
            note(f"{decoder.path}: only the first {duration:g} s were read, as `duration` asks")
            return
        if time > MAX_HOURS * 3600:
            raise ValueError(
                f"{decoder.path} is longer than the limit of {MAX_HOURS} hours; set `duration`"
            )
        current_interval = int((time + TIME_TOLERANCE) / interval)
        if current_interval > last_sampled_interval:
            last_sampled_interval = current_interval
            pixels, pixel_aspect = display.upright_picture(frame)
            yield Frame(round(time, 3), pixels, pixel_aspect)
    _note_early_end(decoder, stated_seconds, note)


def _note_early_end(decoder: Decoder, stated_seconds: float | None, note: Note) -> None:
    """After the last frame, tell the user if there are signs that the video should have gone on."""
    path = decoder.path
    frames_end = decoder.latest_time + decoder.latest_frame_seconds
    streams_end = decoder.last_packet_end - (decoder.start_stamp or 0)
    # A header may count from the start of the video, or from 0 on the file's clock. It is doubted
    # only if it states more than either count gives.
    longest_length = max(frames_end, streams_end, decoder.last_packet_end)

    if stated_seconds is not None and stated_seconds > longest_length + END_TOLERANCE:
        note(
            f"{path}: read {frames_end:.1f} s of the {stated_seconds:.1f} s that its header "
            "states; the file is truncated, or the header is wrong"
        )
    elif decoder.errors:
        note(f"{path} is damaged or cut off after {frames_end:.1f} s")
    elif streams_end > frames_end + END_TOLERANCE:
        note(
            f"{path}: the frames end at {decoder.latest_time:.1f} s, "
            f"the sound at {streams_end:.1f} s"
        )


def _note_damage(decoder: Decoder, note: Note) -> None:
    """Tell the user at which times, if any, the decoder had to skip or patch frames."""
    if decoder.damaged_spans:
        spans = listing(f"{span.start:.1f} to {span.end:.1f} s" for span in decoder.damaged_spans)
        note(f"{decoder.path} is damaged: frames were skipped or patched from {spans}")
