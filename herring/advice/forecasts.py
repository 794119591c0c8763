"""From one fit to its forecasts and harvests."""

import math
from dataclasses import dataclass

import pandas as pd

from herring.advice import recruitment as levels
from herring.advice.harvest import HARVEST_RATE, harvest_t, limited_by
from herring.advice.states import LEVELS, NoAdvice
from herring.advice.tables import ADVICE, FORECAST_FROM_AGE_1, STATES
from herring.advice.warnings import warning_columns
from herring.errors import InputError
from herring.models.fit import Fit, Outcome
from herring.models.reconstruction import Reconstruction
from herring.states import State, issue
from herring.stock.data import RECRUITS
from herring.stock.suspects.settings import check_cutoff
from herring.tables import Row


@dataclass(frozen=True)
class Policy:
    """What managers have set for one region."""

    cutoff_t: float | None = None
    harvest_rate: float = HARVEST_RATE
    override: str | None = None
    """The recruitment level to assume, whatever the survey and the rules say."""

    def __post_init__(self) -> None:
        if self.cutoff_t is not None and not 0 <= self.cutoff_t < math.inf:
            raise InputError(f"a Cutoff is zero or more tonnes, not {self.cutoff_t}")
        if not 0 <= self.harvest_rate <= 1:
            raise InputError(f"a harvest rate is from 0 to 1 (0.2 is 20%), not {self.harvest_rate}")
        if self.override not in (None, *LEVELS):
            raise InputError(f"recruitment is poor, average or good, not {self.override!r}")


def forecast(
    fit: Fit,
    cutoff_t: float | None = None,
    *,
    harvest_rate: float = HARVEST_RATE,
    recruitment: str | None = None,
) -> pd.DataFrame:
    """Next season's pre-fishery biomass and harvest with poor, average and good recruitment.

    `selected` marks the level that the 2005 rules choose, or `recruitment` if given. Without a Cutoff there
    are forecasts but no harvests. A fit that did not converge gives one row, whose `no_advice` says so.
    The columns are those of the workflow's advice table less its codes, and `forecast_from_age_1_t`.
    A balanced fit goes through the same rules, and gives its own forecast beside them as `model_forecast_t`.
    """
    policy = Policy(cutoff_t, harvest_rate, recruitment)
    states = [*fit.warnings, *check_cutoff(fit.data, cutoff_t, fit.model.dive_q)]
    issue(states)
    table = ADVICE.frame(row | warning_columns(states) for row in advice_rows(fit, policy))
    table = table.drop(columns=[*STATES, "scenario"])
    return table.assign(forecast_from_age_1_t=from_age_1_row(fit, policy).get("forecast_t", math.nan))


def advice_rows(fit: Fit, policy: Policy, trawl_level: str | None = None) -> list[Row]:
    """A row for each level of recruitment, or one row if the fit did not converge."""
    common, stock = _common(fit, policy) | {"selected": False}, fit.stock
    if stock is None:
        return [common]
    common |= _model_forecast(fit, stock, policy)
    rows = [
        common | {"recruitment": level} | _outlook(stock, policy, millions)
        for level, millions in zip(LEVELS, stock.forecast.recruitment_levels_millions, strict=True)
    ]
    if policy.cutoff_t is None:
        return rows
    choice = levels.choose(
        stock.prefishery_biomass_t[-1], policy.cutoff_t, stock.recruits_millions, trawl_level, policy.override
    )
    return [row | {"selected": row["recruitment"] == choice.level, "rule": choice.rule} for row in rows]


def from_age_1_row(fit: Fit, policy: Policy) -> Row:
    """The forecast whose recruits are the survivors of the last year's 1+ fish."""
    row, stock = _common(fit, policy), fit.stock
    if stock is not None:
        millions = stock.forecast.numbers_millions[RECRUITS]
        row |= _outlook(stock, policy, millions)
        limits = row["poor_below_millions"], row["good_above_millions"] = levels.breakpoints(
            stock.recruits_millions
        )
        row["recruitment"] = levels.category(millions, limits)
    return {name: value for name, value in row.items() if name in FORECAST_FROM_AGE_1.columns}


def why_unconverged(fit: Fit) -> str | None:
    return fit.status if fit.outcome is Outcome.FAILED else fit.remarks


def no_advice(reason: State) -> Row:
    return {"no_advice": reason.text, "no_advice_kind": reason.kind}


def _common(fit: Fit, policy: Policy) -> Row:
    row: Row = {
        "region": fit.data.region,
        "year": fit.data.last_year + 1,
        "cutoff_t": policy.cutoff_t,
        "harvest_rate": policy.harvest_rate,
        "fit_status": fit.status,
        "fit_severity": int(fit.severity),
    }
    if not fit.converged:
        return row | no_advice(NoAdvice.NOT_CONVERGED.state(why=why_unconverged(fit)))
    return row | no_advice(NoAdvice.NO_CUTOFF.state()) if policy.cutoff_t is None else row


def _model_forecast(fit: Fit, stock: Reconstruction, policy: Policy) -> Row:
    """Empty for a model that makes no forecast of its own."""
    if (forecast_t := stock.reported().get("forecast_t")) is None:
        return {}
    row: Row = {"model_forecast_t": forecast_t, "model_forecast_cv": fit.forecast_cv}
    if policy.cutoff_t is not None:
        row["model_harvest_t"] = harvest_t(float(forecast_t), policy.cutoff_t, policy.harvest_rate)
    return row


def _outlook(stock: Reconstruction, policy: Policy, recruits_millions: float) -> Row:
    adults_t = stock.forecast.adults_t
    recruits_t = float(recruits_millions * stock.forecast.tonnes_per_million[RECRUITS])
    row: Row = {
        "forecast_t": adults_t + recruits_t,
        "adults_t": adults_t,
        "recruits_t": recruits_t,
        "recruits_millions": recruits_millions,
        "current_biomass_t": stock.prefishery_biomass_t[-1],
    }
    if policy.cutoff_t is not None:
        terms = row["forecast_t"], policy.cutoff_t, policy.harvest_rate
        row |= {"harvest_t": harvest_t(*terms), "limited_by": limited_by(*terms)}
    return row
