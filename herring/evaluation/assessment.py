"""The yearly assessment. It is handed one year's records at a time and nothing else, so it knows no truth."""

from dataclasses import dataclass, field, replace
from typing import Self

from herring.advice.adviser import Adviser
from herring.config.rules import CUTOFF, STANDARD_RULES
from herring.config.sections import Advice
from herring.models.estimator import fit
from herring.models.fit import Fit
from herring.models.projection import Observations
from herring.stock.data import Array, RegionData, one_more_year


@dataclass(frozen=True)
class Assessment:
    adviser: Adviser
    data: RegionData = field(repr=False)
    standing: Fit
    """The latest fit that converged. If this year's failed, its forecast stands, and so does the quota."""
    forecast_t: float
    failed: bool = False

    @classmethod
    def real(cls, advising_fit: Fit, settings: Advice) -> Self:
        """The 2005 rules alone choose the recruitment: there is no trawl survey, and no override."""
        adviser = Adviser(replace(settings, recruitment={}))
        return cls(adviser, advising_fit.data, advising_fit, _forecast_t(adviser, advising_fit))

    def updated(self, seen: Observations, weight_g: Array) -> Self:
        data = one_more_year(self.data, seen.catch_t)
        data.weight_g[-1], data.spawn_index_t[-1] = weight_g, seen.spawn_index_t
        data.catch_millions[:, -1], data.fish_aged[:, -1] = seen.catch_millions, seen.fish_aged
        refit = fit(data, self.standing.model, start=self.standing)
        if not refit.converged:
            return replace(self, data=data, failed=True)
        return type(self)(self.adviser, data, refit, _forecast_t(self.adviser, refit))


def _forecast_t(adviser: Adviser, converged: Fit) -> float:
    rule = STANDARD_RULES[CUTOFF].for_stock(CUTOFF, adviser.settings.cutoffs_t.get(converged.data.region))
    return next(row["forecast_t"] for row in adviser.advise(converged, rule) if row["selected"])
