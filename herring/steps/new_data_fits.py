"""Fit each stock again without each of its last year's data, and predict its last survey.

It knows nothing of the harvest rules, so that changing a rate or a cap fits nothing again.
"""

import pyarrow as pa

from herring.diagnostics.new_data.effects import new_survey, without_each
from herring.diagnostics.new_data.tables import NEW_SURVEY, refits_path, refitted_scenarios
from herring.files.parquet import read_table, write_table
from herring.models import estimator
from herring.models.fit import Fit
from herring.models.fit_file import SCHEMA, fit_table, restore_fit
from herring.steps.job import Job

DATUM = pa.field("without", pa.string())


def run(job: Job) -> None:
    """Write the fits without each new datum, and the prediction of each stock's last survey."""
    config, tables = job.config, [SCHEMA.append(DATUM).empty_table()]
    for scenario in refitted_scenarios(config):
        for region in config.regions:
            for datum, data in without_each(job.data(region, scenario)):
                fit = estimator.fit(data, config.models[scenario])
                tables.append(fit_table(fit, scenario, 0).append_column(DATUM, [[datum]]))
    write_table(pa.concat_tables(tables), refits_path(config), job.provenance)
    job.write(NEW_SURVEY, [new_survey(job.fit(config.advising(region))) for region in config.regions])


def stored_refits(job: Job) -> dict[tuple[str, str], dict[str, Fit]]:
    """Return the fits that this step stored, by scenario and region, and then by the datum left out."""
    config, refits = job.config, dict[tuple[str, str], dict[str, Fit]]()
    for row in read_table(refits_path(config))[0].to_pylist():
        scenario, region, datum = row["scenario"], row["region"], row[DATUM.name]
        data = dict(without_each(job.data(region, scenario)))[datum]
        refits.setdefault((scenario, region), {})[datum] = restore_fit(row, data, config.models[scenario])
    return refits
