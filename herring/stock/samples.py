"""Decide which age samples a model fits.

Test fishing goes on through closures, so a sample need have no catch.
"""

from collections.abc import Iterator

import numpy as np

from herring.config.model import Model
from herring.states import Kind, Severity, State
from herring.stock.data import FISHERIES, Array, RegionData
from herring.text import year_ranges

CLOSURE_YEARS = 20
"""The samples of a closure bear on the forecast if they are within this many years of the data's end."""


class Closure(Kind):
    """The warning that a later catch has pushed a closure's samples out of the fit."""

    DROPPED = (
        "closure_samples_dropped",
        Severity.WARNING,
        "{region}: the age samples of {years:ranges}, taken while the fishery was closed, are not fitted. "
        "The 2003 method drops them as soon as a later catch is sampled, however small, as happened in "
        "{reopened}. That can change the harvest greatly. To fit them, set “samples_without_catch” to “all”.",
    )


class SampleNote(Kind):
    """These notes say what becomes of age samples from a fishery with no catch."""

    UNFITTED = (
        "ages_without_catch",
        Severity.NOTE,
        "{region}: {fishery} age samples from years with no {fishery} catch are not fitted: {years} ({why})",
    )
    FITTED = (
        "test_samples_fitted",
        Severity.NOTE,
        "{region}: {fishery} age samples from years with no {fishery} catch are fitted as test fishing: "
        "{years} ({why})",
    )


def fitted_samples(data: RegionData, model: Model) -> Array:
    """Mark each (fishery, year) that has a sample which the model fits."""
    sampled = data.fish_aged.sum(axis=2) > 0
    of_catch = sampled & (data.catch_t > 0)
    if model.kind == "balanced":
        return sampled
    if model.samples_without_catch == "recent":
        last_sampled_catch = np.flatnonzero(of_catch.any(axis=0)).max(initial=-1)
        return of_catch | (sampled & (np.arange(len(data.years)) > last_sampled_catch))
    return sampled if model.samples_without_catch == "all" else of_catch


def dropped_closures(data: RegionData, model: Model) -> list[State]:
    """Warn if `samples_without_catch: recent` drops recent samples that it would fit but for a later catch.

    Those are the samples of a year in which no fishery had a sampled catch.
    """
    if model.samples_without_catch != "recent":
        return []
    sampled, fitted = data.fish_aged.any(axis=(0, 2)), fitted_samples(data, model).any(axis=0)
    years = data.years[sampled & ~fitted & (data.years > data.last_year - CLOSURE_YEARS)]
    if not len(years):
        return []
    year, reopened = (
        int(years[0]) if len(years) == 1 else None,
        data.years[fitted & (data.years > years[-1])][0],
    )
    return [Closure.DROPPED.state(data.region, table="ages", year=year, years=years, reopened=reopened)]


def sample_notes(data: RegionData, model: Model) -> Iterator[State]:
    """Say what becomes of each sample with no catch, even a fitted one, in case the catch is missing."""
    without_catch, fitted = data.fish_aged.any(axis=2) & (data.catch_t == 0), fitted_samples(data, model)
    setting = f"`samples_without_catch` is {model.samples_without_catch}"
    why = "the balanced model fits every sample" if model.kind == "balanced" else setting
    for kind, chosen in ((SampleNote.UNFITTED, ~fitted), (SampleNote.FITTED, fitted)):
        for fishery, when in zip(FISHERIES, without_catch & chosen, strict=True):
            if when.any():
                years = year_ranges(data.years[when])
                yield kind.state(data.region, table="ages", fishery=fishery, years=years, why=why)
