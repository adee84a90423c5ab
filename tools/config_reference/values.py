"""Says, as JSON schemas, which values the fields of a pydantic model take.

Pydantic's own schema describes a value after it was parsed, and a config may write it in more ways.
There are two causes. A *before-validator* converts the value first, as from one name to a list of
one, and `field_schemas` allows for that. And YAML may give a value another type than was meant, as
it reads 1e-3 as text, which `as_yaml_may_give` allows for.
"""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core.core_schema import BeforeValidatorFunctionSchema

from weaksub.selection.models.registry import model_names

Schema = dict[str, Any]

NUMBER_AS_TEXT = r"^\s*[+-]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][+-]?\d+)?\s*$"
# Pydantic takes these words for truth values. An editor's YAML 1.2 reads yes and no as text.
TRUTH_WORDS = ("true", "false", "yes", "no", "on", "off", "t", "f", "y", "n", "1", "0")
# Pydantic leaves its own name on a limit that stands outside a validator.
LIMIT_KEYWORDS = {
    "ge": "minimum",
    "gt": "exclusiveMinimum",
    "le": "maximum",
    "lt": "exclusiveMaximum",
}


def any_of(*schemas: Schema) -> Schema:
    """Return a schema that accepts whatever one of the given ones accepts."""
    return {"anyOf": [choice for schema in schemas for choice in alternatives(schema)]}


def alternatives(schema: Schema) -> list[Schema]:
    """Return the alternatives of a union, or else a list of the schema alone."""
    return schema.get("anyOf", [schema])


def _or_one_item(schema: Schema) -> Schema:
    """Return the schema of a list, widened to take a single item too."""
    return any_of(schema, schema["items"])


def _as_pair_of_files(schema: Schema) -> Schema:
    """Return the schema with its list replaced by `[true, decoy]`, or a mapping with those keys."""
    path = {"type": "string"}
    pair = {"type": "array", "items": path, "minItems": 2, "maxItems": 2}
    # An overlay may change one file of the mapping, so neither key is required.
    named_pair = {
        "type": "object",
        "propertyNames": {"enum": ["true", "True", "TRUE", "decoy"]},
        "additionalProperties": path,
    }
    others = [choice for choice in alternatives(schema) if choice.get("type") != "array"]
    return any_of(*others, pair, named_pair)


# By a before-validator's name: from the schema of what it returns, the schema of what it takes.
CONVERTERS: dict[str, Callable[[Schema], Schema]] = {
    "as_list": _or_one_item,
    "_as_file_pair": _as_pair_of_files,
    "_as_source": _as_pair_of_files,
    "_check_model": lambda _: {"enum": list(model_names())},
    "_false_as_zero": lambda schema: any_of(schema, {"enum": [False, "false"]}),
}
# These before-validators only refuse a value, or undo what `as_yaml_may_give` allows for.
PLAIN_VALIDATORS = {"_known_choice", "_restore_text", "as_number", "refuse_other_words"}


class _InputSchemaGenerator(GenerateJsonSchema):
    """Pydantic's generator of JSON schemas, taught what our before-validators take."""

    def function_before_schema(self, schema: BeforeValidatorFunctionSchema) -> Schema:
        """Return the schema of a before-validator's input, or raise an error for an unknown one."""
        generated = super().function_before_schema(schema)
        name = schema["function"]["function"].__name__
        if name in CONVERTERS:
            return CONVERTERS[name](generated)
        if name in PLAIN_VALIDATORS or schema.get("json_schema_input_schema"):
            return generated
        raise ValueError(
            f"say what the validator {name} takes: give it a json_schema_input_type, "
            f"or add it to CONVERTERS or PLAIN_VALIDATORS in {__file__}"
        )


def field_schemas(model: type[BaseModel]) -> dict[str, Schema]:
    """Return the schema of each field's values, with no annotations, and with null left out."""
    generated = model.model_json_schema(schema_generator=_InputSchemaGenerator)
    return {name: _tidy(schema) for name, schema in generated.get("properties", {}).items()}


def _tidy(schema: Schema) -> Schema:
    """Return the schema with standard keywords only, and with each limit beside its number."""
    if "$ref" in schema:  # It is a nested model, whose keys are listed apart.
        return {"type": "object"}
    tidied: Schema = {}
    for keyword, value in schema.items():
        if keyword in ("items", "additionalProperties") and isinstance(value, dict):
            tidied[keyword] = _tidy(value)
        elif keyword == "const":
            tidied["enum"] = [value]
        elif keyword not in ("title", "description", "default"):
            tidied[LIMIT_KEYWORDS.get(keyword, keyword)] = value

    if "enum" in tidied:
        return {"enum": tidied["enum"]}
    if "anyOf" not in tidied:
        return tidied

    # A keyword that stands beside a union holds for each of its alternatives.
    choices = [choice for choice in tidied.pop("anyOf") if choice.get("type") != "null"]
    choices = [_tidy(choice | tidied) for choice in choices]
    return choices[0] if len(choices) == 1 else any_of(*choices)


def as_yaml_may_give(schema: Schema) -> Schema:
    """Return the schema, widened to the other types in which YAML may deliver its values."""
    if "anyOf" in schema:
        return any_of(*map(as_yaml_may_give, schema["anyOf"]))

    match schema.get("type"):
        case "integer" | "number":
            # A pattern applies only to text, and a limit only to numbers.
            return schema | {
                "type": [schema["type"], "string"],
                "pattern": NUMBER_AS_TEXT,
                "patternErrorMessage": "Expected a number.",
            }
        case "string":  # A name such as 2024 needs no quotes.
            return schema | {"type": ["string", "number"]}
        case "boolean":
            words = [*TRUTH_WORDS, *map(str.title, TRUTH_WORDS), *map(str.upper, TRUTH_WORDS)]
            pattern = f"^({'|'.join(dict.fromkeys(words))})$"
            as_word = {"type": ["string", "integer"], "pattern": pattern}
            return any_of(schema, as_word | {"minimum": 0, "maximum": 1})
        case "array":
            return schema | {"items": as_yaml_may_give(schema["items"])}
        case "object" if isinstance(schema.get("additionalProperties"), dict):
            entry = as_yaml_may_give(schema["additionalProperties"])
            return schema | {"additionalProperties": or_null(entry)}
    return schema


def or_null(schema: Schema) -> Schema:
    """Return the schema, widened to take null, with which a config removes a key."""
    if not schema:  # It takes any value already.
        return schema
    if "enum" in schema:
        return schema | {"enum": [*schema["enum"], None]}
    if "type" in schema:
        types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
        return schema | {"type": [*types, "null"]}
    return any_of(schema, {"type": "null"})
