"""The checked config, which says what fits a run needs, with what model, and where each result goes."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from herring.config.model import Model
from herring.config.regions import MINOR_REGIONS
from herring.config.rules import CUTOFF, STANDARD_RULES, HarvestRule, StockRule
from herring.config.sections import BASE as BASE
from herring.config.sections import Settings, Spawn


class FitKey(NamedTuple):
    """The five values that identify one fit of a run."""

    scenario: str
    region: str
    peel: int
    spawn_weight: float
    catch_weight: float


def slug(name: str) -> str:
    """Return a name made safe for a path. One that had to change gets a hash, so that no two collide."""
    safe = re.sub(r"[^A-Za-z0-9_]+", "_", name)
    return name if safe == name else f"{safe[:40]}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def called(scenario: str) -> str:
    """Return a scenario's name as a sentence gives it, as in "the base fit" and "the “balanced” fit"."""
    return scenario if scenario == BASE else f"“{scenario}”"


def of_model(scenario: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a scenario's changes that are keys of `model`."""
    return {key: value for key, value in scenario.items() if key != "spawn"}


def number_text(value: float) -> str:
    """Return a weight as it is written in a file's name, such as 100 or 0.5."""
    return repr(float(value)).removesuffix(".0")


@dataclass(frozen=True, kw_only=True)
class Config(Settings):
    """The checked settings of a run, and the fits, rules and paths that follow from them."""

    values: Mapping[str, Any] = field(repr=False, compare=False)
    """The same settings as plain YAML values, for provenance."""
    spawns: Mapping[str, Spawn]
    """The whole `spawn` section of each scenario whose index differs from the base's."""

    @cached_property
    def folder(self) -> Path:
        """The folder of the results."""
        return Path(self.results)

    @property
    def prepared(self) -> Path:
        """The folder for the input tables, when they are built from the printed ones."""
        return self.folder / "prepared"

    @property
    def published(self) -> Path | None:
        """The folder of printed tables, if the data are those tables and so can be compared with them."""
        return Path(self.data.published) if self.data.assessment is None else None

    @cached_property
    def models(self) -> dict[str, Model]:
        """Each scenario's model, with the base model first."""
        variants = {name: replace(self.model, **of_model(own)) for name, own in self.scenarios.items()}
        return {BASE: self.model} | variants

    @cached_property
    def balanced(self) -> list[str]:
        """The names of the scenarios that fit the balanced model. One that sets the advice comes first."""
        names = [name for name, model in self.models.items() if model.kind == "balanced"]
        return sorted(names, key=lambda name: name != self.advice.scenario)

    @cached_property
    def examined(self) -> list[str]:
        """The scenarios that get diagnostics, intervals and a decision table."""
        return [name for name in self.models if name in (BASE, self.advice.scenario, *self.balanced)]

    @cached_property
    def rules(self) -> dict[str, HarvestRule]:
        """Every named harvest rule. `advice.rules` adds to, changes or removes `evaluation.rules`."""
        removed = [name for name, rule in self.values["advice"]["rules"].items() if rule is None]
        named = self.evaluation.rules | self.advice.rules
        return {name: rule for name, rule in named.items() if name not in removed}

    def rule_of(self, region: str) -> StockRule | None:
        """Return the rule that sets a stock's harvest, or None if none is chosen for it."""
        advice = self.advice
        default = None if region in MINOR_REGIONS else advice.default_rule
        name = advice.rule if isinstance(advice.rule, str) else advice.rule.get(region, default)
        if name is None:
            return None
        rule = self._for_stock(name, (STANDARD_RULES | self.rules)[name], region)
        if name != CUTOFF or name in advice.rules:
            return rule
        # A `cutoff` that is changed under `evaluation.rules` is only tested, and has never set the harvest.
        usual = self._for_stock(name, STANDARD_RULES[name], region)
        return usual if usual == rule else replace(usual, name=f"{name}_advised")

    def rules_of(self, region: str) -> dict[str, StockRule]:
        """Return the rules that can give a stock a harvest, by name. Its chosen rule is always among them."""
        listed = {name: rule for name, rule in self.rules.items() if region in (rule.regions or [region])}
        rules = [*(self._for_stock(*each, region) for each in listed.items()), self.rule_of(region)]
        return {rule.name: rule for rule in rules if rule and rule.complete}

    def tuned_rules(self, region: str) -> dict[float, StockRule]:
        """Return the rule of `evaluation.tune` at each of its rates, or nothing if it cannot be applied."""
        if (tune := self.evaluation.tune) is None:
            return {}
        rule = self._for_stock(tune.rule, (STANDARD_RULES | self.rules)[tune.rule], region)
        return {rate: replace(rule, rate=rate) for rate in tune.rates} if rule.complete else {}

    def _for_stock(self, name: str, rule: HarvestRule, region: str) -> StockRule:
        return rule.for_stock(name, self.advice.cutoffs_t.get(region), self.advice.harvest_rate)

    @cached_property
    def managed_regions(self) -> list[str]:
        """The fitted stocks whose chosen rule has all the settings that it needs."""
        return [region for region in self.regions if (rule := self.rule_of(region)) and rule.complete]

    @cached_property
    def minor_regions(self) -> list[str]:
        """The stocks under the minor stocks' rule. One that is fitted and has a harvest rule is major."""
        named = dict.fromkeys(self.advice.minor_stocks.regions)
        return [name for name in named if name not in self.managed_regions]

    @cached_property
    def evaluated_regions(self) -> list[str]:
        """The stocks in the closed-loop test. One with no rule has no advice to test."""
        return [name for name in self.managed_regions if name in (self.evaluation.regions or self.regions)]

    @cached_property
    def weight_pairs(self) -> list[tuple[float, float]]:
        """The grid of (spawn, catch) weights. Advice needs the base pair, so that is always in it."""
        grid = product(self.spawn_weights, self.catch_weights)
        return sorted({*grid, (self.model.spawn_weight, self.model.catch_weight)})

    def key(self, region: str, peel: int = 0, scenario: str = BASE) -> FitKey:
        """Return the key of a scenario's fit at its own weights. The defaults give the region's base fit."""
        model = self.models[scenario]
        return FitKey(scenario, region, peel, model.spawn_weight, model.catch_weight)

    def advising(self, region: str, peel: int = 0) -> FitKey:
        """Return the key of the fit that sets a region's advice, or of one of its peels."""
        return self.key(region, peel, self.advice.scenario)

    def fit_keys(self, region: str | None = None) -> list[FitKey]:
        """Return the keys of every fit, or of one region's: the weight grid, then the scenarios."""
        regions = self.regions if region is None else [region]
        grid = [
            FitKey(BASE, *rest, *pair) for rest in product(regions, self.peels) for pair in self.weight_pairs
        ]
        variants = product(self.scenarios, regions, self.peels)
        return grid + [self.key(each, peel, scenario) for scenario, each, peel in variants]

    def model_of(self, key: FitKey) -> Model:
        """Return the model of one fit: its scenario's, at its weights."""
        return replace(
            self.models[key.scenario], spawn_weight=key.spawn_weight, catch_weight=key.catch_weight
        )

    def region_named(self, name_in_path: str) -> str:
        """Return the region whose name is written this way in a path."""
        return next(region for region in self.regions if slug(region) == name_in_path)

    def key_named(self, wildcards: Any) -> FitKey:
        """Return the key of the fit whose path has these parts."""
        scenario = next(name for name in self.models if slug(name) == wildcards.scenario)
        weights = float(wildcards.spawn_weight), float(wildcards.catch_weight)
        return FitKey(scenario, self.region_named(wildcards.region), int(wildcards.peel), *weights)

    def fit_path(self, key: FitKey) -> str:
        """Return the Parquet file of one fit."""
        weights = f"spawn{number_text(key.spawn_weight)}_catch{number_text(key.catch_weight)}"
        return f"{self.folder}/fits/{slug(key.scenario)}/{slug(key.region)}/peel{key.peel}_{weights}.parquet"

    def block_path(
        self, region: str, operating_model: str, replicates: range, rate: float | None = None
    ) -> str:
        """Return the file of one job's simulated years. `rate` is given for a job of `evaluation.tune`."""
        name = f"replicates{replicates[0]}-{replicates[-1]}"
        name = name if rate is None else f"rate{number_text(rate)}/{name}"
        return f"{self.folder}/evaluation/{slug(region)}/{operating_model}/{name}.parquet"

    @property
    def evaluation_page(self) -> str:
        """The file of the closed-loop test's page."""
        return f"{self.folder}/report/evaluation.html"

    def region_path(self, region: str, scenario: str = BASE) -> str:
        """Return the file of the data that a scenario fits. It is the base's, unless it has its own index."""
        own = f"scenarios/{slug(scenario)}" if scenario in self.spawns else "regions"
        return f"{self.folder}/inputs/{own}/{slug(region)}.parquet"

    @property
    def region_paths(self) -> list[str]:
        """The data files of every region, for the base and for each scenario with its own index."""
        return [self.region_path(region, name) for name in (BASE, *self.spawns) for region in self.regions]
