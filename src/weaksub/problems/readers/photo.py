"""A photo, upright and in 8-bit sRGB, as a viewer shows it."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, ImageOps

from weaksub.problems.readers.text import Note

MAX_PIXELS = 250_000_000
LONGEST_SIDE = 1024  # more than a network or a figure uses


def read_photo(path: Path, note: Note) -> Image.Image:
    """The whole photo, shrunk if it is large. What is transparent becomes white."""
    Image.MAX_IMAGE_PIXELS = None  # the limit below takes its place
    try:
        with Image.open(path) as file:
            if file.width * file.height > MAX_PIXELS:
                raise ValueError(
                    f"{path} has {file.width}×{file.height} pixels; the limit is {MAX_PIXELS:,}"
                )
            if getattr(file, "n_frames", 1) > 1:
                note(f"{path} holds several images, and the first was used")
            file.draft(None, (LONGEST_SIDE, LONGEST_SIDE))
            photo = _to_rgb(ImageOps.exif_transpose(file), path, note)
    except (OSError, SyntaxError) as error:
        raise ValueError(f"{path} cannot be read as a photo: {error}") from None
    photo.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
    return photo


def _to_rgb(photo: Image.Image, path: Path, note: Note) -> Image.Image:
    profile = photo.info.get("icc_profile")
    if photo.mode[0] in "IF":  # Pillow's own conversion would clip at 255
        values = np.asarray(photo, dtype=np.float32)
        white = 1 if photo.mode == "F" else 65535
        if not 0 <= values.min() <= values.max() <= white:
            raise ValueError(f"{path} has values outside 0 to {white}; save it in 8 or 16 bits")
        if values.max() < white / 16:
            note(f"{path} is nearly black: its values reach {values.max():g} of {white}")
        photo = Image.fromarray((values * (255 / white)).round().astype(np.uint8))
    if photo.has_transparency_data:
        backdrop = Image.new("RGBA", photo.size, "white")
        photo = Image.alpha_composite(backdrop, photo.convert("RGBA")).convert("RGB")
    if profile and photo.mode in ("RGB", "CMYK", "LAB"):
        try:
            source, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            photo = ImageCms.profileToProfile(photo, source, srgb, outputMode="RGB") or photo
        except ImageCms.PyCMSError:
            note(f"{path} has an unusable colour profile, which was ignored")
    return photo.convert("RGB")
