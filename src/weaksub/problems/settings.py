"""The base class for the settings in a config, and the types of single settings.

Settings are pydantic models. Their values come from YAML files and from Snakemake's ``--config``,
and both can deliver another type than the user meant: the number 1e-3 arrives as text, and the name
2024_01 arrives as the number 202401. The types here (`Whole`, `Real`, `Text`, `Texts` and
`Location`) undo those accidents. Any real mistake becomes one short `ConfigError` that names the
key.
"""

import math
from collections.abc import Mapping
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_core import ErrorDetails

from weaksub.names import suggest


class ConfigError(ValueError):
    """A mistake in a config, with a message that is fit to show to the user.

    Attributes
    ----------
    path : str
        The key at fault, with dots between the levels, as in ``experiments.video.segment``. It is
        empty if the mistake belongs to no key.
    explanation : str
        What is wrong.
    """

    def __init__(self, path: str, explanation: str) -> None:
        super().__init__(f"{path}: {explanation}" if path else explanation)
        self.path = path
        self.explanation = explanation


def as_number(value: Any) -> Any:
    """Return the number that a string spells, as an int if it is whole. Return other values as is.

    YAML reads 1e-3 as text, and ``--config`` reads all nested values as text. True and False are
    refused, since pydantic would take them for 1 and 0.
    """
    if isinstance(value, bool):
        raise ValueError("expected a number")
    if not isinstance(value, str):
        return value
    try:
        return int(value)  # Tried first, since a float would round a long integer.
    except ValueError:
        pass
    try:
        number = float(value)
    except ValueError:
        return value
    if math.isfinite(number) and number.is_integer():
        return int(number)
    return number


def number_or(word: str) -> BeforeValidator:
    """Return a validator for a setting that is either a positive number or the given word.

    The validator only refuses other words, with a message that names both alternatives. The
    setting's type must check that a number is positive.
    """

    def refuse_other_words(value: Any) -> Any:
        """Return `value` unchanged, unless it is text that is neither a number nor the word."""
        if isinstance(as_number(value), str) and value != word:
            raise ValueError(f"expected a positive number or '{word}', not '{value}'")
        return value

    return BeforeValidator(refuse_other_words)


class _IntWithText(int):
    """An integer from a YAML file, with the text that the user typed for it."""

    text: str


class _FloatWithText(float):
    """A float from a YAML file, with the text that the user typed for it."""

    text: str


def number_with_text(number: float, text: str) -> float:
    """Return `number` in a form that remembers the `text` from which YAML read it.

    YAML reads 2024_01 as 202401 and 1.10 as 1.1. If the setting turns out to be a name, the type
    `Text` restores what the user typed. In every other use, the result is an ordinary number.
    """
    if isinstance(number, int) and text == str(number):
        return number  # Its digits are the text.
    remembered = _IntWithText(number) if isinstance(number, int) else _FloatWithText(number)
    remembered.text = text
    return remembered


def _restore_text(value: Any) -> Any:
    """Return the text that the user typed for a name, or refuse a value whose spelling is lost.

    Strings and plain integers pass unchanged. `Settings` then turns an integer into its digits.
    """
    if isinstance(value, _IntWithText | _FloatWithText):
        return value.text
    if isinstance(value, bool):
        raise ValueError("YAML reads yes, no, on and off as true or false; put the name in quotes")
    if isinstance(value, float):
        raise ValueError(f"YAML reads this as the number {value}; put the name in quotes")
    return value


def as_list(value: Any) -> Any:
    """Return a single value as a list of one.

    A list is returned unchanged. So is a mapping, which the check for a list then refuses.
    """
    return value if isinstance(value, list | Mapping) else [value]


def _expand_home(location: str) -> str:
    """Return `location` with a leading ``~/`` replaced by the user's home folder."""
    if location.startswith("~/"):
        return str(Path(location).expanduser())
    return location


Whole = Annotated[int, BeforeValidator(as_number)]
"""The type of a setting that is an integer. It accepts text that spells one, but not a boolean.

Examples
--------
>>> from weaksub.settings import Settings, Whole
>>> class Sample(Settings):
...     rows: Whole
>>> Sample(rows="1e3").rows
1000
"""

Real = Annotated[float, BeforeValidator(as_number)]
"""The type of a setting that is a float. It accepts text that spells one, but not a boolean.

Examples
--------
>>> from weaksub.settings import Real, Settings
>>> class Fit(Settings):
...     ridge: Real
>>> Fit(ridge="1e-3").ridge
0.001
"""

Text = Annotated[str, BeforeValidator(_restore_text)]
"""The type of a setting that is a name, kept as it was typed even if YAML reads it as a number.

A boolean, or a float whose spelling is not known, is refused with the advice to put it in quotes.

Examples
--------
>>> from weaksub.settings import Settings, Text
>>> class Study(Settings):
...     target: Text
>>> Study(target=2024).target
'2024'
"""

Texts = Annotated[list[Text], BeforeValidator(as_list)]
"""The type of a setting that is a list of names, each a `Text`. One name needs no brackets.

Examples
--------
>>> from weaksub.settings import Settings, Texts
>>> class Study(Settings):
...     ignore: Texts
>>> Study(ignore="id").ignore
['id']
"""

Location = Annotated[Text, AfterValidator(_expand_home)]
"""The type of a setting that is a path, an address or the name of a public source, as a string.

A leading ``~/`` becomes the user's home folder. Unlike a setting of type `pathlib.Path`, it counts
as an input file of a problem only if the problem's ``own_files`` returns it.

Examples
--------
>>> from pathlib import Path
>>> from weaksub.settings import Location, Settings
>>> class Film(Settings):
...     source: Location
>>> Film(source="~/film.mp4").source == str(Path.home() / "film.mp4")
True
"""


def paths_in(value: Any) -> list[str]:
    """Return, as strings, the `Path` objects in `value`, however deep in collections they lie."""
    if isinstance(value, Path):
        return [str(value)]
    if isinstance(value, Mapping):
        return paths_in(list(value.values()))
    if isinstance(value, list | tuple | set | frozenset):
        return [path for item in value for path in paths_in(item)]
    return []


class Settings(BaseModel):
    """The base class for a group of settings in a config. A subclass lists them as fields.

    It is a frozen pydantic model that refuses unknown keys, infinities and NaN. A field of type
    `typing.Literal` answers a misspelt value with the nearest valid one. In a field of type
    `pathlib.Path`, a leading ``~`` becomes the user's home folder.

    Parameters
    ----------
    **data
        A value for each field that has no default, and for any of the others.

    Raises
    ------
    pydantic.ValidationError
        If a key is unknown or missing, or a value is invalid. `parse` gives a shorter message.

    Examples
    --------
    >>> from weaksub.settings import Settings, Whole
    >>> class Grid(Settings):
    ...     rows: Whole = 8
    >>> Grid.parse({"rows": "12"}, "grid")
    Grid(rows=12)
    >>> try:
    ...     Grid.parse({"row": 12}, "grid")
    ... except ValueError as error:
    ...     print(error)
    grid.row: unknown key; did you mean 'rows'?
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _known_choice(cls, value: Any, info: ValidationInfo) -> Any:
        """Refuse a value that is not among a field's fixed choices, and suggest the nearest."""
        field = cls.model_fields[str(info.field_name)]
        choices = _literal_choices(field.annotation)
        if choices and value is not None and value not in choices:
            raise ValueError(f"unknown value '{value}'; {suggest(value, choices)}")
        return value

    @field_validator("*")
    @classmethod
    def _from_home(cls, value: Any) -> Any:
        """Replace a leading ``~`` in a `Path` by the user's home folder."""
        return value.expanduser() if isinstance(value, Path) else value

    @classmethod
    def parse(cls, data: Any, path: str, other_keys: tuple[str, ...] = ()) -> Self:
        """Return the settings that a part of a config gives, or explain its main mistake.

        Parameters
        ----------
        data : object
            That part of the config, which should map keys to values.
        path : str
            Where that part stands in the config, such as ``"experiments.video"``. It is ``""`` for
            the top level.
        other_keys : tuple of str, default=()
            Keys that are valid at the same place but are no fields of this class. They are only
            used to suggest a correction for a misspelt key.

        Returns
        -------
        Settings
            An object of this class.

        Raises
        ------
        ConfigError
            If `data` is invalid. This is a ValueError whose message starts with the key at fault.
        """
        try:
            return cls.model_validate(data)
        except ValidationError as failure:
            error = _most_helpful(failure.errors())
        keys = _keys_leading_to(error, data)
        explanation = _explain(error, keys, valid_keys=[*cls.model_fields, *other_keys])
        full_path = ".".join(part for part in [path, *keys] if part)
        raise ConfigError(full_path, explanation)


def _most_helpful(errors: list[ErrorDetails]) -> ErrorDetails:
    """Return the one of pydantic's errors that the user should see.

    An unknown key is preferred, since a misspelt key also explains why another is missing. Next
    comes the error that lies deepest in the data: each alternative of a union reports an error,
    and the alternative that got furthest is probably the one that the user meant.
    """
    unknown_keys = [error for error in errors if error["type"] == "extra_forbidden"]
    return max(unknown_keys or errors, key=lambda error: len(error["loc"]))


def _keys_leading_to(error: ErrorDetails, data: Any) -> list[str]:
    """Return the keys that lead from the top of `data` to the value that `error` is about.

    Pydantic's location of an error also holds positions in lists and names of a union's
    alternatives. Those are left out, since the user did not write them.
    """
    keys: list[str] = []
    value = data
    for key in error["loc"]:
        if isinstance(value, Mapping) and key in value:
            keys.append(str(key))
            value = value[key]
        elif not keys:
            # The location starts with a field's name, even if the data lack that field.
            return [str(key)]
    return keys


def _explain(error: ErrorDetails, keys: list[str], valid_keys: list[str]) -> str:
    """Return, in a few words for the user, what is wrong with the value that `keys` lead to."""
    match error["type"]:
        case "extra_forbidden" | "invalid_key":
            return f"unknown key; {suggest(keys[-1], valid_keys)}"
        case "missing":
            return "this key is required"
        case "value_error":  # A validator raised it, with a message that was written for the user.
            return error["msg"].removeprefix("Value error, ")
        case "model_type" | "dict_type":
            return f"expected keys and values, not {error['input']!r}"
        case _:  # Pydantic's message reads like "Input should be greater than 0".
            return f"{error['msg'].removeprefix('Input ')}, not {error['input']!r}"


def _literal_choices(annotation: Any) -> list[str]:
    """Return the strings of a ``Literal[...]`` or a ``Literal[...] | None``, or else no strings."""
    arguments = get_args(annotation)
    if NoneType in arguments:
        alternatives = [argument for argument in arguments if argument is not NoneType]
        return _literal_choices(alternatives[0]) if len(alternatives) == 1 else []
    if all(isinstance(argument, str) for argument in arguments):
        return list(arguments)
    return []


Amount = Annotated[Real, Field(ge=0)]
"""A cost or a budget."""
