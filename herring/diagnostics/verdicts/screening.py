"""Which fits are sound enough to enter a range of results, or to raise a warning."""

from collections.abc import Iterator

import pandas as pd

from herring.diagnostics.skill import score
from herring.diagnostics.verdicts.states import LeftOut
from herring.diagnostics.verdicts.tables import FEWEST_FORECASTS, WORST_FORECASTS
from herring.models.tables import WEIGHTS, implausible
from herring.tables import Row

RUN = ["scenario", "region", *WEIGHTS]
"""The columns that a fit to all the years shares with its peels."""


def screened(fits: pd.DataFrame, predictions: pd.DataFrame) -> Iterator[Row]:
    """Yield the rows of `fit_screening`, from the table `fits` and each peel's prediction of the index."""
    forecasts = dict(list(predictions.groupby(RUN)))
    for run, own in fits.groupby(RUN, sort=False):
        full, peels = own[own.peel == 0].iloc[0], own[(own.peel > 0) & own.converged]
        scored: Row = score(forecasts[run]) if run in forecasts else {"indices_used": 0}
        row: Row = {name: scored.get(name) for name in ("error", "last_survey_error", "indices_used")}
        row |= {"peels_used": len(peels), "implausible_peels": implausible(peels).sum()}
        judged = scored["indices_used"] >= FEWEST_FORECASTS
        faults = {
            LeftOut.NOT_CONVERGED: not full.converged,
            LeftOut.IMPLAUSIBLE: not full.plausible,
            LeftOut.IMPLAUSIBLE_PEELS: row["implausible_peels"] > len(peels) / 2,
            LeftOut.POOR_FORECASTS: judged
            and scored["error"] > WORST_FORECASTS * scored["last_survey_error"],
        }
        fault = next((kind for kind, holds in faults.items() if holds), None)
        yield dict(zip(RUN, run, strict=True)) | row | {"in_range": fault is None, "left_out": fault}
