"""The whole path from a fit to a harvest: the managers' settings, the trawl survey and the rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from herring.advice.forecasts import Policy, advice_rows
from herring.advice.trawl import TrawlSeries, recruit_forecast
from herring.config.sections import Advice
from herring.models.fit import Fit
from herring.tables import Row


@dataclass(frozen=True)
class Adviser:
    """Advises from any model's fit to any region. Given only `settings`, it has no trawl survey."""

    settings: Advice
    trawled: Mapping[int, float] = field(default_factory=dict)
    """By summer, the share of 2+ fish."""
    observed: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    """By region and spring, the recorded share of recruits in the run."""

    @classmethod
    def from_tables(cls, settings: Advice, summers: pd.DataFrame, observed: pd.DataFrame) -> Self:
        shares = {
            name: own.set_index("year").prop_recruits.to_dict() for name, own in observed.groupby("region")
        }
        return cls(settings, summers.set_index("year").prop_age_2.to_dict(), shares)

    def policy(self, region: str, peel: int = 0) -> Policy:
        """An override is a judgement about next season, so it does not reach back to a peel."""
        override = None if peel else self.settings.recruitment.get(region)
        return Policy(self.settings.cutoffs_t.get(region), self.settings.harvest_rate, override)

    def advise(self, fit: Fit, peel: int = 0) -> list[Row]:
        """The fit's rows of the advice table. The harvest is that of the `selected` row, if there is one."""
        region, trawl_level = fit.data.region, None
        for label, series in self.calibrations(region):
            if label["in_use"]:
                trawl_level = recruit_forecast(fit, series).get("category")
        return advice_rows(fit, self.policy(region, peel), trawl_level)

    def calibrations(self, region: str) -> Iterator[tuple[Row, TrawlSeries]]:
        """Each calibration's columns in a table, and its series. A region that is not trawled has none."""
        trawl, recorded = self.settings.trawl, self.observed.get(region, {})
        if not self.trawled or region not in trawl.regions:
            return
        for name, shares in (("recorded", recorded), ("fit", {})):
            # With nothing recorded the two are the same, and one will do.
            if (in_use := name == trawl.calibration) or recorded:
                yield {"calibration": name, "in_use": in_use}, TrawlSeries(self.trawled, shares)
