"""A config section's JSON Schema, typed values and command-line flags, all made from its annotations."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, cast, get_args, get_origin

from herring.config.types import PATH, REGION_NAME, Changes, Flag, Limits
from herring.files.paths import expand_home

Schema = dict[str, Any]
JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", NoneType: "null"}


def _parts(hint: Any) -> tuple[Any, tuple[Any, ...], tuple[Any, ...]]:
    """Return a type hint's kind (such as list, Union or a section), its arguments and its annotations."""
    hint, *marks = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    kind = get_origin(hint) or hint
    return Union if kind is UnionType else kind, get_args(hint), tuple(marks)


@cache
def schema_of(hint: Any) -> Schema:
    """Return the JSON Schema of a type hint.

    In a mapping, null removes an entry. In place of a mapping or a section, it gives the default.
    """
    kind, arguments, marks = _parts(hint)
    if changes := next((mark for mark in marks if isinstance(mark, Changes)), None):
        whole = schema_of(changes.section)
        keys = {name: _without(each, "default") for name, each in whole["properties"].items()}
        keys |= {name: each | {"type": ["object", "null"]} for name, each in keys.items() if _is_set(each)}
        return whole | {"properties": keys}
    if is_dataclass(kind):
        schema = {
            "type": ["object"],
            "additionalProperties": False,
            "required": [each.name for each in fields(kind) if _default(each) is MISSING],
            "properties": {each.name: _of_field(each) for each in fields(kind)},
        }
    elif kind is Union:
        options = [schema_of(each) for each in arguments]
        schema = {key: value for each in options for key, value in _without(each, "enum").items()}
        schema["type"] = [name for each in options for name in each["type"]]
        for each in options:
            if "enum" in each:
                schema |= {"if": {"type": each["type"]}, "then": {"enum": each["enum"]}}
    elif kind is Literal:
        schema = {"type": [JSON_TYPES[type(arguments[0])]], "enum": list(arguments)}
    elif kind is dict:
        schema = {"type": ["object"], "additionalProperties": schema_of(arguments[1] | None)}
        schema["propertyNames"] = {"minLength": 1}
    elif kind in (list, tuple):
        schema = {"type": ["array"], "items": schema_of(arguments[0])}
    else:
        schema = {"type": [JSON_TYPES[kind]]}
    limits = (mark.keywords for mark in marks if isinstance(mark, Limits))
    return schema | {key: value for keywords in limits for key, value in keywords.items()}


def _is_set(schema: Schema) -> bool:
    return bool(schema["type"] == ["object"])


def _without(schema: Schema, keyword: str) -> Schema:
    return {key: value for key, value in schema.items() if key != keyword}


def _default(field: Field) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _of_field(field: Field) -> Schema:
    default, hint = _default(field), cast(Any, field.type)
    if isinstance(default, dict):
        default = {name: dict(vars(each)) for name, each in default.items()}
    given = {} if default is MISSING else {"default": {} if is_dataclass(default) else default}
    return given | schema_of(hint)


def build(hint: Any, value: Any, spelled: Callable[[str], str]) -> Any:
    """Return the typed form of a value that has passed the schema, with each region's name `spelled`."""
    kind, arguments, marks = _parts(hint)
    if value is None or any(isinstance(mark, Changes) for mark in marks):
        return value
    if is_dataclass(kind):
        typed = {each.name: build(each.type, value[each.name], spelled) for each in fields(kind)}
        return kind(**typed)  # type: ignore[operator]
    if kind is Union:
        shape = "object" if isinstance(value, dict) else "array" if isinstance(value, list) else "string"
        return build(
            next((a for a in arguments if shape in schema_of(a)["type"]), arguments[0]), value, spelled
        )
    if kind is dict:
        # Of two spellings the later wins, so that QCI in a second config file changes the first one's HG.
        entries = {build(arguments[0], key, spelled): each for key, each in value.items()}
        return {key: build(arguments[1], each, spelled) for key, each in entries.items() if each is not None}
    if kind in (list, tuple):
        return kind(build(arguments[0], each, spelled) for each in value)
    if REGION_NAME in marks:
        return spelled(value)
    if PATH in marks:
        return expand_home(value)
    return kind(value) if kind in JSON_TYPES else value


def _flagged(section: Any) -> Iterator[tuple[str, Flag, Schema]]:
    for each in fields(section):
        for mark in _parts(each.type)[2]:
            if isinstance(mark, Flag):
                yield each.name, mark, _of_field(each)


def add_flags(add: Callable[..., object], section: type) -> None:
    """Give a command an option for each setting that has a Flag. `add` is a parser's `add_argument`."""
    for name, flag, schema in _flagged(section):
        option, default = f"--{(flag.name or name).replace('_', '-')}", schema["default"]
        if "boolean" in schema["type"]:
            add(option, dest=name, action="store_false" if default else "store_true", help=flag.help)
            continue
        kind = schema.get("items", schema)["type"][0]
        add(
            option,
            dest=name,
            type=next(python for python, json in JSON_TYPES.items() if json == kind),
            nargs=flag.count,
            choices=schema.get("then", schema).get("enum"),
            default=default,
            metavar=flag.metavar,
            help=flag.help + ("" if default is None else " (default: %(default)s)"),
        )


def flag_values(arguments: argparse.Namespace, section: type) -> dict[str, Any]:
    """Return the values that a command was given for a section's flags."""
    return {name: getattr(arguments, name) for name, _, _ in _flagged(section)}
