"""Sets the fits beside section 3.2 and Appendix 2 of the 2003 assessment."""

import pandas as pd

from herring.config.plan import Config
from herring.diagnostics import tables
from herring.models.tables import FITS, SERIES, WEIGHTS
from herring.published.reader import read_printed
from herring.published.tables.fits import PENALTY_WEIGHTS, PUBLISHED_FITS, PUBLISHED_SERIES
from herring.tables import Reader, Written


def compare(config: Config, read: Reader) -> Written:
    """Return our biomass, recruits, parameters and grid of weights, each beside its printed value."""
    if (folder := config.published) is None:
        return {}

    def beside(ours: pd.DataFrame, name: str, key: list[str], columns: str, how: str) -> pd.DataFrame:
        printed = read_printed(folder, name, " ".join([*key, columns]))
        return ours.join(printed.set_index(key).add_prefix("printed_"), on=key, how=how)

    base = pd.DataFrame(map(config.key, config.regions))
    series = base.merge(read(SERIES))[["region", "year", "spawning_biomass_t", "recruits_millions"]]
    series = beside(series, "reconstruction", ["region", "year"], "spawning_biomass_t n_age_2", "inner")
    # Appendix 2 counts fish in hundred thousands.
    series["printed_recruits_millions"] = series.pop("printed_n_age_2") / 10
    error = series.spawning_biomass_t / series.printed_spawning_biomass_t - 1

    fits = base.merge(read(FITS))[["region", "natural_mortality", "q"]]
    fits = beside(fits, "parameters", ["region"], "natural_mortality q", "inner")
    fits["median_biomass_error"] = fits.region.map(error.abs().groupby(series.region).median())
    fits["last_biomass_error"] = fits.region.map(error.groupby(series.region).last())

    grid, estimates = read(tables.PENALTY_WEIGHTS), " ".join(tables.ESTIMATES)
    grid = beside(grid, "penalty_weights", ["region", *WEIGHTS], estimates, "left")
    return {PENALTY_WEIGHTS: grid, PUBLISHED_FITS: fits, PUBLISHED_SERIES: series}
