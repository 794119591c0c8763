"""The harvest options: what each named rule would allow next season, and what that would risk."""

from collections.abc import Iterator, Mapping
from typing import Any

from herring.advice.adviser import Adviser
from herring.biology.reference_points import p_below_limit_after
from herring.config.plan import Config
from herring.config.today import listed_by_dfo
from herring.models.fit import Fit
from herring.tables import Row


def harvest_options(config: Config, adviser: Adviser, fit: Fit, points: Mapping[Any, Any]) -> Iterator[Row]:
    """Yield a row for each rule that gives a stock a harvest. `points` is its row of `reference_points`."""
    region = fit.data.region
    for name, rule in config.rules_of(region).items():
        if row := adviser.selected(fit, rule, unfished_in(points)):
            yield (
                {key: row[key] for key in ("region", "year", "forecast_t", "harvest_t", "limited_by")}
                | {key: getattr(rule, key) for key in ("kind", "rate", "share", "upper_share", "cap_t")}
                | {"rule": name, "description": rule.description, "chosen": rule == config.rule_of(region)}
                | {"p_below_limit": p_below_limit_after(points, row["harvest_t"])}
                | {"listed_by_dfo": listed_by_dfo(region, rule)}
            )


def unfished_in(points: Mapping[Any, Any]) -> float | None:
    """Return the unfished biomass in a row of `reference_points`, or None if the row has none."""
    unfished_t = points.get("unfished_biomass_t", 0.0)
    return float(unfished_t) if unfished_t > 0 else None
