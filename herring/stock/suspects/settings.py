"""Find settings that do not suit a stock's data."""

from collections.abc import Sequence

import numpy as np

from herring.config.model import USUAL_DIVE_YEAR, Unstated
from herring.states import Kind, Part, Severity, State
from herring.stock.data import RegionData

USUAL_CUTOFF_SHARE = 1 / 3
"""A Cutoff is about this share of the index in a good year. DFO's are 0.2 to 0.6 of it."""
CUTOFF_FACTOR = 5
CATCH_SHARES = 1 / 1000, 2.0
"""A limit on the catch lies between these shares of the index in a good year. DFO's caps are 0.06 to 0.3."""
USUAL_CATCH_SHARE = 0.1
USUAL_POND_T, POND_FACTOR = 50, 8
"""The usual tonnes of herring in a spawn-on-kelp pond, and the factor by which a setting may differ.

DFO allows 91 t for a closed pond, and 32 t for an open one.
"""
UNIT_FACTOR = 200
"""An amount that is wrong by more than this factor is more likely in another unit than a digit out."""

_GOOD_YEARS = "but its index table reaches {good_t:t} in good years"


class Unsuited(Kind):
    """The warnings of a setting that is out of keeping with the data."""

    CUTOFF = (
        "suspect_cutoff",
        Severity.GRAVE,
        "{region}'s Cutoff for {year} is {cutoff_t:,.10g} t, " + _GOOD_YEARS + ", and a Cutoff is usually "
        "about a third of that. {guess} A wrong Cutoff opens or closes the fishery wrongly, so check it and "
        "the index, which must both be in tonnes.",
    )
    CAP = (
        "suspect_cap",
        Severity.WARNING,
        "The rule {rule:quoted} caps {region}'s harvest at {tonnes:,.10g} t, " + _GOOD_YEARS + ". {guess} "
        "The cap is used as it stands in that rule's harvest and tests, so check that it is in tonnes.",
    )
    CAP_IN_USE = (
        "suspect_cap_in_use",
        Severity.GRAVE,
        "The rule {rule:quoted} caps {region}'s harvest at {tonnes:,.10g} t, " + _GOOD_YEARS + ". {guess} "
        "That rule sets the advice, which may be far wrong, so check that its cap is in tonnes.",
    )
    CATCHES = (
        "suspect_decision_catches",
        Severity.WARNING,
        "The catches listed for {region}'s decision table go up to {tonnes:,.10g} t, " + _GOOD_YEARS + ". "
        "{guess} The harvest is not affected, but the table shows the risks of the wrong catches. Check that "
        "they are in tonnes.",
    )
    POND = (
        "suspect_pond",
        Severity.WARNING,
        "The setting {setting:quoted} counts {tonnes:,.10g} t of herring for each spawn-on-kelp pond, where "
        "30 to 100 t is usual. {guess} Ponds are added to a minor stock's biomass, and so to its harvest. "
        "Check that the setting is in tonnes.",
    )
    ALL_DIVES = (
        "dive_year_outside_data",
        Severity.WARNING,
        "The first dive year is set to {year}, before {region}'s index table begins in {first}. So every "
        "survey counts as a dive survey, and the share of the spawn that surface surveys saw (q) is not "
        "estimated. That changes the biomass, so check the setting “dive_from_year”.",
    )
    NO_DIVES = (
        "dive_year_after_data",
        Severity.WARNING,
        "The first dive year is set to {year}, after {region}'s index table ends in {last}. So no survey "
        "counts as a dive survey, and none fixes the scale of the biomass. Check the setting "
        "“dive_from_year”.",
    )


class UnitGuess(Part):
    """These questions suggest why a setting in tonnes is far from its usual size."""

    KILOTONNES = "setting_in_kilotonnes", Severity.FINE, "Is its unit thousands of tonnes (kt)?"
    KILOGRAMS = "setting_in_kilograms", Severity.FINE, "Is its unit kilograms (kg)?"
    DIGIT_TOO_FEW = "setting_digit_too_few", Severity.FINE, "Has it a digit too few, or another unit?"
    DIGIT_TOO_MANY = "setting_digit_too_many", Severity.FINE, "Has it a digit too many, or another unit?"


def good_year_t(index_t: np.ndarray) -> float:
    """Return the index that one survey in ten exceeds, as a measure of the stock that outlasts a collapse."""
    return float(np.nanquantile(index_t, 0.9, method="lower"))


def check_cutoff(data: RegionData, cutoff_t: float | None, dive_q: float = 1.0) -> list[State]:
    """Warn if a Cutoff and the index seem to differ in unit. A Cutoff of zero has no unit.

    A Cutoff may be on the scale of the index, as DFO's are, or of the biomass, which is the index ÷ `dive_q`.
    """
    if not cutoff_t or np.isnan(data.spawn_index_t).all():
        return []
    good_t = good_year_t(data.spawn_index_t)
    ratio = cutoff_t / (USUAL_CUTOFF_SHARE * good_t)
    if any(1 / CUTOFF_FACTOR <= ratio * q <= CUTOFF_FACTOR for q in (1.0, dive_q)):
        return []
    details = {"cutoff_t": cutoff_t, "good_t": good_t, "guess": _guess(ratio)}
    return [Unsuited.CUTOFF.state(data.region, table="index", year=data.last_year + 1, row=None, **details)]


def check_cap(data: RegionData, rule: str, cap_t: float | None, *, in_use: bool) -> list[State]:
    """Warn if a rule's cap is out of all proportion to the stock. A rule `in_use` sets the advice."""
    return _check_catch(Unsuited.CAP_IN_USE if in_use else Unsuited.CAP, data, cap_t, rule=rule)


def check_catches(data: RegionData, catches_t: Sequence[float]) -> list[State]:
    """Warn if the largest of the catches in a decision table is out of all proportion to the stock."""
    return _check_catch(Unsuited.CATCHES, data, max(catches_t, default=None))


def check_pond(setting: str, tonnes: float) -> list[State]:
    """Warn if the herring counted for one spawn-on-kelp pond are far from the usual amount."""
    ratio = tonnes / USUAL_POND_T
    if not tonnes or 1 / POND_FACTOR <= ratio <= POND_FACTOR:
        return []
    return [Unsuited.POND.state(setting=setting, tonnes=tonnes, guess=_guess(ratio))]


def check_dive_year(data: RegionData, dive_from_year: int) -> list[State]:
    """Warn if a chosen first dive year leaves the index with only one kind of survey."""
    surveyed = data.years[~np.isnan(data.spawn_index_t)]
    if not len(surveyed) or dive_from_year == data.first_dive_year:
        return []
    # A series that starts after the coast's usual year is rightly all dive surveys.
    if dive_from_year < min(data.years[0], USUAL_DIVE_YEAR):
        kind = Unsuited.ALL_DIVES
    elif dive_from_year > surveyed[-1] and not isinstance(dive_from_year, Unstated):
        kind = Unsuited.NO_DIVES
    else:
        return []
    return [kind.state(data.region, table="index", year=dive_from_year, first=surveyed[0], last=surveyed[-1])]


def _check_catch(kind: Unsuited, data: RegionData, tonnes: float | None, rule: str = "") -> list[State]:
    if not tonnes or np.isnan(data.spawn_index_t).all():
        return []
    good_t = good_year_t(data.spawn_index_t)
    if CATCH_SHARES[0] <= tonnes / good_t <= CATCH_SHARES[1]:
        return []
    guess = _guess(tonnes / (USUAL_CATCH_SHARE * good_t))
    return [kind.state(data.region, rule=rule, tonnes=tonnes, good_t=good_t, guess=guess)]


def _guess(ratio: float) -> State:
    """Suggest why a setting is `ratio` times its usual size."""
    if ratio < 1:
        return (UnitGuess.KILOTONNES if ratio < 1 / UNIT_FACTOR else UnitGuess.DIGIT_TOO_FEW).state()
    return (UnitGuess.KILOGRAMS if ratio > UNIT_FACTOR else UnitGuess.DIGIT_TOO_MANY).state()
