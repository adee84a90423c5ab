"""What may stand under `algorithms`: the library's own, and plug-ins named module:function."""

import sys
from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from weaksub.algorithms import ALGORITHMS

# Plug-ins that come with the project, and the problem that each is for.
BUNDLED = {"lime": ("weaksub.problems.vision.lime:lime", "image")}


def reference(name: str) -> str:
    """The method as module:function."""
    if name in ALGORITHMS:
        return f"weaksub.algorithms.{name}:{name}"
    return BUNDLED[name][0] if name in BUNDLED else name


def is_randomized(name: str) -> bool:
    """A plug-in is taken to be."""
    return ALGORITHMS.get(name, True)


def load(name: str) -> Callable[..., Any]:
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)  # last, so that a user's random.py hides nothing
    return resolve_name(reference(name))
