"""Typed settings that forgive YAML's and the command line's types, and nothing else."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from weaksub.names import suggest


class ConfigError(ValueError):
    def __init__(self, path: str, problem: str) -> None:
        super().__init__(f"{path}: {problem}" if path else problem)
        self.path, self.problem = path, problem


def as_number(value: Any) -> Any:
    """YAML reads 1e-3 as text, and `--config` reads all nested values as text."""
    if isinstance(value, bool):
        raise ValueError("expected a number")
    if not isinstance(value, str):
        return value
    try:
        return int(value)
    except ValueError:
        try:
            number = float(value)
        except ValueError:
            return value
    return int(number) if math.isfinite(number) and number.is_integer() else number


class _Whole(int):
    text: str


class _Real(float):
    text: str


def remembering(number: float, text: str) -> float:
    """YAML reads 2024_01 as 202401 and 1.10 as 1.1, which a name must not become."""
    if text == str(number) and isinstance(number, int):
        return number
    typed = _Whole(number) if isinstance(number, int) else _Real(number)
    typed.text = text
    return typed


def _as_text(value: Any) -> Any:
    if isinstance(value, _Whole | _Real):
        return value.text
    if isinstance(value, bool):
        raise ValueError("YAML reads yes, no, on and off as true or false; put the name in quotes")
    if isinstance(value, float):
        raise ValueError(f"YAML reads this as the number {value}; put the name in quotes")
    return value


def number_or(word: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if isinstance(as_number(value), str) and value != word:
            raise ValueError(f"expected a positive number or '{word}', not '{value}'")
        return value

    return BeforeValidator(check)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | Mapping) else [value]


Whole = Annotated[int, BeforeValidator(as_number)]
Real = Annotated[float, BeforeValidator(as_number)]
Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[list[Text], BeforeValidator(as_list)]
Location = Annotated[
    Text, AfterValidator(lambda t: str(Path(t).expanduser()) if t[:2] == "~/" else t)
]


def paths_in(value: Any) -> list[str]:
    """Every Path in it, at any depth."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple | set | frozenset):
        return [path for inner in value for path in paths_in(inner)]
    return [str(value)] if isinstance(value, Path) else []


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _known_choice(cls, value: Any, info: ValidationInfo) -> Any:
        choices = _choices(cls.model_fields[str(info.field_name)].annotation)
        if choices and value is not None and value not in choices:
            raise ValueError(f"unknown value '{value}'; {suggest(value, choices)}")
        return value

    @field_validator("*")
    @classmethod
    def _from_home(cls, value: Any) -> Any:
        return value.expanduser() if isinstance(value, Path) else value

    @classmethod
    def parse(cls, data: Any, path: str, other_keys: tuple[str, ...] = ()) -> Self:
        """Validate, or raise one short ConfigError that starts with the key's path."""
        try:
            return cls.model_validate(data)
        except ValidationError as failure:
            errors = failure.errors()
        # A misspelt key explains a missing one. In a union, the deepest complaint is the aptest.
        error = max(errors, key=lambda e: (e["type"] == "extra_forbidden", len(e["loc"])))
        keys: list[str] = []
        inner = data
        for key in error["loc"]:
            if not keys or (isinstance(inner, Mapping) and key in inner):
                keys.append(str(key))
                inner = inner.get(key) if isinstance(inner, Mapping) else None
        match error["type"]:
            case "extra_forbidden" | "invalid_key":
                problem = f"unknown key; {suggest(keys[-1], [*cls.model_fields, *other_keys])}"
            case "missing":
                problem = "this key is required"
            case "value_error":
                problem = error["msg"].removeprefix("Value error, ")
            case "model_type" | "dict_type":
                problem = f"expected keys and values, not {error['input']!r}"
            case _:
                problem = f"{error['msg'].removeprefix('Input ')}, not {error['input']!r}"
        raise ConfigError(".".join(filter(None, [path, *keys])), problem)


def _choices(annotation: Any) -> list[str]:
    """The words of a Literal, optional or not. Any other type has none."""
    arguments = [a for a in get_args(annotation) if a is not type(None)]
    if len(arguments) == 1 and not isinstance(arguments[0], str):
        return _choices(arguments[0]) if type(None) in get_args(annotation) else []
    return arguments if all(isinstance(a, str) for a in arguments) else []
