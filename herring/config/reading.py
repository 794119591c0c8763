"""Read a config, check it against the schema, and fill in the defaults."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from difflib import get_close_matches
from functools import reduce
from itertools import takewhile
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from herring.config.checks import BASE_ONLY
from herring.config.contradictions import contradictions, rule_faults
from herring.config.plan import Config
from herring.config.regions import MAJOR_REGIONS, canonical_region, match_region
from herring.config.rules import STANDARD_RULES, HarvestRule
from herring.config.schema import build, schema_of
from herring.config.sections import Settings, Spawn
from herring.config.today import rules_for
from herring.errors import InputError, Problem
from herring.files.limits import check_count
from herring.files.yaml_file import read_yaml

Values = dict[str, Any]
MOST_FITS = 200_000
SCHEMA = schema_of(Settings)
KINDS = {"object": "a set of keys", "array": "a list", "string": "text", "integer": "a whole number"}
KINDS |= {"number": "a number", "boolean": "true or false", "null": "null"}
WORDS = {"true": ("boolean", True), "false": ("boolean", False), "null": ("null", None)}
NUMBER = re.compile(r"-?[0-9]{1,18}(\.[0-9]*)?([eE][+-]?[0-9]{1,2})?")


def read_config(paths: Sequence[str | Path]) -> Config:
    """Read one or more config files, and return the checked config."""
    return check_config(read_settings(paths), " + ".join(map(str, paths)))


def read_settings(paths: Sequence[str | Path]) -> Values:
    """Return the merged settings of some files. A later file changes the keys that it names."""
    settings: Values = {}
    for path in paths:
        _merge(settings, read_yaml(Path(path)))
    return settings


def check_config(settings: Mapping[str, Any], source: str = "config") -> Config:
    """Check some settings and fill in their defaults. One InputError lists every problem, under `source`."""
    values = _completed(dict(settings), SCHEMA)
    causes = [cause for error in _errors(values) for cause in _explain(error)] + list(_misread(values))
    if causes := causes or list(contradictions(values)):
        raise InputError(Problem(cause, source) for cause in causes)
    names = [canonical_region(region) for region in values["regions"]]

    def spelled(name: str) -> str:
        names.append(match_region(name, names))
        return names[-1]

    typed = vars(build(Settings, values, spelled))
    spawns = {name: _spawn_with(own, values, spelled) for name, own in typed["scenarios"].items()}
    typed["spawns"] = {name: spawn for name, spawn in spawns.items() if spawn != typed["spawn"]}
    # Every peel is compared with the full series, so that is always fitted.
    config = Config(**typed | {"peels": sorted({0, *typed["peels"]})}, values=values)
    per_peel = len(config.spawn_weights) * len(config.catch_weights) + len(config.scenarios)
    check_count(len(config.regions) * len(config.peels) * per_peel, MOST_FITS, "fits in the grid", source)
    if causes := list(rule_faults(config)):
        raise InputError(Problem(cause, source) for cause in causes)
    return config


def check_rule(rule: str | Mapping[str, Any]) -> HarvestRule:
    """Return a harvest rule from its keys, or from the name of a standard rule or one of DFO's."""
    if isinstance(rule, str):
        known = STANDARD_RULES | rules_for(list(MAJOR_REGIONS))
        if rule not in known:
            raise InputError(
                f"there is no rule named {rule}; give a rule's keys, or one of {', '.join(known)}"
            )
        return known[rule]
    schema = schema_of(HarvestRule)
    values = _completed(dict(rule) if isinstance(rule, Mapping) else rule, schema)
    errors = Draft202012Validator({"properties": {"rule": schema}}).iter_errors({"rule": values})
    causes = [*(cause for error in errors for cause in _explain(error)), *_misread({"rule": values})]
    if causes := causes or list(HarvestRule(**values).faults()):
        raise InputError(Problem(cause) for cause in causes)
    return HarvestRule(**values)


def _spawn_with(scenario: Values, values: Values, spelled: Callable[[str], str]) -> Spawn:
    """Return the `spawn` section with a scenario's keys merged over it, as a later file's would be."""
    merged, changes = deepcopy(values["spawn"]), scenario.get("spawn") or {}
    _merge(merged, {key: value for key, value in changes.items() if key not in BASE_ONLY})
    spawn: Spawn = build(Spawn, _completed(merged, schema_of(Spawn)), spelled)
    return spawn


def without_faults(settings: Mapping[str, Any]) -> Values:
    """Return the settings less each key that the schema refuses, so that their data can still be checked."""
    mended = _completed(dict(settings), SCHEMA)
    for error in _errors(mended):
        keys = list(takewhile(lambda key: isinstance(key, str), error.absolute_path))
        if keys[1:2] == ["rules"] and keys[2:]:
            # Taking out a rule's bad key would make that seem missing, so the rule is replaced.
            mended[keys[0]]["rules"][keys[2]] = {"kind": "no_fishing"}
            continue
        if keys[1:2] == ["upper_reference"]:
            keys = keys[:3]
        unknown = _unknown_keys(error) if len(keys) == len(error.absolute_path) else []
        paths = [[*keys, key] for key in unknown] or ([keys] if keys else [])
        for *parents, last in paths:
            reduce(lambda section, key: section.get(key, {}), parents, mended).pop(last, None)
    return mended


def _errors(values: Values) -> list[ValidationError]:
    return list(Draft202012Validator(SCHEMA).iter_errors(values))


def _unknown_keys(error: ValidationError) -> list[Any]:
    if error.validator != "additionalProperties" or not isinstance(error.schema, Mapping):
        return []
    section: Any = error.instance
    return [key for key in section if key not in error.schema.get("properties", {})]


def _merge(settings: Values, changes: Values) -> None:
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(settings.get(key), dict):
            _merge(settings[key], value)
        else:
            settings[key] = value


def _completed(value: Any, schema: Values) -> Any:
    """Return a copy with defaults filled in. Numbers that came as text, from `--config`, are converted."""
    kinds = schema.get("type", [])
    if isinstance(value, str) and value.lower() == "null" and "default" in schema and kinds == ["object"]:
        value = None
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


def _misread(value: Any, place: str = "") -> Iterator[str]:
    """Yield the slips that a schema lets pass: nan, and {HG: 10,700}, which YAML reads as two keys."""
    for key, each in value.items() if isinstance(value, dict) else ():
        if not isinstance(key, str):
            yield f"`{place}{key}` is not a name; write numbers with no commas, and quote a name like this"
        if isinstance(each, list) and any(item != item for item in each):
            yield f"`{place}{key}` must be numbers, not nan"
        elif each != each:
            yield f"`{place}{key}` must be a number, not nan"
        yield from _misread(each, f"{place}{key}.")


def _explain(error: ValidationError) -> Iterator[str]:
    place = ".".join(map(str, error.absolute_path))
    prefix = f"{place}." if place else ""
    value: Any = error.instance
    if error.validator == "additionalProperties" and isinstance(error.schema, Mapping):
        known = list(error.schema.get("properties", {}))
        for key in _unknown_keys(error):
            nearest = get_close_matches(str(key).lower(), known, n=1, cutoff=0.5)
            hint = f"did you mean `{prefix}{nearest[0]}`?" if nearest else f"the keys are {', '.join(known)}"
            yield f"unknown key `{prefix}{key}`; {hint}"
    elif error.validator == "type":
        wanted: Any = error.validator_value
        kinds = " or ".join(KINDS[kind] for kind in wanted)
        yield f"`{place}` must be {kinds}, not {error.instance!r:.60}"
    elif error.validator == "maximum" and place.endswith(("rate", "share")) and 1 < value <= 100:
        yield f"`{place}` is a share and not a percentage, so write {value / 100:g} for {value:g}%"
    else:
        message = (
            error.message if len(error.message) < 200 else f"{error.message[:60]} … {error.message[-100:]}"
        )
        yield f"`{place}`: {message}" if place else message
