"""Writes a page for each module that has an ``__all__``, which Sphinx fills from the docstrings."""

import inspect
import re
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

import weaksub

MEMBER_TYPES = (FunctionType, classmethod, staticmethod, property, cached_property)

INTRODUCTION = """\
The Python API
==============

These pages are made from the docstrings, and hold every name that weaksub exports. Any other name
is internal, and may change. :doc:`/docs/library` shows how the parts fit together.

.. list-table::
   :header-rows: 1

   * - module
     - exports
"""


@dataclass(frozen=True)
class Export:
    """One name in the ``__all__`` of one module."""

    module: str
    name: str
    value: Any

    @property
    def path(self) -> str:
        """The dotted name by which it is imported."""
        return f"{self.module}.{self.name}"

    @property
    def is_constant(self) -> bool:
        """Whether it is a value or a type alias, which has no docstring of its own."""
        return not (inspect.isclass(self.value) or inspect.isroutine(self.value))


def files() -> dict[str, str]:
    """Return the overview and the page of each module, by their paths."""
    modules = public_modules()
    exports = []
    for module_name in modules:
        module = import_module(module_name)
        exports += [Export(module_name, name, getattr(module, name)) for name in module.__all__]

    pages = {"reference/api.rst": _overview(modules, exports)}
    for module_name in modules:
        pages[f"reference/api/{module_name}.rst"] = _module_page(module_name, exports)
    return pages


def public_modules() -> list[str]:
    """Return the modules that have an ``__all__``.

    The files are searched and not imported, since some of the others need PyTorch.
    """
    package = Path(weaksub.__file__).parent
    modules = []
    for file in package.rglob("*.py"):
        parts = file.relative_to(package.parent).with_suffix("").parts
        name = ".".join(parts).removesuffix(".__init__")
        has_exports = re.search(r"^[\w, ]*\b__all__ =", file.read_text("utf-8"), flags=re.MULTILINE)
        if has_exports and "._" not in name:
            modules.append(name)
    return sorted(modules)


def _overview(modules: list[str], exports: list[Export]) -> str:
    """Return the reStructuredText of a table that links to every module and every name."""
    page = INTRODUCTION
    for module in modules:
        homes = [_home_of(export, exports) for export in exports if export.module == module]
        links = [f":py:obj:`~{home.path}`" for home in homes]
        page += f"   * - :py:mod:`{module}`\n     - {', '.join(links)}\n"
    names = "\n".join(f"   api/{module}" for module in modules)
    return f"{page}\n.. toctree::\n   :hidden:\n\n{names}\n"


def _module_page(module: str, exports: list[Export]) -> str:
    """Return the reStructuredText of one module's page."""
    own = []
    elsewhere = []
    for export in exports:
        if export.module == module:
            home = _home_of(export, exports)
            if home is export:
                own.append(export)
            else:
                elsewhere.append(f":py:obj:`{home.path}`")

    blocks = [f"{module}\n{'=' * len(module)}", ".. highlight:: default"]
    blocks.append(f".. automodule:: {module}")
    summarized = [f"   {export.name}" for export in own if not export.is_constant]
    if len(summarized) > 1:
        blocks.append("\n".join([".. autosummary::", "   :signatures: none", "", *summarized]))
    if elsewhere:
        blocks.append(f"These can be imported from here too: {', '.join(elsewhere)}.")
    blocks += [_directive(export, exports) for export in own]
    return "\n\n".join(blocks) + "\n"


def _home_of(export: Export, exports: list[Export]) -> Export:
    """Return the export under which an object is documented, as several modules may export it.

    That is the outermost of the packages around its definition, or else the first module.
    """
    same = [e for e in exports if e.name == export.name and e.value is export.value]
    defined_in = getattr(export.value, "__module__", "")
    around = [e for e in same if f"{defined_in}.".startswith(f"{e.module}.")]
    return min(around or same, key=lambda e: e.module.count("."))


def _directive(export: Export, exports: list[Export]) -> str:
    """Return the directive that lets Sphinx document one name."""
    if export.is_constant:
        return f".. py:data:: {export.name}"
    if not inspect.isclass(export.value):
        return f".. autofunction:: {export.name}"

    # The members of an exported base class are documented there, and not again in each subclass.
    ancestors = export.value.__mro__[1:]
    bases = [e for e in exports if any(e.value is ancestor for ancestor in ancestors)]
    blocks = [f".. autoclass:: {export.name}"]
    if bases:
        nearest = min(bases, key=lambda base: ancestors.index(base.value))
        link = f":py:class:`~{_home_of(nearest, exports).path}`"
        blocks.append(f"   It also has the methods and attributes of {link}.")
    for name, member in _documented_members(export.value, [base.value for base in bases]).items():
        kind = "property" if isinstance(member, property | cached_property) else "method"
        blocks.append(f"   .. auto{kind}:: {name}")
    return "\n\n".join(blocks)


def _documented_members(cls: type, exported_bases: list[type]) -> dict[str, Any]:
    """Return the public methods and properties of a class that have a docstring of ours."""
    covered = {ancestor for base in exported_bases for ancestor in base.__mro__}
    members: dict[str, Any] = {}
    for owner in cls.__mro__:
        if owner in covered or not owner.__module__.startswith("weaksub."):
            continue
        for name, member in vars(owner).items():
            if isinstance(member, MEMBER_TYPES) and member.__doc__ and not name.startswith("_"):
                members.setdefault(name, member)
    return members
