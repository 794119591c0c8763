"""The whole path from a fit to a harvest: the trawl survey, any override of recruitment, and the rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from herring.advice.forecasts import advice_rows, unfished_biomass_t
from herring.advice.trawl import TrawlSeries, recruit_forecast
from herring.config.rules import StockRule
from herring.config.sections import Advice
from herring.models.fit import Fit
from herring.tables import Row


@dataclass(frozen=True)
class Adviser:
    """An adviser turns any model's fit to any region into advice.

    One that is made with only `settings` has no trawl survey.
    """

    settings: Advice
    trawled: Mapping[int, float] = field(default_factory=dict)
    """The share of 2+ fish in the trawl survey, by summer."""
    observed: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    """The recorded share of recruits in the run, by region and spring."""

    @classmethod
    def from_tables(cls, settings: Advice, summers: pd.DataFrame, observed: pd.DataFrame) -> Self:
        """Return an adviser with the trawl survey that `herring.advice.inputs` has read."""
        shares = {
            name: own.set_index("year").prop_recruits.to_dict() for name, own in observed.groupby("region")
        }
        return cls(settings, summers.set_index("year").prop_age_2.to_dict(), shares)

    def advise(
        self, fit: Fit, rule: StockRule | None, unfished_t: float | None = None, *, peel: int = 0
    ) -> list[Row]:
        """Return a fit's rows of the advice table. The harvest is that of the `selected` row, if any.

        `unfished_t` is the balanced model's unfished biomass. A balanced fit supplies its own if it is None.
        An override of recruitment is a judgement about next season, so it does not reach back to a peel.
        """
        region, trawl_level = fit.data.region, None
        for label, series in self.calibrations(region):
            if label["in_use"]:
                trawl_level = recruit_forecast(fit, series).get("category")
        override = None if peel else self.settings.recruitment.get(region)
        unfished_t = unfished_t or unfished_biomass_t(fit)
        return advice_rows(fit, rule, unfished_t, trawl_level=trawl_level, override=override)

    def selected(self, fit: Fit, rule: StockRule | None, unfished_t: float | None = None) -> Row | None:
        """Return the row that is the advice, with its `forecast_t` and `harvest_t`, or None if none is."""
        return next((row for row in self.advise(fit, rule, unfished_t) if row["selected"]), None)

    def harvest_t(self, fit: Fit, rule: StockRule | None, unfished_t: float | None = None) -> float | None:
        """Return the harvest that this fit and rule would advise, or None if they give no advice."""
        row = self.selected(fit, rule, unfished_t)
        return None if row is None else float(row["harvest_t"])

    def calibrations(self, region: str) -> Iterator[tuple[Row, TrawlSeries]]:
        """Yield each calibration's label and series. A region that is not trawled has none."""
        trawl, recorded = self.settings.trawl, self.observed.get(region, {})
        if not self.trawled or region not in trawl.regions:
            return
        for name, shares in (("recorded", recorded), ("fit", {})):
            # With no recorded shares the two calibrations are the same, and one will do.
            if (in_use := name == trawl.calibration) or recorded:
                yield {"calibration": name, "in_use": in_use}, TrawlSeries(self.trawled, shares)
