"""Make a command-line flag for each field of a pydantic model, and read the flags' values.

A *key* is a field's name, as a config spells it. Its flag has hyphens for underscores. The field's
type decides how a value is typed:

==================  =====================================  ===============================
shape               on the command line                    in a config
==================  =====================================  ===============================
one value           ``--cv-time day``                      ``cv_time: day``
a switch            ``--no-intercept``                     ``intercept: false``
a list              ``--ignore id,name``                   ``ignore: [id, name]``
a mapping           ``--capacities blood=2 body=1``        ``capacities: {blood: 2, body: 1}``
a mapping to lists  ``--groups blood=ldl,hdl``             ``groups: {blood: [ldl, hdl]}``
==================  =====================================  ===============================

Values stay text here. The model converts and checks them, as it does those of a config.
"""

import argparse
import inspect
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from weaksub.setting_names import flag_of, named_as_flags, setting

# A comma separates the items of a list, unless a backslash stands before it.
SEPARATING_COMMA = re.compile(r"(?<!\\),")

# An entry of a NumPy-style docstring: "decimal, sheet : str", and then its indented description.
DOCSTRING_ENTRY = re.compile(r"^(?P<names>\w[\w, ]*) : .*\n(?P<text>(?: +.*\n?)+)", re.MULTILINE)

# A key that a message quotes, alone or with a value: `ignore` or `missing: drop`.
QUOTED_KEY = re.compile(r"`+(?P<key>\w+)(?:: (?P<value>[^`]+))?`+")


@dataclass(frozen=True)
class SettingFlag:
    """The flag for one field of a model."""

    key: str
    types: list[Any]
    """The types that the field may have. There are several if its annotation is a union."""
    description: str
    default: Any
    """What the help shows as the default. It is None if there is nothing to show."""

    def add_to(self, group: "argparse._ArgumentGroup") -> None:
        """Declare the flag. If the user leaves it out, the parsed arguments lack its key."""
        help_text = self.description
        if self.default not in (None, [], {}):
            shown = ",".join(self.default) if isinstance(self.default, list) else self.default
            help_text += f" The default is {shown}."
        # argparse would take a per cent sign for a placeholder.
        options: dict[str, Any] = {"help": help_text.replace("%", "%%")}

        if self.types == [bool]:
            options["action"] = argparse.BooleanOptionalAction
        elif self._find(list) or self._find(dict):
            options.update(action="extend", nargs="+", metavar=self._placeholder())
        else:
            options["metavar"] = self._placeholder()
        group.add_argument(flag_of(self.key), dest=self.key, default=argparse.SUPPRESS, **options)

    def read(self, given: Any) -> Any:
        """Return what a config would hold for the words that argparse has gathered for this flag.

        Raise ValueError if they do not have the field's shape.
        """
        if self._find(list):
            return [item for word in given for item in _split_list(word)]
        if not self._find(dict):
            return given
        may_be_one_value = len(self.types) > 1
        if may_be_one_value and len(given) == 1 and "=" not in given[0]:
            return given[0]
        if self._maps_to_lists():
            return self._read_mapping_to_lists(given)
        return self._read_mapping([pair for word in given for pair in _split_list(word)])

    def _read_mapping(self, pairs: list[str]) -> dict[str, str]:
        """Return {"blood": "2"} for the pairs ["blood=2"]."""
        mapping: dict[str, str] = {}
        for pair in pairs:
            name, _, value = pair.rpartition("=")
            self._check_pair(pair, name, value)
            if name in mapping:
                raise ValueError(f"{flag_of(self.key)}: '{name}' is set twice")
            mapping[name] = value
        return mapping

    def _read_mapping_to_lists(self, pairs: list[str]) -> dict[str, list[str]]:
        """Return {"blood": ["ldl", "hdl"]} for ["blood=ldl,hdl"]. A repeated name adds items."""
        mapping: dict[str, list[str]] = {}
        for pair in pairs:
            name, _, items = pair.partition("=")
            self._check_pair(pair, name, items)
            mapping.setdefault(name, []).extend(_split_list(items))
        return mapping

    def _check_pair(self, pair: str, name: str, value: str) -> None:
        """Raise ValueError unless the word `pair` had both a name and a value."""
        if not name or not value:
            raise ValueError(f"{flag_of(self.key)}: expected {self._placeholder()}, not '{pair}'")

    def _find(self, container: type) -> Any:
        """Return the field's type that is this kind of container, such as list[str], or None."""
        return next((type_ for type_ in self.types if get_origin(type_) is container), None)

    def _maps_to_lists(self) -> bool:
        """Return whether the values of the field's mapping are lists."""
        _, value_type = get_args(self._find(dict))
        return any(get_origin(type_) is list for type_ in _alternatives(value_type))

    def _placeholder(self) -> str:
        """Return what stands for the flag's value in the help, such as "N|auto"."""
        forms = []
        for type_ in self.types:
            if get_origin(type_) is Literal:
                forms += [str(choice) for choice in get_args(type_)]
            elif get_origin(type_) is list:
                forms.append("A,B")
            elif get_origin(type_) is dict:
                forms.append("NAME=A,B" if self._maps_to_lists() else "NAME=N")
            else:
                forms.append({int: "N", float: "X"}.get(type_, "NAME"))
        return "|".join(forms)


def flags_of(model: type[BaseModel], defaults: Mapping[str, Any]) -> dict[str, SettingFlag]:
    """Return a flag for each of the model's keys. `defaults` overrides the fields' own defaults.

    A flag's help is its field's description, or else its entry in the class's docstring.
    """
    documented = {}
    for entry in DOCSTRING_ENTRY.finditer(inspect.getdoc(model) or ""):
        for key in entry["names"].split(", "):
            documented[key] = " ".join(entry["text"].split())

    flags = {}
    for key, field in model.model_fields.items():
        own_default = None if field.is_required() else field.get_default(call_default_factory=True)
        description = field.description or documented.get(key, "")
        flags[key] = SettingFlag(
            key=key,
            types=list(_alternatives(field.annotation)),
            description=_in_terms_of_flags(description, model.model_fields),
            default=defaults.get(key, own_default),
        )
    return flags


def _in_terms_of_flags(description: str, keys: Collection[str]) -> str:
    """Return the description of a config's key, with flags for the `keys` that it quotes."""

    def as_flag(match: re.Match[str]) -> str:
        return (
            setting(match["key"], match["value"] or "") if match["key"] in keys else match.group()
        )

    with named_as_flags():
        return QUOTED_KEY.sub(as_flag, description)


def _alternatives(annotation: Any) -> Iterator[Any]:
    """Yield each type that an annotation allows, without its validators, and apart from None."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif origin in (Union, UnionType):
        for alternative in get_args(annotation):
            yield from _alternatives(alternative)
    elif annotation is not type(None):
        yield annotation


def _split_list(word: str) -> list[str]:
    r"""Return the items of a word such as "ldl,hdl". In an item, "\," stands for a comma."""
    items = [item.replace("\\,", ",").strip() for item in SEPARATING_COMMA.split(word)]
    return [item for item in items if item]
