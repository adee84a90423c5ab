"""Computes a fingerprint of the code behind a job, so that editing a module reruns what imports it.

Snakemake does not look into imported modules. The fingerprint is a digest of a module's source, of
all the source that it imports, directly or not, and of the versions of the numerical libraries
among those imports. It goes into a rule's params, where it is compared by content. Unlike a time
stamp, it also notices a file that was put back. Imports are found by parsing, and nothing is run.
"""

import ast
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from weaksub.pipeline.blame import is_installed

# An upgrade of one of these can change a number or a figure. Each import name has its distribution.
LIBRARIES = {
    "av": "av",
    "cv2": "opencv-python-headless",
    "lime": "lime",
    "matplotlib": "matplotlib",
    "numpy": "numpy",
    "openpyxl": "openpyxl",
    "pandas": "pandas",
    "PIL": "pillow",
    "scipy": "scipy",
    "skimage": "scikit-image",
    "sklearn": "scikit-learn",
    "timm": "timm",
    "torch": "torch",
}


@dataclass(frozen=True)
class _ScannedModule:
    """The SHA-256 of a module's file, and the names of the modules that it may import."""

    checksum: str
    imports: list[str]


def digest(value: object) -> str:
    """Return a short hash of a value that is made of text, numbers, lists and dicts."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


@cache
def fingerprint(*modules: str) -> str:
    """Return one digest of these modules and of everything that they import."""
    return digest(sorted(_versions(*modules).items()))


def users_modules(module: str) -> dict[str, str]:
    """Return the checksums of a plug-in's module and of the user's modules that it imports."""
    not_the_users = ("weaksub", *LIBRARIES)
    versions = sorted(_versions(module).items())
    return {name: checksum for name, checksum in versions if _top_level(name) not in not_the_users}


def users_source_files(module: str) -> list[Path]:
    """Return the files of a plug-in's module and of the user's modules that it imports."""
    followed_packages = frozenset({_top_level(module)})
    files = [_source_file(name, followed_packages) for name in users_modules(module)]
    return [file for file in files if file is not None]


@cache
def _versions(*modules: str) -> dict[str, str]:
    """Follow the modules' imports. Return each file's checksum and each library's version."""
    followed_packages = frozenset({"weaksub", *map(_top_level, modules)})
    versions: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module in versions:
            continue
        package = _top_level(module)
        if package in LIBRARIES:
            versions[package] = _installed_version(LIBRARIES[package])
            continue
        file = _source_file(module, followed_packages)
        if file is None:
            continue
        scanned = _scan(module, file)
        versions[module] = scanned.checksum
        waiting += scanned.imports
        # Importing a module also runs the __init__.py of the package around it. Ours only list
        # names to import on first use, and would make every job depend on nearly everything.
        if package != "weaksub" and package != module:
            waiting.append(module.rpartition(".")[0])
    return versions


@cache
def _installed_version(distribution: str) -> str:
    """Return the version of an installed distribution, or empty text if it is not installed."""
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return ""


def _top_level(module: str) -> str:
    """Return the first part of a dotted module name."""
    return module.partition(".")[0]


@cache
def _source_file(module: str, followed_packages: frozenset[str]) -> Path | None:
    """Return the module's file, without importing it, or None if its source is not to be tracked.

    A file of an installed package is tracked only if that is one of the `followed_packages`.
    """
    package, *inner_names = module.split(".")
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None

    candidates = [] if inner_names else [Path(spec.origin or "")]
    for folder in spec.submodule_search_locations or ():
        stem = Path(folder, *inner_names)
        candidates += [stem / "__init__.py", stem.with_suffix(".py")]
    for file in candidates:
        if file.is_file():
            is_tracked = package in followed_packages or not is_installed(file)
            return file if is_tracked else None
    return None


@cache
def _scan(module: str, file: Path) -> _ScannedModule:
    """Return the checksum and the imports of the module in this file."""
    source = file.read_bytes()
    if file.stem == "__init__":
        source += _lazy_imports(file.with_suffix(".pyi"))
    package = module.split(".")
    if file.stem != "__init__":
        package.pop()
    try:
        imports = list(_imports(ast.parse(source), package))
    except (SyntaxError, ValueError):  # It is compiled, or it is broken, which its job will say.
        imports = []
    return _ScannedModule(hashlib.sha256(source).hexdigest(), imports)


def _lazy_imports(stub: Path) -> bytes:
    """Return the imports in a package's stub, which lazy_loader carries out on first use.

    The submodules that the stub merely offers are left out. Otherwise, whatever imports `weaksub`
    would depend on all of it.
    """
    if not stub.is_file():
        return b""
    lines = stub.read_bytes().splitlines()
    return b"".join(b"\n" + line for line in lines if not line.startswith(b"from . import "))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements under a node, at any depth. It skips expressions, for speed."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt | ast.excepthandler | ast.match_case):
            yield child
            yield from _statements(child)


def _imports(tree: ast.AST, package: list[str]) -> Iterator[str]:
    """Yield every name that an import anywhere in the tree could load as a module.

    `package` holds the parts of the package's name, from which relative imports start.
    """
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            # One leading dot stands for the package itself, and each further dot for its parent.
            parts = package[: len(package) - node.level + 1] if node.level else []
            if node.module:
                parts.append(node.module)
            origin = ".".join(parts)
            yield origin
            # In `from a import b`, b may be a submodule. If it is not, no file will be found.
            yield from (f"{origin}.{alias.name}" for alias in node.names)
