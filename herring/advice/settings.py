"""Look-ups in the `advice` section of a config, whose regions may be spelled in any way.

`settings` is that section, `config["advice"]`. The Snakefile imports this module, so it stays light.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from herring.regions import MAJOR_REGIONS, canonical_region, fold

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


def minor_regions(settings: Settings, fitted: Sequence[str]) -> list[str]:
    """The stocks under the minor stocks' rule. One that is fitted and has a Cutoff is managed as a major."""
    major = [region for region in fitted if cutoff_of(settings, region) is not None]
    names = [*settings["minor_stocks"]["regions"]]
    spelled = {
        region_key(name): canonical_region(name) for name in [*names, *fitted] if is_among(name, names)
    }
    return [region for region in spelled.values() if not is_among(region, major)]


def setting_faults(settings: Settings, fitted: Sequence[str]) -> Iterator[str]:
    """What the schema cannot see. A known region that this run leaves out is no fault."""
    cutoffs, minor = settings["cutoffs_t"] or {}, settings["minor_stocks"]
    known = list(dict.fromkeys([*fitted, *MAJOR_REGIONS, *map(str, cutoffs)]))
    overridden = [name for name, level in (settings["recruitment"] or {}).items() if level]
    for place, names in (("recruitment", overridden), ("trawl.regions", settings["trawl"]["regions"])):
        for name in names:
            if is_among(name, minor_regions(settings, fitted)):
                yield f"`advice.{place}` names {name}, a minor stock, which has no forecast of recruits"
            elif not is_among(name, known):
                nearest = get_close_matches(str(name), known, n=1, cutoff=0.5)
                hint = f"did you mean {nearest[0]}?" if nearest else f"the regions are {', '.join(fitted)}"
                yield f"`advice.{place}` names {name}, which is not a region; {hint}"
    for prefix, section in (("", settings), ("cutoffs_t.", cutoffs), ("minor_stocks.", minor)):
        for key, value in section.items():
            if isinstance(value, float) and math.isnan(value):
                yield f"`advice.{prefix}{key}` must be a number, not nan"


def _entry(by_region: Mapping[Any, Any] | None, region: str) -> Any:
    """Of two spellings the later wins, so that `QCI` in a second config file changes the first one's `HG`."""
    return {region_key(name): value for name, value in (by_region or {}).items()}.get(region_key(region))
