"""What both steps of the advice start from: each region's policy, and its trawl survey."""

from herring.advice.forecasts import Policy, advice_rows
from herring.advice.inputs import read_advice_inputs
from herring.advice.tables import Row
from herring.advice.tows import survey_table, tow_table
from herring.advice.trawl import CALIBRATIONS, Survey, recruit_forecast
from herring.config.plan import Config
from herring.models.fit import Fit


class Basis:
    def __init__(self, config: Config) -> None:
        self.settings = config.advice
        self.inputs = read_advice_inputs(config)
        self.tows = tow_table(self.inputs.tows, self.inputs.lengths, self.inputs.age_length_key)
        self.summers = survey_table(self.tows, self.inputs.series)
        self.calibration: str = self.settings.trawl.calibration
        self.surveys = {region: self._surveys(region) for region in config.regions}
        """By region and calibration; none for a region that the survey says nothing about."""

    def policy(self, region: str, peel: int = 0) -> Policy:
        """An override is a judgement about next season, so it does not reach back to a peel."""
        override = None if peel else self.settings.recruitment.get(region)
        return Policy(self.settings.cutoffs_t.get(region), self.settings.harvest_rate, override)

    def advise(self, fit: Fit, peel: int = 0) -> list[Row]:
        survey = self.surveys[fit.data.region].get(self.calibration)
        trawl_level = None if survey is None else recruit_forecast(fit, survey).get("category")
        return advice_rows(fit, self.policy(fit.data.region, peel), trawl_level)

    def label(self, calibration: str) -> Row:
        return {"calibration": calibration, "in_use": calibration == self.calibration}

    def _surveys(self, region: str) -> dict[str, Survey]:
        if self.summers.empty or region not in self.settings.trawl.regions:
            return {}
        trawled = dict(zip(self.summers.year.tolist(), self.summers.prop_age_2, strict=True))
        observed = self.inputs.observed[self.inputs.observed.region == region]
        recorded = dict(zip(observed.year.tolist(), observed.prop_recruits, strict=True))
        surveys = zip(CALIBRATIONS, (Survey(trawled, recorded), Survey(trawled)), strict=True)
        # With nothing recorded the two are the same, and one will do.
        return {name: survey for name, survey in surveys if recorded or name == self.calibration}
