"""Read a config, check it against the schema, and fill in the defaults."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import reduce
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from herring.asm.model import Model
from herring.config import BASE, Config
from herring.errors import InputError, Problem
from herring.files.bundle import bundled
from herring.files.limits import check_fits
from herring.files.yaml_file import read_yaml
from herring.regions import canonical_region

Settings = dict[str, Any]
KINDS = {"object": "a set of keys", "array": "a list", "string": "text", "integer": "a whole number"}
KINDS |= {"number": "a number", "boolean": "true or false", "null": "null"}
WORDS = {"true": ("boolean", True), "false": ("boolean", False), "null": ("null", None)}
NUMBER = re.compile(r"-?[0-9]{1,18}(\.[0-9]*)?([eE][+-]?[0-9]{1,2})?")


def read_config(paths: Sequence[str | Path]) -> Config:
    return check_config(read_settings(paths), " + ".join(map(str, paths)))


def read_settings(paths: Sequence[str | Path]) -> Settings:
    """Later files change the keys they name in earlier ones, as with Snakemake's `--configfile`."""
    settings: Settings = {}
    for path in paths:
        _merge(settings, read_yaml(Path(path)))
    return settings


def check_config(settings: Mapping[str, Any], source: str = "config") -> Config:
    schema = _schema("config.schema.yaml")
    complete = _completed(dict(settings), schema)
    causes = [
        cause for error in Draft202012Validator(schema).iter_errors(complete) for cause in _explain(error)
    ]
    causes += _keys_that_are_not_text(complete)
    causes = causes or list(_contradictions(complete))
    if causes:
        raise InputError(Problem(cause, source) for cause in causes)
    pairs = len(complete["spawn_weights"]) * len(complete["catch_weights"])
    per_peel = pairs + len(complete["scenarios"] or {})
    check_fits(len(complete["regions"]) * len(complete["peels"]) * per_peel, source)
    return Config(complete)


def without_faults(settings: Mapping[str, Any]) -> Settings:
    """The settings less each key that the schema refuses, so that the data they name can still be checked."""
    schema = _schema("config.schema.yaml")
    mended = _completed(dict(settings), schema)
    for error in list(Draft202012Validator(schema).iter_errors(mended)):
        keys = list(takewhile(lambda key: isinstance(key, str), error.absolute_path))
        paths = [[*keys, key] for key in _unknown_keys(error)] or [keys] * bool(keys)
        for *parents, last in paths:
            reduce(lambda section, key: section.get(key, {}), parents, mended).pop(last, None)
    return mended


def _unknown_keys(error: ValidationError) -> list[Any]:
    if error.validator != "additionalProperties" or not isinstance(error.schema, Mapping):
        return []
    section: Any = error.instance
    return [key for key in section if key not in error.schema.get("properties", {})]


def _merge(settings: Settings, changes: Settings) -> None:
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(settings.get(key), dict):
            _merge(settings[key], value)
        else:
            settings[key] = value


def _schema(name: str) -> Settings:
    """The schema, with each section that has a file of its own put in place."""
    text = (bundled("workflow") / "schemas" / name).read_bytes()
    schema = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    schema.pop("$schema", None)
    for key, section in schema["properties"].items():
        if section.get("$ref", "").endswith(".yaml"):
            schema["properties"][key] = {"default": {}, **_schema(section["$ref"])}
    return schema


def _completed(value: Any, schema: Settings) -> Any:
    """A copy with defaults filled in, and numbers that came as text, as from `--config`, converted."""
    kinds = schema.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    if value is None and kinds == ["object"] and "default" in schema:
        value = schema["default"]
    if isinstance(value, dict):
        known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
        defaults = {
            key: part["default"] for key, part in known.items() if key not in value and "default" in part
        }
        return {key: _completed(each, known.get(key, others)) for key, each in (value | defaults).items()}
    if isinstance(value, list):
        return [_completed(each, schema.get("items", {})) for each in value]
    if isinstance(value, str):
        if value.lower() in WORDS and WORDS[value.lower()][0] in kinds:
            return WORDS[value.lower()][1]
        if {"number", "integer"} & set(kinds) and NUMBER.fullmatch(value):
            return int(value) if value.lstrip("-").isdigit() else float(value)
    return value


def _keys_that_are_not_text(value: Any, place: str = "") -> Iterator[str]:
    """YAML reads {HG: 10,700} as HG: 10 and a key 700."""
    for key, each in value.items() if isinstance(value, dict) else ():
        if not isinstance(key, str):
            yield f"`{place}{key}` is not a name; write numbers with no commas, and quote a name like this"
        yield from _keys_that_are_not_text(each, f"{place}{key}.")


def _explain(error: ValidationError) -> Iterator[str]:
    place = ".".join(map(str, error.absolute_path))
    prefix = f"{place}." if place else ""
    if error.validator == "additionalProperties" and isinstance(error.schema, Mapping):
        known = list(error.schema.get("properties", {}))
        for key in _unknown_keys(error):
            nearest = get_close_matches(str(key).lower(), known, n=1, cutoff=0.5)
            hint = f"did you mean `{prefix}{nearest[0]}`?" if nearest else f"the keys are {', '.join(known)}"
            yield f"unknown key `{prefix}{key}`; {hint}"
    elif error.validator == "type":
        wanted: Any = error.validator_value
        kinds = " or ".join(KINDS[kind] for kind in ([wanted] if isinstance(wanted, str) else wanted))
        yield f"`{place}` must be {kinds}, not {error.instance!r:.60}"
    else:
        message = (
            error.message if len(error.message) < 200 else f"{error.message[:60]} … {error.message[-100:]}"
        )
        yield f"`{place}`: {message}" if place else message


def _contradictions(settings: Settings) -> Iterator[str]:
    for key in ("spawn_weights", "catch_weights"):
        if any(weight != weight for weight in settings[key]):
            yield f"`{key}` must be numbers, not nan"
    regions = [canonical_region(region) for region in settings["regions"]]
    for region in sorted({region for region in regions if regions.count(region) > 1}):
        yield f"`regions` names {region} twice"
    scenarios = settings["scenarios"] or {}
    if BASE in scenarios:
        yield f"`scenarios.{BASE}`: that name is taken by the weight grid; change `model` instead"
    variants: Settings = {"model": {}}
    variants |= {f"scenarios.{name}": changes or {} for name, changes in scenarios.items()}
    for place, changes in variants.items():
        try:
            Model(**{**settings["model"], **changes})
        except InputError as error:
            yield f"`{place}`: {error}"
