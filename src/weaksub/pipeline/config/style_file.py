"""Checks a Matplotlib style before any job runs. Matplotlib itself only warns of a bad line."""

import logging
from logging.handlers import BufferingHandler
from pathlib import Path

from weaksub.names import suggest
from weaksub.problems.settings import ConfigError


def check_style(style: str, path: str) -> None:
    """Raise a ConfigError for the key at `path`, unless the style is a sound file or a name."""
    import matplotlib.style  # It is slow to import, and few configs have a style.

    if not Path(style).is_file():
        if style in matplotlib.style.available:
            return
        hint = suggest(style, matplotlib.style.available)
        raise ConfigError(path, f"there is no file '{style}', nor a style of that name; {hint}")

    complaints = BufferingHandler(capacity=10_000)
    complaints.setLevel(logging.WARNING)
    logger = logging.getLogger("matplotlib")
    logger.addHandler(complaints)
    try:
        settings = matplotlib.rc_params_from_file(Path(style), use_default_template=False)
    except (OSError, ValueError) as error:
        raise ConfigError(path, f"{style} cannot be read: {error}") from None
    finally:
        logger.removeHandler(complaints)

    for record in complaints.buffer:
        complaint = record.getMessage().strip().splitlines()[0]
        if not complaint.startswith("Duplicate key"):
            raise ConfigError(path, complaint)
    if settings.get("text.usetex"):
        raise ConfigError(path, f"{style} sets text.usetex, which would run names in data as LaTeX")
