"""Each scenario's skill at forecasting, and the balanced model's variances and reference points."""

import pandas as pd

from herring.biology.reference_points import reference_points
from herring.biology.tables import REFERENCE_POINTS
from herring.diagnostics.skill import forecast_skill, next_indices
from herring.diagnostics.tables import FORECAST_SKILL, VARIANCES
from herring.models.variances import variances
from herring.steps.job import Job


def run(job: Job) -> None:
    config = job.config
    peels, estimated, limits = [], [], []
    for name in config.models:
        for region in config.regions:
            fits = [job.fit(config.key(region, peel, name)) for peel in config.peels]
            peels.append(next_indices(fits).assign(scenario=name))
            estimated += [row | {"scenario": name, "region": region} for row in variances(fits[0])]
            if name in config.balanced[:1]:
                limits.append(reference_points(fits[0]) | {"scenario": name})
    job.write_all(
        {FORECAST_SKILL: forecast_skill(pd.concat(peels)), VARIANCES: estimated, REFERENCE_POINTS: limits}
    )
