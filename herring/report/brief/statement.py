"""Write the sentences that state a stock's status and its harvest advice."""

from collections.abc import Iterator

import pandas as pd

from herring.advice.states import LIMIT_SHARE, Limit, NoAdvice
from herring.biology.states import Zone
from herring.config.rules import LAST_CUTOFF_YEAR
from herring.report.brief.language import BriefLanguage, message
from herring.report.brief.stock import FittedStock
from herring.states import Severity

ZONES = {
    Zone.CRITICAL: message("In {year} the stock was in the critical zone, below its limit reference point."),
    Zone.CAUTIOUS: message("In {year} the stock was in the cautious zone, between its two reference points."),
    Zone.HEALTHY: message("In {year} the stock was in the healthy zone, at or above its upper reference."),
}
NO_ADVICE = {
    NoAdvice.NOT_CONVERGED: message("There is no harvest advice, as the model could not be fitted."),
    NoAdvice.NO_CUTOFF: message("There is no harvest advice, as no Cutoff is set for this stock."),
    NoAdvice.NO_RULE: message("There is no harvest advice, as no rule has been chosen for this stock."),
    NoAdvice.NO_UNFISHED: message("There is no harvest advice, as unfished biomass could not be estimated."),
    NoAdvice.NO_INDEX: message("There is no harvest advice, as the last season has no spawn index."),
}
LIMITS = {
    Limit.RATE: message("That is the rule's full rate of {rate:rate}."),
    Limit.CUTOFF: message("That is less than the full rate of {rate:rate}, so as to leave the Cutoff."),
    Limit.ESCAPEMENT: message(
        "That is less than the full rate of {rate:rate}, so as to leave enough to spawn."
    ),
    Limit.RAMP: message(
        "That is less than the full rate of {rate:rate}, as the stock is on the rule's ramp."
    ),
    Limit.CAP: message("That is the rule's cap."),
}


def status(stock: FittedStock, language: BriefLanguage) -> Iterator[str]:
    """Yield the sentences on where a stock stood in its last year, and where it is heading."""
    say, points = language.say, stock.points
    if stock.history.empty:
        yield say("The stock's status is unknown, as no model could be fitted to its data.")
        return
    if not stock.has_limit:
        yield from _last_year(stock, language)
        if stock.from_balanced:
            yield say("Its zone is unknown, as its unfished biomass could not be estimated.")
        else:
            yield say(
                "That is the age-structured model's estimate. The stock's zone and risks are unknown, as "
                "they need a fit of the balanced model, which this run lacks."
            )
        return
    no_zone = message(
        "In {year} the stock was above its limit, but it has no upper reference to set its zone."
    )
    yield say(ZONES.get(points.zone, no_zone), year=int(points.year))
    yield from _last_year(stock, language)
    yield say(
        "Unfished spawning biomass (B₀) is {unfished}, so the stock was at {depletion:.2f} B₀. The limit "
        "reference point is {share:g} B₀, or {limit_t:t}.",
        unfished=language.estimate(points, "unfished_biomass"),
        depletion=points.depletion,
        share=LIMIT_SHARE,
        limit_t=points.limit_t,
    )
    if pd.notna(points.p_below_limit):
        yield say("The chance that the stock was above the limit is {p:chance}.", p=1 - points.p_below_limit)
    if pd.notna(points.upper_reference_t):
        yield say("The provisional upper stock reference is {upper_t:t}.", upper_t=points.upper_reference_t)
    if pd.notna(points.p_above_upper_reference):
        yield say("The chance that the stock had reached it is {p:chance}.", p=points.p_above_upper_reference)
    yield say(
        "With no fishing, spawning biomass in {year} is forecast to be {biomass}.",
        year=int(points.year) + 1,
        biomass=language.estimate(points, "next_spawning_biomass"),
    )
    if pd.notna(points.next_p_below_limit):
        yield say(
            "The chance that it would then be below the limit is {p:chance}.", p=points.next_p_below_limit
        )
    if not points.plausible:
        yield say("These figures may be far wrong, as the fit's natural mortality is implausibly low.")
    elif points.state != "ok":
        yield say("The reference points are poorly known for this stock, so treat its zone with caution.")


def _last_year(stock: FittedStock, language: BriefLanguage) -> Iterator[str]:
    before, last = stock.history.iloc[-2], stock.history.iloc[-1]
    change = last.spawning_biomass_t / before.spawning_biomass_t - 1
    if round(change, 2) == 0:
        wording = message("Spawning biomass in {year} was {biomass}, about the same as in {before}.")
    elif change > 0:
        wording = message("Spawning biomass in {year} was {biomass}, up {change:,.0%} from {before}.")
    else:
        wording = message("Spawning biomass in {year} was {biomass}, down {change:,.0%} from {before}.")
    biomass = language.estimate(last, "spawning_biomass")
    yield language.say(wording, year=last.year, before=before.year, biomass=biomass, change=abs(change))


def advice(stock: FittedStock, language: BriefLanguage) -> Iterator[str]:
    """Yield the sentences on a stock's harvest next season, its risk, and whose rule it follows."""
    say, row, config = language.say, stock.advice, stock.region.results.config
    rule = config.rule_of(stock.code)
    if pd.isna(row.harvest_t):
        yield say(NO_ADVICE[row.no_advice_kind])
        return
    if rule is None or stock.code in config.minor_regions:
        yield say(
            "As a minor stock, it is allowed {harvest_t:t} in {year}, which is {harvest_rate:rate} of the "
            "last season's spawn and catch. The model plays no part in that.",
            **row,
        )
        return
    if pd.notna(row.recruitment) and rule.fishes:
        yield say(
            message(
                "With {recruitment:term} recruitment, the balanced model forecasts {forecast_t:t} before "
                "the fishery."
            )
            if stock.region.balanced
            else message(
                "The harvest is set by the age-structured model, which forecasts {forecast_t:t} before the "
                "fishery, with {recruitment:term} recruitment."
            ),
            **row,
        )
    if not rule.fishes:
        yield say("The chosen rule allows no fishing in {year}, whatever the size of the stock.", **row)
    elif row.harvest_t == 0:
        yield say("The chosen rule allows no fishing in {year}, as the forecast is too low.", **row)
    else:
        yield say("The chosen rule allows a harvest of {harvest_t:t} in {year}.", **row)
        yield say(LIMITS[row.limited_by], rate=rule.rate)
        yield from _risks(stock, language)
    options = stock.region["harvest_options"]
    if options.listed_by_dfo[options.chosen].any():
        yield say("DFO lists this rule among its options for this stock.")
    elif rule.kind == "cutoff":
        yield say(
            "This kind of rule comes from DFO's former framework, which it began to replace in {year}.",
            year=LAST_CUTOFF_YEAR + 1,
        )
    else:
        yield say("The assessment's authors chose this rule, which DFO does not list for this stock.")
    if row.warning_severity == Severity.GRAVE:
        yield say("This advice has a grave warning, and may be far wrong.")


def _risks(stock: FittedStock, language: BriefLanguage) -> Iterator[str]:
    """Yield the sentences on risk. The ASM is overconfident, so its chance never stands alone."""
    risks = stock.row_of("advice_risks")
    if pd.notna(risks.p_below_limit):
        yield language.say(
            "In the balanced model, the chance that this harvest leaves the stock below its limit is "
            "{p_below_limit:chance}.",
            **risks,
        )
    if stock.cutoff_t is None or pd.isna(risks.balanced_p_below_cutoff_advised):
        return
    if stock.region.balanced or pd.isna(risks.p_below_cutoff):
        yield language.say(
            "The chance that it leaves less than the Cutoff is {balanced_p_below_cutoff_advised:chance} in "
            "the balanced model.",
            **risks,
        )
    else:
        yield language.say(
            "The chance that it leaves less than the Cutoff is {p_below_cutoff:chance} in the age-structured "
            "model and {balanced_p_below_cutoff_advised:chance} in the balanced model.",
            **risks,
        )
