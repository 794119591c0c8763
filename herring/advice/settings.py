"""Look-ups in the `advice` section of a config, whose regions may be spelled in any way.

`settings` is that section, `config["advice"]`. The Snakefile imports this module, so it stays light.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from herring.regions import canonical_region, fold

Settings = Mapping[str, Any]
TABLE_KEYS = {
    "trawl": ("series", "observed", "tows", "lengths", "age_length_key"),
    "minor_stocks": ("ponds", "at_age"),
}


def region_key(name: object) -> str:
    """The same for every spelling of one region."""
    return fold(canonical_region(str(name)))


def is_among(region: object, names: Iterable[object]) -> bool:
    return region_key(region) in map(region_key, names)


def cutoff_of(settings: Settings, region: str) -> float | None:
    """The region's Cutoff in tonnes, or None if it has none."""
    cutoff_t = _entry(settings.get("cutoffs_t"), region)
    return None if cutoff_t is None else float(cutoff_t)


def override_of(settings: Settings, region: str) -> str | None:
    """The recruitment level that the config imposes on the region, if any."""
    return _entry(settings.get("recruitment"), region)


def table_paths(settings: Settings) -> dict[str, Path]:
    """The optional tables that the user has named, by their keys."""
    paths = {key: settings[section][key] for section, keys in TABLE_KEYS.items() for key in keys}
    return {key: Path(path) for key, path in paths.items() if path is not None}


def _entry(by_region: Mapping[Any, Any] | None, region: str) -> Any:
    """Of two spellings the later wins, so that `QCI` in a second config file changes the first one's `HG`."""
    return {region_key(name): value for name, value in (by_region or {}).items()}.get(region_key(region))
