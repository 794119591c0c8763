"""The yearly assessment of a simulated stock. It is handed only each year's records, so it knows no truth."""

from dataclasses import dataclass, field, replace
from typing import Self

from herring.advice.adviser import Adviser
from herring.advice.forecasts import unfished_biomass_t
from herring.config.rules import StockRule
from herring.models.estimator import refit
from herring.models.fit import Fit
from herring.models.projection import Observations
from herring.stock.data import Array, RegionData, one_more_year
from herring.tables import Row


@dataclass(frozen=True)
class Assessment:
    """One year's assessment, which gives a quota under any rule just as the real advice does."""

    adviser: Adviser
    data: RegionData = field(repr=False)
    standing: Fit
    """The latest fit that converged, from which the next one starts."""
    unfished_t: float | None
    """A balanced fit's own unfished biomass. The ASM has none, and keeps the real balanced fit's."""
    converged: bool = True

    def advice(self, rule: StockRule) -> Row | None:
        """Return the row of the advice table that sets this rule's quota, or None if there is no advice."""
        return self.adviser.selected(self.standing, rule, self.unfished_t) if self.converged else None

    def updated(self, seen: Observations, weight_g: Array, *, hold_variances: bool = False) -> Self:
        """Return next year's assessment, fitted to these data and one more year of records.

        A trawl survey and an override of recruitment belong to the real next season, so they end here.
        """
        data = one_more_year(self.data, seen.catch_t)
        data.weight_g[-1], data.spawn_index_t[-1] = weight_g, seen.spawn_index_t
        data.catch_millions[:, -1], data.fish_aged[:, -1] = seen.catch_millions, seen.fish_aged
        fit = refit(data, self.standing, hold_variances=hold_variances)
        if not fit.converged:
            return replace(self, data=data, converged=False)
        adviser = Adviser(replace(self.adviser.settings, recruitment={}))
        unfished_t = unfished_biomass_t(fit) if fit.model.kind == "balanced" else self.unfished_t
        return type(self)(adviser, data, fit, unfished_t)
