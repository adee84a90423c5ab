"""Decoding all the frames of a video with PyAV, each with its time, even if the file is damaged.

In FFmpeg's terms, a file is a *container* that holds *streams*, such as the video and the sound. A
stream is stored as compressed *packets*, which are decoded into *frames*. Packets and frames carry
a time stamp, ``pts``, in units of their ``time_base``.

The stamps are on the *file's clock*, which need not start at 0. Here, a *time* is the number of
seconds since the start of the video.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import av

from weaksub.notes import Note

MAX_PIXELS = 8192 * 8192  # In one frame.
DEFAULT_FRAME_RATE = 25  # Frames a second, for a stream whose rate FFmpeg cannot guess.
# Frames may come this many seconds out of order. A longer step back means that another clip, with a
# clock of its own, was appended to the file.
MAX_SECONDS_BACK = 5
# If the time does not advance for more frames in a row than this, the time stamps are unusable.
MAX_STALLED_FRAMES = 100
# After this many failures in a row to read a packet, the rest of the file is given up.
MAX_READ_FAILURES = 1000
# Two damaged spans are reported as one if no more than this many seconds lie between them.
MAX_SECONDS_WITHIN_DAMAGE = 1


@dataclass
class Span:
    """A part of the video, from one time to another."""

    start: float
    end: float


class Decoder:
    """A single pass over a video stream, which yields its frames and records what went wrong.

    Iterate over `timed_frames`. The attributes then tell how far the decoder came.

    Parameters
    ----------
    path : Path
        The file, for messages.
    container : av.container.InputContainer
        The open file.
    stream : av.video.stream.VideoStream
        The stream to decode.
    errors : list
        The list in which FFmpeg's error messages are being captured. The decoder adds the signs of
        damage that it sees itself, and empties the list at each frame. So the list is not empty
        exactly if something went wrong since the last frame that was yielded.

    Attributes
    ----------
    start_stamp : float or None
        The start of the video, in seconds on the file's clock. It is None until a frame is decoded.
    latest_time : float
        The largest time of any frame so far.
    latest_frame_seconds : float
        For how long the most recent frame is shown.
    last_packet_end : float
        Where the packets read so far end, those of the sound too, in seconds on the file's clock.
    damaged_spans : list of Span
        The parts of the video in which frames were skipped or patched.
    """

    def __init__(self, path: Path, container: Any, stream: Any, errors: list[Any]) -> None:
        self.path = path
        self.container = container
        self.stream = stream
        self.errors = errors
        self.start_stamp: float | None = None
        self.latest_time = 0.0
        self.latest_frame_seconds = 0.0
        self.last_packet_end = 0.0
        self.damaged_spans: list[Span] = []

    @property
    def has_decoded_a_frame(self) -> bool:
        """Whether the stream has given at least one frame."""
        return self.start_stamp is not None

    def timed_frames(self, note: Note) -> Iterator[tuple[float, Any]]:
        """Yield the time and PyAV's ``VideoFrame`` for each frame that can be decoded.

        If the frames have no time stamps, `note` is called with a sentence that says so. If the
        stamps stop advancing or jump back, a ValueError is raised.
        """
        stalled_frames = 0
        for frame in self._frames():
            if self.start_stamp is None:
                self.start_stamp = self._find_start_stamp(frame)
                if frame.time is None:
                    note(
                        f"{self.path} has no time stamps, "
                        f"and was read at {self._frame_rate():g} frames a second"
                    )

            if frame.time is None:  # A frame with no stamp starts when the one before it ends.
                time = self.latest_time + self.latest_frame_seconds
            else:
                time = frame.time - self.start_stamp

            if time > self.latest_time:
                stalled_frames = 0
            else:
                stalled_frames += 1
            if stalled_frames > MAX_STALLED_FRAMES or time < self.latest_time - MAX_SECONDS_BACK:
                raise ValueError(
                    f"{self.path}: the time stamps stop or go back at {self.latest_time:.1f} s; "
                    "encode it again"
                )

            if self.errors:
                self._record_damage_until(time)
                self.errors.clear()
            self.latest_time = max(self.latest_time, time)
            self.latest_frame_seconds = self._seconds_shown(frame)
            yield time, frame

    def _find_start_stamp(self, first_frame: Any) -> float:
        """Return the start of the video in seconds on the file's clock, or 0 if it has no stamp."""
        # After an error, earlier frames may have been lost, so the stream's stated start is used.
        stamp = self.stream.start_time if self.errors else first_frame.pts
        return float((stamp or 0) * self.stream.time_base)

    def _frame_rate(self) -> float:
        """Return the stream's frames a second, as well as FFmpeg can guess them."""
        return float(self.stream.guessed_rate or DEFAULT_FRAME_RATE)

    def _seconds_shown(self, frame: Any) -> float:
        """Return for how long a frame is shown: as long as it states, or else by the frame rate."""
        if frame.time is not None and frame.duration:
            return float(frame.duration * self.stream.time_base)
        return 1 / self._frame_rate()

    def _record_damage_until(self, time: float) -> None:
        """Record that the video is damaged from the latest frame to `time`."""
        if self.damaged_spans:
            last_span = self.damaged_spans[-1]
            if self.latest_time <= last_span.end + MAX_SECONDS_WITHIN_DAMAGE:
                last_span.end = time
                return
        self.damaged_spans.append(Span(start=self.latest_time, end=time))

    def _frames(self) -> Iterator[Any]:
        """Yield the stream's decoded frames, and skip each packet that cannot be decoded."""
        codec = self.stream.codec_context
        if codec is None:
            raise ValueError(f"{self.path}: FFmpeg has no decoder for its video")
        # PyAV captures the log of the calling thread only, so all decoding must happen in it.
        codec.thread_count = 1
        if codec.width * codec.height > MAX_PIXELS:
            raise ValueError(
                f"{self.path} has more than the limit of {MAX_PIXELS:,} pixels a frame"
            )

        for packet in self._packets():
            try:
                frames = codec.decode(packet)
            except av.FFmpegError as error:
                self.errors.append(error)
                continue
            for frame in frames:
                # A frame needs a time base for its `time`, and the final frames come without one.
                frame.time_base = self.stream.time_base
                if frame.is_corrupt:
                    self.errors.append(frame)
                yield frame

    def _packets(self) -> Iterator[Any]:
        """Yield the video stream's packets, and then None, for the codec to give its final frames.

        After a failure to read a packet, reading resumes from where the container has got to.
        """
        failures_in_a_row = 0
        while failures_in_a_row < MAX_READ_FAILURES:
            try:
                for packet in self.container.demux():  # These are the packets of all the streams.
                    if packet.pts is not None and packet.time_base:
                        packet_end = (packet.pts + (packet.duration or 0)) * packet.time_base
                        self.last_packet_end = max(self.last_packet_end, float(packet_end))
                    if packet.size > 0 and packet.stream_index == self.stream.index:
                        failures_in_a_row = 0
                        if packet.is_corrupt:
                            self.errors.append(packet)
                        yield packet
                break  # The end of the file has been reached.
            except av.FFmpegError as error:
                self.errors.append(error)
                failures_in_a_row += 1
        yield None
