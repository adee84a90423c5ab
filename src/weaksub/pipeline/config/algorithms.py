"""Finds the algorithm behind each name that a config uses.

A name is one of four things: a built-in algorithm, a plug-in written as "module:function", an
algorithm that a problem declares for its own experiments, or one of the config's variants. Each is
turned into a reference, which `weaksub.pipeline.references` can load.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from weaksub.algorithms import ALGORITHMS
from weaksub.names import suggest
from weaksub.pipeline.blame import describe_error
from weaksub.pipeline.config.kinds import problem_named
from weaksub.pipeline.config.options import options_model, parse_options
from weaksub.pipeline.config.schema import Variant
from weaksub.pipeline.references import MODULE_AND_NAME
from weaksub.problems.declarations import declarations_of
from weaksub.problems.registry import PROBLEMS
from weaksub.problems.settings import ConfigError

VARIANT_NAME = re.compile(r"\w{1,100}")  # It becomes the name of a folder.


class AlgorithmCatalog:
    """The algorithms that one config may name.

    `kinds` are the `problem` keys of the config's experiments. The algorithms that those problems
    declare are known, beside those of the built-in problems. In each method, `path` is the key at
    which a mistake is reported, and `kind` is the problem of the experiment at hand.
    """

    def __init__(self, kinds: Iterable[str], variants: Mapping[str, Variant]) -> None:
        self._kinds = list(dict.fromkeys([*PROBLEMS, *kinds]))
        self._variants = variants

    def check_variants(self) -> None:
        """Raise a ConfigError for a variant with a name that is taken, or with a bad option."""
        taken = {name.casefold() for name in [*ALGORITHMS, *self._declared]}
        for name, variant in self._variants.items():
            path = f"variants.{name}"
            if not VARIANT_NAME.fullmatch(name):
                raise ConfigError(path, "a name is up to 100 letters, digits and _")
            # Names that differ only in letter case would share a folder on some file systems.
            if name.casefold() in taken:
                message = "this name would shadow an algorithm or another variant; choose another"
                raise ConfigError(path, message)
            taken.add(name.casefold())
            if variant.algorithm in self._variants:
                raise ConfigError(f"{path}.algorithm", "name an algorithm, and not a variant")
            reference = self.reference(variant.algorithm, f"{path}.algorithm")
            parse_options(reference, variant.model_extra, path)

    def options_of_variants(self, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        """Return the options of those of the named algorithms that are variants."""
        variants = [name for name in names if name in self._variants]
        return {name: dict(self._variants[name].model_extra or {}) for name in variants}

    @cached_property
    def _declared(self) -> dict[str, dict[str, str]]:
        """For each algorithm that a problem declares: its reference, by the problem's name."""
        declared: dict[str, dict[str, str]] = {}
        for kind in self._kinds:
            try:
                problem_class = problem_named(kind)
            except ConfigError:  # It is reported when its experiment is checked.
                continue
            for name, reference in declarations_of(problem_class).algorithms.items():
                declared.setdefault(name, {})[kind] = reference
        return declared

    def reference(self, name: str, path: str, kind: str = "") -> str:
        """Return the reference of a known algorithm, after checking that it can be loaded."""
        if name in self._variants:
            name = self._variants[name].algorithm
        is_the_problems_own = kind in self._declared.get(name, {})
        if (name in ALGORITHMS and not is_the_problems_own) or MODULE_AND_NAME.fullmatch(name):
            reference = name
        elif name in self._declared:
            by_kind = self._declared[name]
            reference = by_kind.get(kind) or next(iter(by_kind.values()))
        else:
            hint = suggest(name, [*ALGORITHMS, *self._declared, *self._variants])
            raise ConfigError(path, f"unknown algorithm '{name}'; {hint}")

        try:
            options_model(reference)
        except (Exception, SystemExit) as error:  # Importing the user's module can raise anything.
            raise ConfigError(path, f"cannot use '{name}': {describe_error(error)}") from None
        return reference

    def is_redefined(self, name: str) -> bool:
        """Return whether a problem has an algorithm of its own under this built-in name."""
        return name in ALGORITHMS and name in self._declared

    def reference_to_run(self, name: str, path: str, kind: str) -> str:
        """Return the reference of an algorithm, after checking that it suits this problem."""
        reference = self.reference(name, path, kind)
        if name in self._variants:
            name = self._variants[name].algorithm
        is_declared = reference != name
        if is_declared and kind not in self._declared[name]:
            kinds = " and ".join(self._declared[name])
            raise ConfigError(path, f"{name} runs on {kinds} experiments only")
        return reference

    def parse_options(
        self, options: Mapping[str, Any], path: str, kind: str = ""
    ) -> dict[str, dict[str, Any]]:
        """Check an `options` mapping, and return each algorithm's options as JSON values."""
        references = {name: self.reference(name, path, kind) for name in options}
        return {
            name: parse_options(reference, options[name], f"{path}.{name}")
            for name, reference in references.items()
        }
