"""A digest of the code behind a job, so that editing a module reruns just what imports it.

Snakemake does not look into imported modules. The digest goes into a rule's params, where it
is compared by content: unlike a time stamp, it also notices a file that was put back.
"""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from weaksub.pipeline.bundle import PACKAGE

INSTALLED = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]

# An upgrade of one of these can change a number or a figure.
LIBRARIES = {
    "cv2": "opencv-python-headless",
    "PIL": "pillow",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
    **{
        n: n
        for n in ("lime", "matplotlib", "numpy", "openpyxl", "pandas", "scipy", "timm", "torch")
    },
}


@cache
def fingerprint(*modules: str) -> str:
    """Covers the modules, all source that they import, and the versions of their libraries."""
    packages = frozenset({"weaksub", *(module.partition(".")[0] for module in modules)})
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        if (module := waiting.pop()) in digests:
            continue
        top = module.partition(".")[0]
        if top in LIBRARIES:
            digests[top] = version(LIBRARIES[top]) or ""
        elif file := _source_file(module, packages):
            digests[module], imported = _scan(module, file)
            waiting += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


@cache
def version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


@cache
def _source_file(module: str, packages: frozenset[str]) -> Path | None:
    """Installed packages count only if they are among `packages`."""
    top = module.partition(".")[0]
    for root in [PACKAGE.parent] if top == "weaksub" else map(Path, sys.path):
        if top in packages or not any(map(root.is_relative_to, INSTALLED)):
            stem = root.joinpath(*module.split("."))
            for file in stem / "__init__.py", stem.with_suffix(".py"):
                if file.is_file():
                    return file
    return None


@cache
def _scan(module: str, file: Path) -> tuple[str, list[str]]:
    source = file.read_bytes()
    package = module.split(".")[: None if file.stem == "__init__" else -1]
    return hashlib.sha256(source).hexdigest(), list(_imports(ast.parse(source), package))


def _imports(tree: ast.AST, package: list[str]) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join([*parent, *filter(None, [node.module])])
            yield from [base, *(f"{base}.{alias.name}" for alias in node.names)]
