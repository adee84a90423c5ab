"""A digest of the code behind a job, so that editing a module reruns just what imports it.

Snakemake does not look into imported modules. The digest goes into a rule's params, where it
is compared by content: unlike a time stamp, it also notices a file that was put back.
"""

import ast
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from weaksub.pipeline.blame import installed

# An upgrade of one of these can change a number or a figure.
LIBRARIES = {
    "cv2": "opencv-python-headless",
    "PIL": "pillow",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
    **{
        n: n
        for n in (
            "av",
            "lime",
            "matplotlib",
            "numpy",
            "openpyxl",
            "pandas",
            "scipy",
            "timm",
            "torch",
        )
    },
}


@cache
def fingerprint(*modules: str) -> str:
    return hashlib.sha256(repr(sorted(_digests(*modules).items())).encode()).hexdigest()[:16]


def own_code(module: str) -> dict[str, str]:
    """The checksum of a plug-in's module, and of each module of the user's that it imports."""
    digests = sorted(_digests(module).items())
    return {m: digest for m, digest in digests if _top(m) not in ("weaksub", *LIBRARIES)}


@cache
def _digests(*modules: str) -> dict[str, str]:
    """Covers the modules, all source that they import, and the versions of their libraries."""
    packages = frozenset({"weaksub", *map(_top, modules)})
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        if (module := waiting.pop()) in digests:
            continue
        if (top := _top(module)) in LIBRARIES:
            digests[top] = version(LIBRARIES[top]) or ""
        elif file := _source_file(module, packages):
            digests[module], imported = _scan(module, file)
            waiting += imported
            if top != "weaksub" and top != module:  # the packages around it run too
                waiting.append(module.rpartition(".")[0])
    return digests


@cache
def version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _top(module: str) -> str:
    return module.partition(".")[0]


@cache
def _source_file(module: str, packages: frozenset[str]) -> Path | None:
    """Installed packages count only if they are among `packages`. Nothing is imported."""
    top, *inner = module.split(".")
    with suppress(ImportError, ValueError):
        if spec := find_spec(top):
            files = [] if inner else [Path(spec.origin or "")]
            for stem in (Path(root, *inner) for root in spec.submodule_search_locations or ()):
                files += [stem / "__init__.py", stem.with_suffix(".py")]
            for file in filter(Path.is_file, files):
                return file if top in packages or not installed(file) else None
    return None


@cache
def _scan(module: str, file: Path) -> tuple[str, list[str]]:
    source, imported = file.read_bytes(), []
    package = module.split(".")[: None if file.stem == "__init__" else -1]
    with suppress(SyntaxError, ValueError):  # compiled, or broken, which its job will say
        imported = list(_imports(ast.parse(source), package))
    return hashlib.sha256(source).hexdigest(), imported


def _imports(tree: ast.AST, package: list[str]) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join([*parent, *filter(None, [node.module])])
            yield from [base, *(f"{base}.{alias.name}" for alias in node.names)]
