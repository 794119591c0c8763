"""Which age samples a model fits. Test fishing goes on through closures, so a sample need have no catch."""

from collections.abc import Iterator

import numpy as np

from herring.config.model import Model
from herring.states import Kind, Severity, State
from herring.stock.data import FISHERIES, Array, RegionData
from herring.text import year_ranges


class SampleNote(Kind):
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
    """(fishery, year) whether there is a sample that the model fits."""
    sampled = data.fish_aged.sum(axis=2) > 0
    of_catch = sampled & (data.catch_t > 0)
    if model.kind == "balanced":
        return sampled
    if model.samples_without_catch == "recent":
        last_sampled_catch = np.flatnonzero(of_catch.any(axis=0)).max(initial=-1)
        return of_catch | (sampled & (np.arange(len(data.years)) > last_sampled_catch))
    return sampled if model.samples_without_catch == "all" else of_catch


def sample_notes(data: RegionData, model: Model) -> Iterator[State]:
    """What becomes of each sample with no catch. Fitted ones are named too, as a catch may be missing."""
    without_catch, fitted = data.fish_aged.any(axis=2) & (data.catch_t == 0), fitted_samples(data, model)
    setting = f"`samples_without_catch` is {model.samples_without_catch}"
    why = "the balanced model fits every sample" if model.kind == "balanced" else setting
    for kind, chosen in ((SampleNote.UNFITTED, ~fitted), (SampleNote.FITTED, fitted)):
        for fishery, when in zip(FISHERIES, without_catch & chosen, strict=True):
            if when.any():
                years = year_ranges(data.years[when])
                yield kind.state(data.region, table="ages", fishery=fishery, years=years, why=why)
