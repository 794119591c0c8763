"""Turn the audit's findings into warnings where they concern a whole year, and so can move the advice."""

from collections.abc import Iterator

import pandas as pd

from herring.states import Kind, Part, Severity, State

GRAVE_SHARE = 0.2
"""If more than this share of a year's index is at stake, or an unknown share, the advice may be far wrong."""
MISSING = (
    "{region}: {table} has few or no records of {years:ranges}, which {spawns:,} {spawns:spawn|spawns} there "
    "should have. {stake} Too low an index can lower the estimated biomass and the harvest. Check that the "
    "whole table was exported."
)
PROPORTIONS = (
    "{region}: the covers of {spawns:,} {spawns:spawn|spawns} in {table} look like proportions in "
    "{years:ranges}, and are used as percentages. {stake} Too low an index can lower the estimated biomass "
    "and the harvest. Write 25 for 25%, not 0.25."
)


class SurveyNote(Kind):
    """The warnings that the audit gives. Each comes in an ordinary and a grave form."""

    RECORDS_MISSING = "records_missing", Severity.WARNING, MISSING
    MUCH_MISSING = "much_missing", Severity.GRAVE, MISSING
    PROPORTIONS_AS_COVER = "proportions_as_cover", Severity.WARNING, PROPORTIONS
    MUCH_AS_PROPORTIONS = "much_as_proportions", Severity.GRAVE, PROPORTIONS


class Stake(Part):
    """The sentence of such a warning that says how much the index lacks."""

    ESTIMATED = (
        "stake_estimated",
        Severity.FINE,
        "The index of {years:that year|those years} comes to {total_t:,.0f} t, and may lack about "
        "{stake_t:,.0f} t.",
    )
    UNKNOWN = (
        "stake_unknown",
        Severity.FINE,
        "The index of {years:that year|those years} comes to {total_t:,.0f} t, and what it lacks cannot be "
        "estimated.",
    )


KINDS = {
    "records_missing": (SurveyNote.RECORDS_MISSING, SurveyNote.MUCH_MISSING),
    "cover_as_proportion": (SurveyNote.PROPORTIONS_AS_COVER, SurveyNote.MUCH_AS_PROPORTIONS),
}


def states_of_audit(audit: pd.DataFrame, by_year: pd.DataFrame) -> Iterator[State]:
    """Yield a warning for each region and table that has missing records, or covers typed as proportions."""
    found = audit[audit["fault"].isin(KINDS)]
    for (fault, region), in_region in found.groupby(["fault", "region"], sort=False):
        # The index is short by what all its tables lack together.
        stakes_t = in_region.groupby("year")["tonnes_at_stake"].sum(min_count=1)
        totals_t = by_year[by_year["region"] == region].set_index("year")["total_t"]
        for table, own in in_region.groupby("table", sort=False):
            years = sorted(map(int, own["year"].unique()))
            stake_t, total_t = stakes_t.reindex(years), totals_t.reindex(years).fillna(0)
            slight = (stake_t <= GRAVE_SHARE * (total_t + stake_t)).all()
            # The stake is a rough estimate, so it keeps two digits.
            stake = (Stake.ESTIMATED if stake_t.sum() > 0 else Stake.UNKNOWN).state(
                years=years, total_t=total_t.sum(), stake_t=float(f"{stake_t.sum():.2g}")
            )
            yield KINDS[fault][not slight].state(
                region,
                table=table,
                year=years[0] if len(years) == 1 else None,
                years=years,
                spawns=len(own.drop_duplicates(["year", "location_code", "spawn_number"])),
                stake=stake,
            )
