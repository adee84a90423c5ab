"""Turning a decoded frame into the picture that a player shows.

A file stores its frames as the camera or the encoder made them, with tags that say how to show
them. The *colour space* says how a frame's three channels stand for red, green and blue. The
*display matrix* says how to rotate or mirror the frame. The *pixel aspect*, which FFmpeg calls the
sample aspect ratio, is the width of one pixel divided by its height.

Frames are rotated to the nearest right angle. RGB, grey, BT.601, BT.709, BT.2020, FCC, SMPTE 240M
and YCgCo are converted to RGB, and a video that names no colour space counts as BT.601. HDR, by the
curve PQ or HLG, is read without tone mapping, so it looks pale. A video in one of the
`UNREADABLE_COLOUR_SPACES` has to be encoded again, as in BT.709.

Whatever is assumed, the user is told by a call of the function ``note`` with a sentence.
"""

from pathlib import Path
from typing import Any

import av
import numpy as np
from av.video.reformatter import ColorRange, ColorTrc
from numpy.typing import NDArray

from weaksub.notes import Note

# The numbers of colour spaces, from the standard ITU-T H.273, which FFmpeg follows.
UNSPECIFIED = 2
RESERVED = 3
YCGCO = 8
# FFmpeg can tag these colour spaces, but cannot convert them to RGB.
UNREADABLE_COLOUR_SPACES = {
    10: "BT.2020 with constant luminance",
    11: "SMPTE 2085",
    12: "chromaticity-derived with non-constant luminance",
    13: "chromaticity-derived with constant luminance",
    14: "ICtCp",
    15: "IPT-C2",
    16: "YCgCo-Re",
    17: "YCgCo-Ro",
}
HIGH_DYNAMIC_RANGE_CURVES = (ColorTrc.SMPTE2084, ColorTrc.ARIB_STD_B67)

# Unless a video is tagged as full range, its 8-bit values run between these levels.
LIMITED_BLACK = 16
LIMITED_WHITE = 235
NEUTRAL_CHROMA = 128  # This value, in a channel that holds a difference of colours, stands for 0.


class Display:
    """The conversion of one stream's frames to upright RGB pictures.

    Parameters
    ----------
    path : Path
        The file, for messages.
    stream : av.video.stream.VideoStream
        The stream, of which nothing has been decoded yet.
    note : callable
        It is called once with each assumption, however many frames that concerns.
    """

    def __init__(self, path: Path, stream: Any, note: Note) -> None:
        self._path = path
        self._codec = stream.codec_context
        self._note = note
        self._notes_given: set[str] = set()
        # Both the file's header and the codec's data can state a pixel aspect. FFmpeg gives the
        # stream the header's if there is one, and otherwise the codec's first.
        self._stream_aspect = _as_float(stream.sample_aspect_ratio)
        self._header_overrides_codec = self._stream_aspect != self._codec_aspect()

    def upright_picture(self, frame: Any) -> tuple[NDArray[np.uint8], float]:
        """Return the latest frame's RGB pixels, rotated and mirrored, and their pixel aspect.

        Raises a ValueError that names the frame's colour space if that cannot be converted.
        """
        pixels = self._rgb_pixels(frame)
        pixel_aspect = self._stored_pixel_aspect()

        # The matrix moves the pixel at (x, y) to (a·x + c·y, b·x + d·y), where y points down.
        (a, b), (c, d) = _display_matrix(frame)
        if (a or d) and (b or c):
            self._note_once("is to be shown at a slant, and was turned to the nearest right angle")
        swaps_axes = abs(b) + abs(c) > abs(a) + abs(d)
        if swaps_axes:
            pixels = pixels.swapaxes(0, 1)
            pixel_aspect = 1 / pixel_aspect
            horizontal_factor = c
            vertical_factor = b
        else:
            horizontal_factor = a
            vertical_factor = d
        if horizontal_factor < 0:
            pixels = np.fliplr(pixels)
        if vertical_factor < 0:
            pixels = np.flipud(pixels)
        return np.ascontiguousarray(pixels), pixel_aspect

    def _stored_pixel_aspect(self) -> float:
        """Return the latest frame's pixel aspect before any rotation, or 1 if none is stated."""
        if self._header_overrides_codec:
            return self._stream_aspect or 1
        # The codec's value can change in mid-stream, as it does in recordings of television.
        return self._codec_aspect() or self._stream_aspect or 1

    def _codec_aspect(self) -> float | None:
        """Return the pixel aspect that the codec's data last stated, if any."""
        if self._codec is None:  # FFmpeg has no decoder for the stream.
            return None
        return _as_float(self._codec.sample_aspect_ratio)

    def _rgb_pixels(self, frame: Any) -> NDArray[np.uint8]:
        """Return the frame as an array of shape (height, width, 3), in 8-bit RGB."""
        if frame.color_trc in HIGH_DYNAMIC_RANGE_CURVES:
            self._note_once("is in HDR, and was read without tone mapping, so it looks pale")
        if frame.colorspace == RESERVED:
            self._note_once("is tagged with no valid colour space, and was read as BT.601")
            frame.colorspace = UNSPECIFIED
        try:
            if frame.colorspace == YCGCO and not frame.format.is_rgb:
                return _ycgco_to_rgb(frame)
            # By default PyAV would use every core, and a job is given only one.
            return frame.to_ndarray(format="rgb24", threads=1)
        except av.FFmpegError:
            name = UNREADABLE_COLOUR_SPACES.get(frame.colorspace, f"number {frame.colorspace}")
            raise ValueError(
                f"{self._path}: FFmpeg cannot convert its colours to RGB (the colour space is "
                f"{name}, and the pixel format {frame.format.name}); encode it again in BT.709"
            ) from None

    def _note_once(self, predicate: str) -> None:
        """Tell the user a sentence whose subject is the file, unless they have been told it."""
        if predicate not in self._notes_given:
            self._notes_given.add(predicate)
            self._note(f"{self._path} {predicate}")


def _as_float(ratio: Any) -> float | None:
    """Return one of PyAV's ratios as a float, or None if it is unknown or not positive."""
    if not ratio or float(ratio) <= 0:
        return None
    return float(ratio)


def _display_matrix(frame: Any) -> list[list[int]]:
    """Return the 2×2 part of the frame's display matrix that rotates and mirrors, at any scale."""
    # PyAV's `frame.rotation` is not enough, because it reports a mirror image as a rotation.
    side_data = frame.side_data.get("DISPLAYMATRIX")
    if side_data is None:
        return [[1, 0], [0, 1]]
    matrix = np.frombuffer(bytes(side_data), np.int32, count=9).reshape(3, 3)
    return matrix[:2, :2].tolist()


def _ycgco_to_rgb(frame: Any) -> NDArray[np.uint8]:
    """Return the RGB pixels of a frame that holds luma, green chroma and orange chroma."""
    # With the tag removed, FFmpeg brings the channels to 8 bits and full size without mixing them.
    frame.colorspace = UNSPECIFIED
    channels = frame.to_ndarray(format="yuv444p", threads=1).astype(np.float32)
    luma = channels[0]
    green_chroma = channels[1] - NEUTRAL_CHROMA
    orange_chroma = channels[2] - NEUTRAL_CHROMA

    red = luma - green_chroma + orange_chroma
    green = luma + green_chroma
    blue = luma - green_chroma - orange_chroma
    rgb = np.stack([red, green, blue], axis=-1)
    if frame.color_range != ColorRange.JPEG:  # "JPEG" is FFmpeg's name for the full range.
        rgb = (rgb - LIMITED_BLACK) * (255 / (LIMITED_WHITE - LIMITED_BLACK))
    return rgb.round().clip(0, 255).astype(np.uint8)
