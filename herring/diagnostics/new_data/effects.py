"""Fit a stock again without each of its last year's data, and compare the harvests.

No check can tell that a plausible number is wrong. But the user who sees which number moves the harvest most
knows which one to proofread.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from herring.diagnostics.new_data.tables import HARVEST_COLUMNS
from herring.models import estimator
from herring.models.fit import Fit
from herring.models.optimum import reopen
from herring.stock.data import FEWEST_YEARS, RegionData, peel
from herring.tables import Row

LEAST_EFFECT_T = 1.0
ABSENT = {
    "survey": "There was no survey in {year}.",
    "ages": "There were no age samples in {year}.",
    "weights": "The weights of {year} are the same as those of the year before.",
}
NO_HARVEST = {
    "survey": "The fit without the new survey gives no harvest.",
    "ages": "The fit without the new ages gives no harvest.",
    "weights": "The fit at the weights of the year before gives no harvest.",
}


def without_each(data: RegionData) -> Iterator[tuple[str, RegionData]]:
    """Yield the name of each datum that is new in the last year, and the data without it.

    The model needs weights for every year, so the last year takes those of the year before.
    """
    index_t, fish_aged, weight_g = data.spawn_index_t.copy(), data.fish_aged.copy(), data.weight_g.copy()
    index_t[-1], fish_aged[:, -1], weight_g[-1] = np.nan, 0, weight_g[-2]
    if data.spawn_index_t[-1] > 0:
        yield "survey", data._replace(spawn_index_t=index_t)
    if data.fish_aged[:, -1].any():
        yield "ages", data._replace(fish_aged=fish_aged)
    if (weight_g != data.weight_g).any():
        yield "weights", data._replace(weight_g=weight_g)


def new_survey(fit: Fit) -> Row:
    """Set the last survey beside what a fit to the years before it predicts, given only the last catch."""
    data = fit.data
    row: Row = {"region": data.region, "year": data.last_year, "survey_t": data.spawn_index_t[-1]}
    if len(data.years) <= FEWEST_YEARS:
        return row | {"remarks": "The years before are too few to fit, so they predict no survey."}
    earlier = estimator.fit(peel(data, 1), fit.model)
    predicted = reopen(earlier).next_index(data.catch_t[:, -1]) if earlier.converged else None
    if predicted is None:
        return row | {"remarks": "The fit to the years before did not converge, so it predicts no survey."}
    index_t, cv = predicted
    return row | {
        "predicted_survey_t": index_t,
        "predicted_survey_cv": cv,
        "survey_ratio": row["survey_t"] / index_t,
    }


def with_harvests(survey: Row, harvest_t: float, without_t: Mapping[str, float | None]) -> Row:
    """Add the harvests to a row from `new_survey`. `without_t` has one for each datum of `without_each`."""
    known = {datum: tonnes for datum, tonnes in without_t.items() if tonnes is not None}
    effects = {datum: abs(tonnes - harvest_t) for datum, tonnes in known.items()}
    moving = [datum for datum in effects if effects[datum] >= LEAST_EFFECT_T]
    remarks = [survey["remarks"]] if isinstance(survey.get("remarks"), str) else []
    for datum in HARVEST_COLUMNS:
        if datum not in known:
            remarks.append((NO_HARVEST if datum in without_t else ABSENT)[datum].format(year=survey["year"]))
    return survey | {
        "harvest_t": harvest_t,
        **{HARVEST_COLUMNS[datum]: tonnes for datum, tonnes in known.items()},
        "largest_effect": max(moving, key=effects.__getitem__, default=None),
        "remarks": " ".join(remarks) or None,
    }
