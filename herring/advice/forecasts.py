"""The rows of the advice table that one fit gives under one harvest rule."""

from herring.advice import recruitment as levels
from herring.advice.harvest import harvest, harvest_t
from herring.advice.states import LEVELS, LIMIT_SHARE, Basis, NoAdvice
from herring.advice.tables import FORECAST_FROM_AGE_1
from herring.config.rules import StockRule
from herring.models.fit import Fit, Outcome
from herring.models.reconstruction import Reconstruction
from herring.models.stock_recruit import fit_curve
from herring.models.year_classes import sampled_recruits
from herring.states import State
from herring.stock.data import RECRUITS
from herring.stock.samples import fitted_samples
from herring.tables import Row


def unfished_biomass_t(fit: Fit) -> float | None:
    """Return a balanced fit's unfished spawning biomass. No other model's is used, so those give None."""
    if fit.stock is None or fit.model.kind != "balanced" or (found := fit_curve(fit.stock)) is None:
        return None
    return float(found.curve.unfished_biomass_t)


def advice_rows(
    fit: Fit,
    rule: StockRule | None,
    unfished_t: float | None = None,
    *,
    trawl_level: str | None = None,
    override: str | None = None,
) -> list[Row]:
    """Return a fit's rows of the advice table. The harvest is that of the `selected` row, if there is one.

    The Cutoff rule, and any rule under the ASM, gives a row for each level of recruitment. Any other rule
    under a balanced fit gives one row, from that fit's own forecast of spawners. So does a failed fit.
    """
    row, stock = _common(fit, rule, unfished_t) | {"selected": False}, fit.stock
    if stock is None:
        return [row]
    usable = None if "no_advice" in row else rule
    row["current_biomass_t"] = stock.prefishery_biomass_t[-1]
    if (own_t := stock.reported().get("forecast_t")) is not None:
        row |= {"model_forecast_t": own_t, "model_forecast_cv": fit.forecast_cv}
    if (spawners_t := stock.next_spawning_biomass_t) is not None and not (rule and rule.kind == "cutoff"):
        row |= {"rule": Basis.MODEL, "selected": usable is not None}
        return [row | _harvested(spawners_t, usable, unfished_t)]

    if usable and own_t is not None:
        row["model_harvest_t"] = harvest_t(usable, float(own_t), unfished_t)
    rows = [
        row | {"recruitment": level} | _outlook(stock, millions, usable, unfished_t)
        for level, millions in zip(LEVELS, stock.forecast.recruitment_levels_millions, strict=True)
    ]
    if usable is None:
        return rows
    # The 2005 framework chooses a level by the Cutoff. The limit stands in for a stock that has none.
    low_t = row["limit_t"] if usable.cutoff_t is None else usable.cutoff_t
    sampled = bool(sampled_recruits(fit.data, fit.model)[-2:].all())
    choice = levels.choose(
        row["current_biomass_t"], low_t or 0, stock.recruits_millions, trawl_level, override, sampled
    )
    return [row | {"selected": row["recruitment"] == choice.level, "rule": choice.basis} for row in rows]


def from_age_1_row(fit: Fit, rule: StockRule | None, unfished_t: float | None = None) -> Row:
    """Return the forecast whose recruits are the survivors of the last year's 1+ fish."""
    row, stock = _common(fit, rule, unfished_t), fit.stock
    if stock is not None:
        millions = stock.forecast.numbers_millions[RECRUITS]
        row |= _outlook(stock, millions, None if "no_advice" in row else rule, unfished_t)
        limits = levels.breakpoints(stock.recruits_millions)
        row["poor_below_millions"], row["good_above_millions"] = limits
        row["recruitment"] = levels.category(
            millions, limits, bool(fitted_samples(fit.data, fit.model)[:, -1].any())
        )
    return {name: value for name, value in row.items() if name in FORECAST_FROM_AGE_1.columns}


def why_unconverged(fit: Fit) -> str | None:
    """Return the reason that a fit gives no result, in words."""
    return fit.status if fit.outcome is Outcome.FAILED else fit.remarks


def no_advice(reason: State) -> Row:
    """Return the columns that say why a stock has no advice."""
    return {"no_advice": reason.text, "no_advice_kind": reason.kind}


def _common(fit: Fit, rule: StockRule | None, unfished_t: float | None) -> Row:
    """Return the columns that all of a fit's rows share, with the reason if there can be no harvest."""
    row: Row = {
        "region": fit.data.region,
        "year": fit.data.last_year + 1,
        "fit_status": fit.status,
        "fit_severity": int(fit.severity),
        "unfished_biomass_t": unfished_t,
        "limit_t": None if unfished_t is None else LIMIT_SHARE * unfished_t,
    }
    if rule is not None:
        row |= {"harvest_rule": rule.name, "cutoff_t": rule.cutoff_t, "harvest_rate": rule.rate}
    if not fit.converged:
        return row | no_advice(NoAdvice.NOT_CONVERGED.state(why=why_unconverged(fit)))
    if rule is None:
        return row | no_advice(NoAdvice.NO_RULE.state())
    if not rule.complete:
        return row | no_advice(NoAdvice.NO_CUTOFF.state())
    if rule.in_shares and unfished_t is None:
        return row | no_advice(NoAdvice.NO_UNFISHED.state())
    return row


def _outlook(stock: Reconstruction, millions: float, rule: StockRule | None, unfished_t: float | None) -> Row:
    """Return next season's pre-fishery biomass with this many recruits, and any harvest from it."""
    adults_t = stock.forecast.adults_t
    recruits_t = float(millions * stock.forecast.tonnes_per_million[RECRUITS])
    parts = {"adults_t": adults_t, "recruits_t": recruits_t, "recruits_millions": millions}
    return parts | _harvested(adults_t + recruits_t, rule, unfished_t)


def _harvested(forecast_t: float, rule: StockRule | None, unfished_t: float | None) -> Row:
    return {"forecast_t": forecast_t} | (harvest(rule, forecast_t, unfished_t)._asdict() if rule else {})
