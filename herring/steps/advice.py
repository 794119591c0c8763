"""Next season's advice, from each region's base fit and the minor stocks' surveys."""

import pandas as pd

from herring.advice import minor_stocks, trawl
from herring.advice.forecasts import ADVICE, FROM_AGE_1, from_age_1_row
from herring.advice.summary import summary
from herring.advice.tables import Row, beside, typed
from herring.config.regions import MINOR_REGIONS, match_region
from herring.files.frames import read_frame
from herring.published.advice_printed import printed_trawl_forecasts, read_printed
from herring.published.comparisons import advice as printed
from herring.steps.advice_basis import Basis
from herring.steps.job import Job
from herring.steps.sources import survey_of

__all__ = ["run", "summary"]

TABLE_4_3_YEAR = 2004
SURVEY_PARTS = dict(
    zip(("surface_t", "macrocystis_t", "understory_t"), minor_stocks.SPAWN_PARTS, strict=True)
)


def run(job: Job) -> None:
    config, basis = job.config, Basis(job.config)
    fits = {region: job.fit(config.key(region)) for region in config.regions}
    minor = _minor_stocks(job, basis)
    major = [row for region, fit in fits.items() if region not in minor for row in basis.advise(fit)]
    advice = typed([*major, *minor.values()], ADVICE)
    job.write("advice", advice)
    from_age_1 = (from_age_1_row(fit, basis.policy(region)) for region, fit in fits.items())
    job.write("forecast_from_age_1", typed(from_age_1, FROM_AGE_1))

    job.write("trawl_tows", basis.tows)
    job.write("trawl_survey", basis.summers)
    forecasts = (
        trawl.recruit_forecast(fit, survey) | basis.label(calibration)
        for region, fit in fits.items()
        for calibration, survey in basis.surveys[region].items()
    )
    as_printed = printed_trawl_forecasts(config.published).filter(regex="^(?!observed_)")
    job.write("trawl_forecast", beside(typed(forecasts, trawl.FORECAST), as_printed, ["region", "year"]))

    history, cutoffs = (read_printed(config.published, name) for name in ("harvest_history", "cutoffs"))
    history = history[history.region.isin(config.regions)]
    job.write("harvest_history", printed.history_against_rule(history, cutoffs))
    table_4_3 = read_printed(config.published, "forecast_2004")
    job.write("published_advice", printed.beside_table_4_3(advice[advice.year == TABLE_4_3_YEAR], table_4_3))
    print(summary(advice))


def _minor_stocks(job: Job, basis: Basis) -> dict[str, Row]:
    """Write the minor stocks' table, and return each one's row of advice."""
    config, settings = job.config, basis.settings.minor_stocks
    regions = config.minor_regions
    spawn = _own_rows(job.input("index"), regions).rename(columns={"spawn_index_t": "spawn_total_t"})
    escapement = minor_stocks.escapement_table(
        spawn.merge(_own_rows(_spawn_parts(job), regions), on=minor_stocks.KEY, how="left"),
        _own_rows(job.input("catch"), regions),
        minor_stocks.pond_removals_t(basis.inputs.ponds, settings.closed_pond_t, settings.open_pond_t),
        basis.inputs.at_age,
        settings.eggs_per_g,
    )
    as_printed = read_printed(config.published, "minor_stocks").drop(columns=minor_stocks.SPAWN_PARTS)
    job.write("minor_stocks", beside(escapement, as_printed, minor_stocks.KEY))
    last_year = max(job.data(region).last_year for region in config.regions)
    return {
        region: minor_stocks.minor_advice(escapement, region, last_year, settings.harvest_rate)
        for region in regions
        # A27 and A2W are listed by default, so data without them need no remark.
        if region not in MINOR_REGIONS or region in set(escapement.region)
    }


def _spawn_parts(job: Job) -> pd.DataFrame:
    """The index by method of survey, where its source has that."""
    config = job.config
    if survey_of(config):
        parts = read_frame(config.spawn_path("by_year")).rename(columns=SURVEY_PARTS)
    else:
        parts = read_printed(None if config.data.index else config.published, "minor_stocks")
    return parts[[*minor_stocks.KEY, *minor_stocks.SPAWN_PARTS]].astype({"year": int})


def _own_rows(table: pd.DataFrame, regions: list[str]) -> pd.DataFrame:
    """The rows of these regions, under these spellings."""
    names = table.region.map({name: match_region(name, regions) for name in table.region.unique()})
    return table.assign(region=names.astype(object))[names.isin(regions)]
