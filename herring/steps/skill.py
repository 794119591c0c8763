"""Score the forecasts of each scenario and pair of weights, and list the balanced model's variances."""

import pandas as pd

from herring.diagnostics.hindcast import hindcasts
from herring.diagnostics.tables import RETROSPECTIVE, VARIANCES
from herring.diagnostics.verdicts.choices import CHOICE, summaries
from herring.diagnostics.verdicts.screening import screened
from herring.diagnostics.verdicts.tables import FIT_SCREENING
from herring.models.tables import FITS, SERIES
from herring.models.variances import variances
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the tables that score and screen the fits, and that of the balanced model's variances."""
    config = job.config
    peels, estimated = [], []
    for key in (key for key in config.fit_keys() if key.peel == 0):
        name, region = key.scenario, key.region
        fits = [job.fit(key._replace(peel=peel)) for peel in config.peels]
        own_weights = key == config.key(region, 0, name)
        choice = {column: getattr(key, column) for column in CHOICE}
        peels.append(hindcasts(fits[0].data, fits, intervals=own_weights).assign(**choice))
        if own_weights:
            estimated += [row | {"scenario": name, "region": region} for row in variances(fits[0])]

    found = summaries(config, pd.concat(peels), job.read(FITS), job.read(SERIES), job.read(RETROSPECTIVE))
    job.write_all(found | {VARIANCES: estimated, FIT_SCREENING: screened(job.read(FITS), pd.concat(peels))})
