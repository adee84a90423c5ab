"""Reading a photo as a viewer shows it: upright, in 8-bit sRGB, and on a white background.

Pillow describes an image's pixels by a *mode*. "1", "L" and "LA" are grey, the last with an alpha
(opacity) channel. "P" has a palette. "I", "I;16" and its variants are grey in integers of more than
8 bits, and "F" is grey in floats. "RGB", "RGBA", "CMYK" and "LAB" name their channels.

A file may also hold an ICC *profile*, which says what colours its values stand for. Whatever the
reader assumes or ignores, it tells the user by calling the function ``note`` with a sentence.
"""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, ImageOps

from weaksub.notes import Note

MAX_PIXELS = 250_000_000
# A larger photo is shrunk to this many pixels, which is more than a network or a figure uses.
LONGEST_SIDE = 1024

# The TIFF tag "photometric interpretation", and its value for a file that stores white as 0.
TIFF_PHOTOMETRIC_TAG = 262
TIFF_WHITE_IS_ZERO = 0

# These bytes of an ICC profile name the colour space that it is for, such as b"GRAY" or b"RGB ".
PROFILE_COLOUR_SPACE = slice(16, 20)

WHITE_IN_16_BITS = 65535
# A photo whose values all lie under this share of white gets a note. 12-bit data in a 16-bit file
# are an example.
NEARLY_BLACK = 1 / 16


def read_photo(path: Path, note: Note) -> Image.Image:
    """Return the whole photo in a file, upright and in mode "RGB", and shrunk if it is large.

    Raises a ValueError if the file is no readable photo, or has more than MAX_PIXELS pixels.
    """
    Image.MAX_IMAGE_PIXELS = None  # Pillow's limit is switched off in favour of MAX_PIXELS.
    try:
        # Pillow gets an open file. Given a path, it maps an uncompressed TIFF into memory, and
        # swaps the sides of one that is stored rotated.
        with path.open("rb") as stream, Image.open(stream) as stored:
            if stored.width * stored.height > MAX_PIXELS:
                raise ValueError(
                    f"{path} has {stored.width}×{stored.height} pixels; the limit is {MAX_PIXELS:,}"
                )
            if getattr(stored, "n_frames", 1) > 1:
                note(f"{path} holds several images, and the first was used")
            # A large JPEG is decoded at a reduced size, which saves time and memory.
            stored.draft(None, (LONGEST_SIDE, LONGEST_SIDE))

            tiff_tags = getattr(stored, "tag_v2", {})
            white_is_zero = tiff_tags.get(TIFF_PHOTOMETRIC_TAG) == TIFF_WHITE_IS_ZERO
            photo = _to_srgb(ImageOps.exif_transpose(stored), white_is_zero, path, note)
    except (OSError, SyntaxError) as error:  # Pillow raises SyntaxError for some broken files.
        raise ValueError(f"{path} cannot be read as a photo: {error}") from None

    photo.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
    return photo


def _to_srgb(photo: Image.Image, white_is_zero: bool, path: Path, note: Note) -> Image.Image:
    """Return a photo of any mode in 8-bit sRGB, with white where it was transparent.

    `white_is_zero` says that the file stores its greys inverted. `path` is for messages.
    """
    profile = photo.info.get("icc_profile") or b""
    if photo.mode.startswith(("I", "F")):
        photo = _to_8_bit_grey(photo, white_is_zero, path, note)

    # The alpha channel is set aside while the colours are converted.
    alpha = None
    if photo.has_transparency_data:
        alpha = photo.convert("RGBA").getchannel("A")

    # A profile applies to plain grey or colour channels, so a palette or an alpha channel must go.
    if photo.mode not in ("RGB", "CMYK", "LAB"):
        has_grey_profile = profile[PROFILE_COLOUR_SPACE] == b"GRAY"
        is_grey = photo.mode in ("1", "L", "LA") or has_grey_profile
        if alpha is not None:  # Pillow warns if a transparent palette is converted in one step.
            photo = photo.convert("RGBA")
        photo = photo.convert("L" if is_grey else "RGB")
    if profile:
        photo = _apply_profile(photo, profile, path, note)

    background = Image.new("RGB", photo.size, "white")
    background.paste(photo.convert("RGB"), mask=alpha)
    return background


def _to_8_bit_grey(photo: Image.Image, white_is_zero: bool, path: Path, note: Note) -> Image.Image:
    """Return a grey photo of 16-bit integers, or of floats from 0 to 1, scaled to 0 to 255.

    Pillow's conversion would not scale the values, but clip them at 255.
    """
    values = np.asarray(photo, dtype=np.float32)
    white = 1 if photo.mode == "F" else WHITE_IN_16_BITS
    if not 0 <= values.min() <= values.max() <= white:
        raise ValueError(f"{path} has values outside 0 to {white}; save it in 8 or 16 bits")
    if white_is_zero:  # Pillow inverts such a file itself only if it has up to 8 bits.
        values = white - values
    if values.max() < white * NEARLY_BLACK:
        note(f"{path} is nearly black: its values reach {values.max():g} of {white}")
    return Image.fromarray((values * (255 / white)).round().astype(np.uint8))


def _apply_profile(photo: Image.Image, profile: bytes, path: Path, note: Note) -> Image.Image:
    """Return the photo converted from its ICC profile to sRGB, or unchanged if that fails."""
    # A grey photo may come with an RGB profile, which can only be applied to three channels.
    needs_three_channels = photo.mode == "L" and profile[PROFILE_COLOUR_SPACE] == b"RGB "
    original = photo.convert("RGB") if needs_three_channels else photo
    try:
        srgb = ImageCms.createProfile("sRGB")
        converted = ImageCms.profileToProfile(original, io.BytesIO(profile), srgb, outputMode="RGB")
    except ImageCms.PyCMSError:
        note(f"{path} has an unusable colour profile, which was ignored")
        return photo
    assert converted is not None  # Pillow returns None only when it converts in place.
    return converted
