"""Defines the tables that set the fits beside the printed ones."""

from herring.diagnostics import tables
from herring.diagnostics.tables import of_fits
from herring.tables import REGION, YEAR, Fields, Table, number


def _printed(fields: Fields) -> Fields:
    return number(**{f"printed_{name}": f"`{name}` as the 2003 assessment printed it" for name in fields})


_SHARED, _YEARLY = of_fits("natural_mortality", "q"), of_fits("spawning_biomass_t", "recruits_millions")
PENALTY_WEIGHTS = tables.PENALTY_WEIGHTS.amended("published", _printed(tables.ESTIMATES))
PUBLISHED_FITS = Table(
    "published_fits",
    "published",
    "Each base fit beside the printed one. An error is (ours − printed) / printed.",
    REGION | _SHARED | _printed(_SHARED),
    number(
        median_biomass_error="The median size of the yearly errors in spawning biomass",
        last_biomass_error="The error in the last year's spawning biomass",
    ),
)
PUBLISHED_SERIES = Table(
    "published_series",
    "published",
    "Each base fit beside the printed one, year by year.",
    REGION | YEAR | _YEARLY | _printed(_YEARLY),
)
