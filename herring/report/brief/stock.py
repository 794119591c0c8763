"""Gather what the brief says of one fitted stock from a run's result tables."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from herring.biology.tables import STOCK_STATUS
from herring.report.results import Region

RECENT_YEARS = 10


@dataclass(frozen=True)
class FittedStock:
    """A fitted stock. Its status is the balanced model's, whichever model sets its harvest."""

    region: Region

    @property
    def code(self) -> str:
        return self.region.code

    @property
    def advice(self) -> pd.Series:
        """The stock's row of the advice table."""
        return self.region.advice

    def row_of(self, table: str) -> pd.Series:
        """Return the stock's one row of a table. If it has none, every value is missing."""
        return self.region[table].reset_index(drop=True).astype(object).reindex([0]).iloc[0]

    @cached_property
    def points(self) -> pd.Series:
        """The stock's row of the table `reference_points`."""
        return self.row_of("reference_points")

    @property
    def has_limit(self) -> bool:
        """Whether the stock has a limit reference point, which takes a balanced fit."""
        return pd.notna(self.points.limit_t)

    @property
    def from_balanced(self) -> bool:
        """Whether `history` is the balanced model's."""
        return not self.region["stock_status"].empty

    @cached_property
    def history(self) -> pd.DataFrame:
        """The stock by year, with the columns of `stock_status`. It is empty if no fit converged.

        Without a balanced fit it is the age-structured model's, which has no depletion and no intervals.
        """
        if self.from_balanced:
            return self.region["stock_status"]
        series = self.region.series
        biomass_t, catch_t = series.spawning_biomass_t, series.year.map(self.catch_t).fillna(0)
        derived = series.assign(
            catch_t=catch_t,
            dive_survey=series.year >= self.region.fit.dive_from_year,
            harvest_rate=catch_t / (catch_t + biomass_t),
            surplus_production_t=(biomass_t + catch_t).shift(-1) - biomass_t,
        )
        return STOCK_STATUS.frame(derived.filter(list(STOCK_STATUS.columns)))

    @cached_property
    def catch_t(self) -> pd.Series:
        """The catch of all fisheries, by year."""
        return self.region["catch"].groupby("year").catch_t.sum()

    @cached_property
    def recent(self) -> pd.DataFrame:
        """The last ten years of `history`. A stock with no fit still has its catch and its index."""
        if not self.history.empty:
            return self.history.tail(RECENT_YEARS)
        years = self.region["weights"][["year"]].tail(RECENT_YEARS)
        index = years.merge(self.region["index"][["year", "spawn_index_t"]], how="left")
        return STOCK_STATUS.frame(index.assign(catch_t=index.year.map(self.catch_t).fillna(0)))

    @property
    def cutoff_t(self) -> float | None:
        """The Cutoff, if the stock's chosen rule uses one."""
        rule = self.region.results.config.rule_of(self.code)
        return rule.cutoff_t if rule and rule.kind == "cutoff" else None
