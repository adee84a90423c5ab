"""Naming the plug-in, and the line, behind a failure."""

import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from weaksub.pipeline.bundle import PACKAGE


def installed(file: Path) -> bool:
    """Whether it belongs to Python or to an installed package."""
    return any(file.is_relative_to(sysconfig.get_path(p)) for p in ("stdlib", "purelib", "platlib"))


def describe(error: BaseException) -> str:
    """The error in one line, with the last place in the user's code that it passed."""
    import traceback

    frames = [
        f" ({file.name}, line {frame.lineno})"
        for frame in traceback.extract_tb(error.__traceback__)
        if (file := Path(frame.filename)).is_absolute()
        and not (installed(file) or file.resolve().is_relative_to(PACKAGE))
    ]
    kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
    return f"{kind}{error}{''.join(frames[-1:])}"


@contextmanager
def blame(*names: str) -> Iterator[None]:
    """Of these algorithms and problems, the plug-ins are named if the block fails."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if plug_ins := [name for name in names if ":" in name]:
            raise ValueError(f"{' on '.join(plug_ins)} failed: {describe(error)}") from error
        raise
