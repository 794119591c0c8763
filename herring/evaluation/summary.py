"""The results of the closed-loop test as plain text."""

import pandas as pd

from herring.config.evaluation import Evaluation
from herring.evaluation.tables import Coverage
from herring.states import State
from herring.text import aligned


def summary(evaluation: pd.DataFrame, regions: pd.DataFrame, settings: Evaluation) -> str:
    """A line for each region and rule, with a column for each operating model."""
    states = [State(Coverage(row.kind), row.text) for row in regions.itertuples()]
    remarks = [state.line for state in states if state.kind is not Coverage.EVALUATED]
    if evaluation.empty:
        return "\n".join([*remarks, "No region could be evaluated."])
    models = settings.operating_models
    lines = [("Region", "Rule", *models, "Mean catch (t)", "Objective")]
    for (region, rule), rows in evaluation.groupby(["region", "rule"], sort=False):
        shares = [f"{row.p_above_limit:.2f} ± {row.p_above_limit_se:.2f}" for row in rows.itertuples()]
        catches = dict.fromkeys(f"{each:,.0f}" for each in (rows.mean_catch_t.min(), rows.mean_catch_t.max()))
        met = f"met in {rows.meets_conservation.sum()} of {len(rows)}"
        doubt = ", in doubt" if rows.conservation_in_doubt.any() else ""
        lines.append((region, rule, *shares, " to ".join(catches), met + doubt))
    return "\n".join(
        [
            "The share of years at or above the limit, ± its standard error, under each operating model:",
            "",
            *aligned(lines, right=range(2, 3 + len(models))),
            "",
            f"The objective is at least {settings.lowest_p_above_limit:g}. A share within two standard "
            "errors of it is in doubt.",
            f"Each case had {settings.replicates:,} replicates of {settings.years} years. "
            f"{evaluation.failed_fits.sum():,} of {evaluation.fits.sum():,} simulated assessments failed.",
            *remarks,
        ]
    )
