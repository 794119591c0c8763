"""A checked config: which fits it asks for, with what model, and where each result goes."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from herring.asm.model import Model
from herring.regions import canonical_region

BASE = "base"


class FitKey(NamedTuple):
    scenario: str
    region: str
    peel: int
    spawn_weight: float
    catch_weight: float


def slug(name: str) -> str:
    """A name made safe for a path. One that had to change gets a hash, so that no two collide."""
    safe = re.sub(r"[^A-Za-z0-9_]+", "_", name)
    return name if safe == name else f"{safe[:40]}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


class Config:
    """Wraps settings that `herring.files.config_file` has checked and completed."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.settings = settings
        self.results = Path(settings["results"])
        self.prepared = self.results / "prepared"
        """Where the four input tables go when they are built from the printed ones."""
        self.regions: list[str] = [canonical_region(region) for region in settings["regions"]]
        # Every peel is compared with the full series, so that is always fitted.
        self.peels: list[int] = sorted({0, *map(int, settings["peels"])})
        self.base_model = Model(**settings["model"])
        scenarios = (settings["scenarios"] or {}).items()
        self.scenarios: dict[str, Model] = {BASE: self.base_model} | {
            name: Model(**{**settings["model"], **changes})
            for name, changes in scenarios
            if changes is not None
        }

    def __getitem__(self, section: str) -> Any:
        return self.settings[section]

    @property
    def published(self) -> Path | None:
        """The folder of printed tables, if the data are those tables and so can be compared with them."""
        data = self["data"]
        return Path(data["published"]) if data["assessment"] is None else None

    @cached_property
    def weight_pairs(self) -> list[tuple[float, float]]:
        """The grid of (spawn, catch) weights. Advice needs the base pair, so that is always in it."""
        grid = product(map(float, self["spawn_weights"]), map(float, self["catch_weights"]))
        return sorted({*grid, (self.base_model.spawn_weight, self.base_model.catch_weight)})

    def key(self, region: str, peel: int = 0, scenario: str = BASE) -> FitKey:
        """The fit at a scenario's own weights. With the defaults, the region's base fit."""
        model = self.scenarios[scenario]
        return FitKey(scenario, region, peel, model.spawn_weight, model.catch_weight)

    def fit_keys(self, region: str | None = None) -> list[FitKey]:
        """Every fit, or one region's: the weight grid, then the scenarios."""
        regions = self.regions if region is None else [region]
        grid = [
            FitKey(BASE, *rest, *pair) for rest in product(regions, self.peels) for pair in self.weight_pairs
        ]
        variants = product(list(self.scenarios)[1:], regions, self.peels)
        return grid + [self.key(each, peel, scenario) for scenario, each, peel in variants]

    def model(self, key: FitKey) -> Model:
        return replace(
            self.scenarios[key.scenario], spawn_weight=key.spawn_weight, catch_weight=key.catch_weight
        )

    def region_named(self, name_in_path: str) -> str:
        return next(region for region in self.regions if slug(region) == name_in_path)

    def fit_path(self, key: FitKey) -> str:
        weights = f"spawn{number_text(key.spawn_weight)}_catch{number_text(key.catch_weight)}"
        return f"{self.results}/fits/{slug(key.scenario)}/{slug(key.region)}/peel{key.peel}_{weights}.parquet"

    def region_path(self, region: str) -> str:
        return f"{self.results}/inputs/regions/{slug(region)}.parquet"

    def spawn_path(self, name: str) -> str:
        return f"{self.results}/spawn/{name}.parquet"

    def input_path(self, name: str) -> str:
        return f"{self.results}/inputs/{name}.parquet"

    def table_path(self, name: str) -> str:
        return f"{self.results}/tables/{name}.parquet"

    def part_path(self, name: str, region_slug: str) -> str:
        """One region's rows of a table, from a step that is too slow to repeat for unchanged regions."""
        return f"{self.results}/parts/{region_slug}/{name}.parquet"
