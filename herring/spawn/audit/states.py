"""The audit's findings that concern a whole year, and so can move the advice."""

from collections.abc import Iterator

import pandas as pd

from herring.states import Kind, Severity, State
from herring.text import count_of, year_ranges

GRAVE_SHARE = 0.2
"""Of a year's index. With more at stake, or an unknown amount, the advice may be far wrong."""
MISSING = "{region}: {table} has few or no records of {years}, which {spawns} there should have. {stake}"
PROPORTIONS = (
    "{region}: the covers of {spawns} in {table} look like proportions in {years}, and are used as "
    "percentages; write 25 for 25%, not 0.25. {stake}"
)


class SurveyNote(Kind):
    RECORDS_MISSING = "records_missing", Severity.WARNING, MISSING
    MUCH_MISSING = "much_missing", Severity.GRAVE, MISSING
    PROPORTIONS_AS_COVER = "proportions_as_cover", Severity.WARNING, PROPORTIONS
    MUCH_AS_PROPORTIONS = "much_as_proportions", Severity.GRAVE, PROPORTIONS


KINDS = {
    "records_missing": (SurveyNote.RECORDS_MISSING, SurveyNote.MUCH_MISSING),
    "cover_as_proportion": (SurveyNote.PROPORTIONS_AS_COVER, SurveyNote.MUCH_AS_PROPORTIONS),
}


def states_of_audit(audit: pd.DataFrame, by_year: pd.DataFrame) -> Iterator[State]:
    """One for each such fault, region and table."""
    found = audit[audit["fault"].isin(KINDS)]
    for (fault, region), in_region in found.groupby(["fault", "region"], sort=False):
        # The index is short by what all its tables lack together.
        stakes_t = in_region.groupby("year")["tonnes_at_stake"].sum(min_count=1)
        totals_t = by_year[by_year["region"] == region].set_index("year")["total_t"]
        for table, own in in_region.groupby("table", sort=False):
            years = sorted(own["year"].unique())
            stake_t, total_t = stakes_t.reindex(years), totals_t.reindex(years).fillna(0)
            slight = (stake_t <= GRAVE_SHARE * (total_t + stake_t)).all()
            yield KINDS[fault][not slight].state(
                region,
                table=table,
                year=int(years[0]) if len(years) == 1 else None,
                years=year_ranges(years),
                spawns=count_of(len(own.drop_duplicates(["year", "location_code", "spawn_number"])), "spawn"),
                stake=_stake(total_t, stake_t),
            )


def _stake(total_t: pd.Series, stake_t: pd.Series) -> str:
    total = f"{total_t.sum():,.0f} t" if total_t.any() else "nothing"
    index = f"The index {'' if len(total_t) == 1 else 'of those years '}comes to {total}"
    if not stake_t.sum() > 0:
        return f"{index}, and what it lacks cannot be estimated."
    return f"{index}, and may lack about {float(f'{stake_t.sum():.2g}'):,.0f} t."
