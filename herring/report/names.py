"""Plain words for the names that the settings give to scenarios and harvest rules."""

import re
from collections.abc import Mapping
from dataclasses import asdict

from herring.config.plan import BASE, Config
from herring.report import text

SETTINGS = {
    "kind": "estimated variances, and an M that drifts",
    "sample_cap": "age samples capped at {:g} fish",
    "mortality_at_age": "its own schedule of M by age",
    "francis": "Francis reweighting of age samples",
    "spawn_weight": "spawn weight {:g}",
    "catch_weight": "catch weight {:g}",
    "dive_q": "dive surveys see {:.0%} of the spawn",
    "dive_from_year": "dive surveys from {}",
    "pool_from_age": "ages {}+ and older pooled",
    "estimate_exponent": "an estimated exponent in gillnet selectivity",
    "max_steps": "a limit of {} on the optimiser's steps",
    "samples_without_catch": "age samples from closures: {}",
    "method": "the spawn index by the {} method",
}
"""The words for each setting that a scenario may change. The braces take its value."""


def scenario_in_words(config: Config, scenario: str) -> str:
    """Say how a scenario differs from the base model, such as "age samples capped at 300 fish"."""
    if scenario == BASE:
        model = config.model
        return f"the ASM at spawn weight {model.spawn_weight:g} and catch weight {model.catch_weight:g}"
    base = asdict(config.model) | asdict(config.spawn)
    own = asdict(config.models[scenario]) | asdict(config.spawns.get(scenario, config.spawn))
    changed = [_setting(key, value) for key, value in own.items() if value != base[key]]
    return text.listed(changed) or "the same as the base model"


def _setting(key: str, value: object) -> str:
    if value and key in SETTINGS:
        return SETTINGS[key].format(value)
    shown = "off" if value is None or value is False else "on" if value is True else value
    return f"{key.replace('_', ' ')}: {shown}"


def meanings(config: Config) -> dict[str, str]:
    """Return the meaning of each scenario's and rule's name, but for names that explain themselves."""
    scenarios = {
        name: scenario_in_words(config, name)
        for name, model in config.models.items()
        if name not in (BASE, model.kind)
    }
    rate = config.advice.harvest_rate
    rules = {name: rule.for_stock(name, harvest_rate=rate).description for name, rule in config.rules.items()}
    return {name: words for name, words in (rules | scenarios).items() if words != name.replace("_", " ")}


class Glossary:
    """Adds its meaning to each quoted name, such as “cap_300”, the first time that a text uses it."""

    def __init__(self, meanings: Mapping[str, str]) -> None:
        self._unexplained = dict(meanings)

    def __call__(self, sentences: str) -> str:
        return re.sub(r"“([^”]+)”(?: fits?\b| rule\b| model\b)?", self._explained, sentences)

    def _explained(self, quoted: re.Match[str]) -> str:
        meaning = self._unexplained.pop(quoted[1], None)
        return f"{quoted[0]} ({meaning})" if meaning else quoted[0]
