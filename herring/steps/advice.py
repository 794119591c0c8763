"""This step gives next season's advice and harvest options, from the fits of `advice.scenario`."""

import pandas as pd

from herring.advice import minor_stocks, tables
from herring.advice.adviser import Adviser
from herring.advice.forecasts import from_age_1_row
from herring.advice.inputs import AdviceInputs, read_advice_inputs
from herring.advice.trawl import recruit_forecast
from herring.biology.tables import REFERENCE_POINTS
from herring.config.plan import Config
from herring.diagnostics.verdicts.options import harvest_options, unfished_in
from herring.diagnostics.verdicts.tables import HARVEST_OPTIONS
from herring.published.inputs import advice as printed
from herring.spawn.tables import BY_SCENARIO, BY_YEAR
from herring.steps.job import Job
from herring.steps.scenario_spawn import rows_for
from herring.steps.sources import survey_of
from herring.stock.tables import CATCH, INDEX
from herring.tables import Row


def run(job: Job) -> None:
    """Write each stock's advice and harvest options, with the tables of the trawl survey and minor stocks."""
    config, inputs = job.config, advice_inputs(job.config)
    adviser = Adviser.from_tables(config.advice, inputs.summers, inputs.observed)
    fits = {region: job.fit(config.advising(region)) for region in config.regions}
    points = {row["region"]: row for row in job.read(REFERENCE_POINTS).to_dict("records")}
    index, parts = _advising_index(job)
    escapement = minor_stocks.escapement_table(
        config, index, job.read(CATCH), parts, inputs.ponds, inputs.at_age
    )
    minor = minor_stocks.minor_advice(config, escapement, max(fit.data.last_year for fit in fits.values()))
    major, from_age_1 = [], []
    options: list[Row] = []
    for region, fit in fits.items():
        rule, own_points = config.rule_of(region), points.get(region, {})
        from_age_1.append(from_age_1_row(fit, rule, unfished_in(own_points)))
        if region not in minor:
            major += adviser.advise(fit, rule, unfished_in(own_points))
            options += harvest_options(config, adviser, fit, own_points)
    job.write_all(
        {
            tables.DRAFT_ADVICE: [
                *(row | {"scenario": config.advice.scenario} for row in major),
                *minor.values(),
            ],
            HARVEST_OPTIONS: options,
            tables.FORECAST_FROM_AGE_1: from_age_1,
            tables.MINOR_STOCKS: escapement,
            tables.TRAWL_TOWS: inputs.tows,
            tables.TRAWL_SURVEY: inputs.summers,
            tables.TRAWL_FORECAST: [
                recruit_forecast(fit, series) | label
                for region, fit in fits.items()
                for label, series in adviser.calibrations(region)
            ],
        }
    )


def adviser_of(config: Config) -> Adviser:
    """Return the adviser that sets a run's advice, with its trawl survey."""
    inputs = advice_inputs(config)
    return Adviser.from_tables(config.advice, inputs.summers, inputs.observed)


def advice_inputs(config: Config) -> AdviceInputs:
    """Return the optional tables, checked. The printed data get the printed trawl survey by default."""
    folder, trawl = config.published, config.advice.trawl
    if folder is None:
        return read_advice_inputs(config, {})
    files = {} if trawl.series else {name: folder / file for name, file in printed.TRAWL_FILES.items()}
    inputs = read_advice_inputs(config, files)
    return inputs if trawl.observed else inputs._replace(observed=printed.run_shares(folder))


def _advising_index(job: Job) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the index of the scenario that sets the advice, and its parts by method of survey."""
    if (scenario := job.config.advice.scenario) not in job.config.spawns:
        return job.read(INDEX), _spawn_parts(job)
    by_year = rows_for(job.read(BY_SCENARIO), scenario)
    return by_year[by_year.total_t > 0].rename(columns={"total_t": "spawn_index_t"}), by_year


def _spawn_parts(job: Job) -> pd.DataFrame | None:
    """Return the index by method of survey, or None if its source does not have that."""
    config = job.config
    if survey_of(config):
        return job.read(BY_YEAR)
    return printed.spawn_parts(config.published) if config.published and not config.data.index else None
