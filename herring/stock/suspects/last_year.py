"""A last year that is only half entered. The weights set a region's last year."""

from collections.abc import Mapping

import pandas as pd

from herring.config.regions import region_order
from herring.states import Kind, Severity, State
from herring.stock.data import FISHERIES
from herring.stock.suspects.slips import RECENT_YEARS, about

MINOR_SHARE = 0.05
"""Of a stock's catch. Smaller fisheries come and go."""


class Unfinished(Kind):
    NO_SURVEY = (
        "last_survey_missing",
        Severity.GRAVE,
        "{region}: the index table has no survey for {year}, the last year. The latest is of {latest}, "
        "so nothing measures the stock's present size.",
    )
    NO_AGES = (
        "last_ages_missing",
        Severity.WARNING,
        "{region}: the ages table has no sample for {year}, the last year. The latest is of {latest}, "
        "so the newest year classes are unseen.",
    )
    AGES_ENDED = "ages_ended", Severity.NOTE, "{region}: the ages table has no sample after {latest}"
    FISHERY_UNSAMPLED = (
        "last_catch_unsampled",
        Severity.NOTE,
        "{region}: the ages table has no sample of the {fishery} catch of {year}, the last year",
    )
    GILLNET_ONLY = (
        "last_ages_gillnet_only",
        Severity.WARNING,
        "{region}: the ages table has only a gillnet sample for {year}, the last year, unlike the years "
        "before. Gillnets catch few recruits, so the newest year classes are barely seen.",
    )
    NO_CATCH = (
        "last_catch_missing",
        Severity.WARNING,
        "{region}: the catch table has no {fishery} row for {year}, the last year, though that fishery had "
        "catch in each of the {count} years before. It is taken as closed; a row with 0 says that it was.",
    )
    NO_WEIGHTS = (
        "last_weights_missing",
        Severity.GRAVE,
        "{region}: {table} table, {years} ({place}): not fitted, as the weights table ends in "
        "{last}. The forecast is therefore for {forecast}. Add the weights to fit later years.",
    )
    UNEVEN_ENDS = (
        "regions_end_apart",
        Severity.WARNING,
        "The weights table ends in different years ({ends}), so the regions' advice is for different years.",
    )


def check_last_year(region: str, own: Mapping[str, pd.DataFrame], last: int) -> list[State]:
    """`own` holds the region's rows, as far as the last year."""
    catch, ages, index = own["catch"], own["ages"], own["index"]
    fished, before = catch[catch["catch_t"] > 0], set(range(last - RECENT_YEARS, last))
    states = []
    if len(index) and (latest := int(index["year"].max())) < last:
        states.append(Unfinished.NO_SURVEY.state(region, table="index", year=last, latest=latest))
    if len(ages) and (latest := int(ages["year"].max())) < last:
        # An unfished stock whose sampling stopped long ago is not waiting for its ages.
        awaited = latest in before or last in set(fished["year"])
        kind = Unfinished.NO_AGES if awaited else Unfinished.AGES_ENDED
        states.append(kind.state(region, table="ages", year=last, latest=latest))
    unselective = set(ages["year"][ages["fishery"] != "gillnet"])
    if before <= unselective and last in set(ages["year"]) - unselective:
        states.append(Unfinished.GILLNET_ONLY.state(region, table="ages", year=last))
    lately = fished[fished["year"].isin(before)]
    for fishery in FISHERIES:
        listed, caught, sampled = (
            set(rows["year"][rows["fishery"] == fishery]) for rows in (catch, fished, ages)
        )
        details = {"fishery": fishery, "count": RECENT_YEARS}
        matters = (
            lately["catch_t"][lately["fishery"] == fishery].sum() > MINOR_SHARE * lately["catch_t"].sum()
        )
        if before <= caught and last not in listed and matters:
            states.append(Unfinished.NO_CATCH.state(region, table="catch", year=last, row=None, **details))
        if before <= sampled and last in caught - sampled and last in set(ages["year"]):
            states.append(
                Unfinished.FISHERY_UNSAMPLED.state(region, table="ages", year=last, row=None, **details)
            )
    return states


def check_later_rows(own: Mapping[str, pd.DataFrame], last: int) -> list[State]:
    """An index alone that runs on for years is a longer series, such as DFO's public one, and no new year."""
    later = {table: own[table][own[table]["year"] > last] for table in ("catch", "ages", "index")}
    if later["catch"].empty and later["ages"].empty and later["index"]["year"].max() > last + 1:
        return []
    return [
        about(Unfinished.NO_WEIGHTS, table, rows, last=last, forecast=last + 1)
        for table, rows in later.items()
        if len(rows)
    ]


def check_ends(last_years: Mapping[str, int]) -> list[State]:
    regions, years = sorted(last_years, key=region_order), sorted(set(last_years.values()), reverse=True)
    ends = "; ".join(f"{', '.join(r for r in regions if last_years[r] == year)} in {year}" for year in years)
    return [Unfinished.UNEVEN_ENDS.state(table="weights", ends=ends)] if len(years) > 1 else []
