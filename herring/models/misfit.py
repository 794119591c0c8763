"""Warn of a fit that converged, but that misses the recent surveys or the landed catch."""

from collections.abc import Iterator

import numpy as np

from herring.models.reconstruction import Reconstruction
from herring.states import Kind, Part, Severity, State
from herring.stock.data import FISHERIES, Array

RUN, RUN_FACTOR = 6, 1.25
"""A fit should not lie on one side of this many last surveys, by this factor on average. By chance alone it
would lie on one side of six about one time in thirty."""
LAST_FACTOR = 1.6
"""A fit should be within this factor of the last survey, which is about 1.5 times a survey's usual error."""
SURVEYS, SCATTER_FACTOR = 8, 1.4
"""A fit should be within this factor of that many last surveys on average, on whichever side it lies."""
CATCH_YEARS, CATCH_FACTOR, LEAST_SHARE = 20, 2.0, 0.02
"""In that many last years a fit should take each catch to within this factor. A miss of less than this share
of the stock does not count."""

_LOOK = " Check those data, and compare the advice with another model's."


class Misfit(Kind):
    """The warnings of a fit that is far from its data."""

    UNDER = (
        "fit_under_surveys",
        Severity.WARNING,
        "{region}'s fit lies under each of the last {count} surveys of the spawn index ({years:ranges}), and "
        "is {ratio:.2f} times the last. If the surveys are right, the biomass and the harvest are too low."
        + _LOOK,
    )
    OVER = (
        "fit_over_surveys",
        Severity.WARNING,
        "{region}'s fit lies over each of the last {count} surveys of the spawn index ({years:ranges}), and "
        "is {ratio:.2f} times the last. If the surveys are right, the biomass and the harvest are too high."
        + _LOOK,
    )
    LAST_UNDER = (
        "fit_under_last_survey",
        Severity.WARNING,
        "{region}'s fit is only {ratio:.2f} times the last survey: it gives {fitted_t:t} for {year}, where "
        "the spawn index is {index_t:t}. If the survey is right, the biomass and the harvest are too low."
        + _LOOK,
    )
    LAST_OVER = (
        "fit_over_last_survey",
        Severity.WARNING,
        "{region}'s fit is {ratio:.2f} times the last survey: it gives {fitted_t:t} for {year}, where the "
        "spawn index is {index_t:t}. If the survey is right, the biomass and the harvest are too high."
        + _LOOK,
    )
    SCATTERED = (
        "fit_far_from_surveys",
        Severity.WARNING,
        "{region}'s fit misses the last {count} surveys of the spawn index ({years:ranges}) by a factor of "
        "{factor:.2f} on average, so its biomass and the harvest may be as far out." + _LOOK,
    )
    CATCH = (
        "fit_misses_catch",
        Severity.WARNING,
        "{region}'s fit does not match the catch. It takes {misses:semicolons}. It therefore removes the "
        "wrong amount of fish, so its biomass and the harvest may be wrong." + _LOOK,
    )


class Missed(Part):
    """The phrase that sets a fitted catch beside the landed one, in the warning that a fit misses it."""

    CATCH = (
        "catch_missed",
        Severity.FINE,
        "{fitted_t:,.0f} t by {fishery:term} in {year}, where {landed_t:,.0f} t were landed",
    )


def misfits(stock: Reconstruction) -> list[State]:
    """Report how a fit misses the recent surveys and the recent catches, with at most one warning of each."""
    return [*_of_surveys(stock), *_of_catches(stock)]


def fitted_catch_t(stock: Reconstruction) -> Array:
    """Return the catch (fishery, year) that the fit takes, on the scale of the landed tonnes.

    Where the number of fish landed is known the model fits that number, so the tonnes are scaled by it.
    """
    data = stock.data
    by_number = stock.catch_millions.sum(axis=2) / data.catch_millions * data.catch_t
    return np.where(np.isnan(by_number), (stock.catch_millions * data.weight_g).sum(axis=2), by_number)


def _of_surveys(stock: Reconstruction) -> Iterator[State]:
    data = stock.data
    surveyed = data.spawn_index_t > 0
    years, index_t, fitted_t = (
        each[surveyed] for each in (data.years, data.spawn_index_t, stock.predicted_index_t)
    )
    misses = np.log(fitted_t / index_t)
    over, ratio = misses[-1] > 0, np.exp(misses[-1])
    run = int(np.cumprod((misses[::-1] > 0) == over).sum())
    scatter = np.exp(np.abs(misses[-SURVEYS:]).mean())
    if run >= RUN and abs(misses[-run:].mean()) > np.log(RUN_FACTOR):
        kind = Misfit.OVER if over else Misfit.UNDER
        yield kind.state(data.region, table="index", count=run, years=years[-run:], ratio=ratio)
    elif abs(misses[-1]) > np.log(LAST_FACTOR):
        kind = Misfit.LAST_OVER if over else Misfit.LAST_UNDER
        yield kind.state(
            data.region,
            table="index",
            year=int(years[-1]),
            ratio=ratio,
            fitted_t=fitted_t[-1],
            index_t=index_t[-1],
        )
    elif scatter > SCATTER_FACTOR:
        last = years[-SURVEYS:]
        yield Misfit.SCATTERED.state(data.region, table="index", count=len(last), years=last, factor=scatter)


def _of_catches(stock: Reconstruction) -> Iterator[State]:
    data, fitted_t = stock.data, fitted_catch_t(stock)
    far = (fitted_t > CATCH_FACTOR * data.catch_t) | (fitted_t < data.catch_t / CATCH_FACTOR)
    far &= np.abs(fitted_t - data.catch_t) > LEAST_SHARE * stock.prefishery_biomass_t
    far &= data.years > data.last_year - CATCH_YEARS
    misses = [
        Missed.CATCH.state(
            year=int(data.years[at]),
            fishery=FISHERIES[gear],
            fitted_t=fitted_t[gear, at],
            landed_t=data.catch_t[gear, at],
        )
        for at, gear in np.argwhere(far.T)
    ]
    if misses:
        year = misses[0].year if len({miss.year for miss in misses}) == 1 else None
        yield Misfit.CATCH.state(data.region, table="catch", year=year, misses=misses)
