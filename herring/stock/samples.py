"""Which age samples a model fits. Test fishing goes on through closures, so a sample need have no catch."""

import numpy as np

from herring.config.model import Model
from herring.states import Kind, Severity, State
from herring.stock.data import FISHERIES, Array, RegionData
from herring.text import year_ranges


class SampleNote(Kind):
    UNFITTED = (
        "ages_without_catch",
        Severity.NOTE,
        "{region}: {fishery} age samples from years with no {fishery} catch are not fitted, "
        "as samples_without_catch is {setting}: {years}",
    )


def fitted_samples(data: RegionData, model: Model) -> Array:
    """(fishery, year) whether there is a sample that the model fits."""
    sampled = data.fish_aged.any(axis=2)
    of_catch = sampled & (data.catch_t > 0)
    if model.samples_without_catch == "recent":
        last_sampled_catch = np.flatnonzero(of_catch.any(axis=0)).max(initial=-1)
        return of_catch | (sampled & (np.arange(len(data.years)) > last_sampled_catch))
    return sampled if model.samples_without_catch == "all" else of_catch


def sample_notes(data: RegionData, model: Model) -> list[State]:
    unfitted, setting = data.fish_aged.any(axis=2) & ~fitted_samples(data, model), model.samples_without_catch
    return [
        SampleNote.UNFITTED.state(
            data.region, table="ages", fishery=fishery, setting=setting, years=year_ranges(data.years[when])
        )
        for fishery, when in zip(FISHERIES, unfitted, strict=True)
        if when.any()
    ]
