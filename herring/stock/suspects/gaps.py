"""Find series that stop before a region's last year.

One rule holds for all four tables: a series that stops early is a warning, and a grave one once the gap is
long. For the index and the weights a single year is long, as the forecast rests directly on their last rows.
"""

from collections.abc import Iterator, Mapping

import pandas as pd

from herring.config.regions import region_order
from herring.states import Kind, Part, Severity, State
from herring.stock.data import FISHERIES
from herring.stock.layouts import NO_ROW
from herring.stock.suspects.slips import RECENT_YEARS, about

LONG_GAP = 2
"""A gap of this many years in the catch or the ages is grave."""
MINOR_SHARE = 0.05
"""A fishery with less than this share of a stock's catch comes and goes, so its end is not remarked on."""
YEARS_REMEMBERED = 10
"""A fishery that ended longer ago than this, while others went on, is taken to have ended for good."""
TEST_FISHERY = "seine"
"""The only fishery that is often sampled in a year with no catch, as test fishing is done by seine."""

_NO_AGES = (
    "{region}: the ages table has no sample for {years:ranges}, the last {years:year|years}. The latest is "
    "of {latest}, so the newest year classes are unseen and their size is a guess. Add the samples if there "
    "are any."
)
_GILLNET_ONLY = (
    "{region}: the ages table has only gillnet samples for {years:ranges}, the last {years:year|years}, "
    "unlike the years before. Gillnets catch few recruits, so the newest year classes are barely seen. Add "
    "the winter and seine samples if there are any."
)
_NO_CATCH = (
    "{region}: the catch table has no row for the {fisheries:and:term} {fisheries:fishery|fisheries} in "
    "{years:ranges}, the last {years:year|years}. The fit takes it that nothing was landed, so the harvest "
    "may be far too high if fish were. Enter the catch, or a catch of 0 if there was none."
)


class Gap(Kind):
    """The ways in which a table can stop early. A long gap has a graver kind of its own."""

    NO_SURVEY = (
        "last_survey_missing",
        Severity.GRAVE,
        "{region}: the index table has no survey for {years:ranges}, the last {years:year|years}. The latest "
        "is of {latest}, so nothing measures the stock's present size. Add the index if there is one.",
    )
    NO_AGES = "last_ages_missing", Severity.WARNING, _NO_AGES
    AGES_ENDED = "ages_ended", Severity.GRAVE, _NO_AGES
    GILLNET_ONLY = "last_ages_gillnet_only", Severity.WARNING, _GILLNET_ONLY
    LONG_GILLNET_ONLY = "ages_long_gillnet_only", Severity.GRAVE, _GILLNET_ONLY
    NO_CATCH = "last_catch_missing", Severity.WARNING, _NO_CATCH
    CATCH_ENDED = "catch_ended", Severity.GRAVE, _NO_CATCH
    SAMPLE_WITHOUT_CATCH = (
        "sampled_catch_missing",
        Severity.WARNING,
        "{region}: the catch table has no row for the {fisheries:and:term} {fisheries:fishery|fisheries} in "
        "{years:ranges}, though the ages table has samples from there. The fit takes it that nothing was "
        "landed, which distorts the biomass if fish were. Enter the catch, or a catch of 0 for test fishing.",
    )
    FISHERY_UNSAMPLED = (
        "last_catch_unsampled",
        Severity.NOTE,
        "{region}: the ages table has no sample of the {fishery} catch of {year}, the last year",
    )
    NO_WEIGHTS = (
        "last_weights_missing",
        Severity.GRAVE,
        "{region}: {table:term} table, {years:ranges} ({place}): these data are not fitted, as the weights "
        "table ends in {last}. The forecast is therefore for {forecast}, a year that has passed. Add the "
        "weights of the later years.",
    )
    UNEVEN_ENDS = (
        "regions_end_apart",
        Severity.WARNING,
        "The weights table ends in different years ({ends:semicolons}), so the regions' advice is for "
        "different years. Add the missing years if there are any.",
    )


class GapPart(Part):
    """The phrase that gives the year in which some regions' data end, in a warning of a gap."""

    END = "regions_end", Severity.FINE, "{regions:commas:stock} in {year}"


GRAVER = {
    Gap.NO_AGES: Gap.AGES_ENDED,
    Gap.GILLNET_ONLY: Gap.LONG_GILLNET_ONLY,
    Gap.NO_CATCH: Gap.CATCH_ENDED,
}


def check_gaps(region: str, own: Mapping[str, pd.DataFrame], last: int) -> list[State]:
    """Report the index, ages or catch that stop before `last`. `own` holds the region's rows to that year."""
    catch, ages, index = own["catch"], own["ages"], own["index"]
    states = []
    for kind, table, rows in ((Gap.NO_SURVEY, "index", index), (Gap.NO_AGES, "ages", ages)):
        if len(rows) and (latest := int(rows["year"].max())) < last:
            states.append(_stopped(kind, region, table, latest, last))
    unselective = set(ages["year"][ages["fishery"] != "gillnet"])
    if last in set(ages["year"]) - unselective and _was_regular(unselective):
        states.append(_stopped(Gap.GILLNET_ONLY, region, "ages", int(max(unselective)), last))
    return [*states, *_catch_gaps(region, catch, ages, last), *_unsampled(region, catch, ages, last)]


def check_later_rows(own: Mapping[str, pd.DataFrame], last: int) -> list[State]:
    """Report each table that goes on after `last`, the year in which the region's weights stop."""
    later = {table: own[table][own[table]["year"] > last] for table in ("catch", "ages", "index")}
    return [
        about(Gap.NO_WEIGHTS, table, rows, last=last, forecast=last + 1)
        for table, rows in later.items()
        if len(rows)
    ]


def check_ends(last_years: Mapping[str, int]) -> list[State]:
    """Report regions whose data end in different years."""
    regions, years = sorted(last_years, key=region_order), sorted(set(last_years.values()), reverse=True)
    ends = [
        GapPart.END.state(year=end, regions=[r for r in regions if last_years[r] == end]) for end in years
    ]
    return [Gap.UNEVEN_ENDS.state(table="weights", ends=ends)] if len(years) > 1 else []


def _stopped(kind: Gap, region: str, table: str, latest: int, last: int, **details: object) -> State:
    """Make the warning for a series whose latest row is of `latest`. It is graver if the gap is long."""
    years = range(latest + 1, last + 1)
    kind = GRAVER.get(kind, kind) if len(years) >= LONG_GAP else kind
    return kind.state(region, table=table, year=last, row=None, years=years, latest=latest, **details)


def _was_regular(years: set[float]) -> bool:
    """Return whether a series had a row in each of the last few years that it ran."""
    return bool(years) and all(max(years) - back in years for back in range(RECENT_YEARS))


def _catch_gaps(region: str, catch: pd.DataFrame, ages: pd.DataFrame, last: int) -> Iterator[State]:
    """Report the fisheries whose rows stop early, and other recent catches that have a sample but no row."""
    # An empty table has a warning of its own, and one of zeros says that the stock was never fished.
    if not catch["catch_t"].any():
        return
    ends = _early_ends(catch, last)
    for latest in sorted(set(ends.values())):
        fisheries = [fishery for fishery, end in ends.items() if end == latest]
        yield _stopped(Gap.NO_CATCH, region, "catch", latest, last, fisheries=fisheries)
    typed = catch[catch["row"] != NO_ROW]
    unlisted: dict[tuple[int, ...], list[str]] = {}
    for fishery in FISHERIES:
        years = _years_of(ages, fishery) - _years_of(typed, fishery)
        years = {year for year in years if last - YEARS_REMEMBERED < year <= ends.get(fishery, last)}
        if years and fishery != TEST_FISHERY:
            unlisted.setdefault(tuple(sorted(map(int, years))), []).append(fishery)
    for when, fisheries in unlisted.items():
        year = when[0] if len(when) == 1 else None
        yield Gap.SAMPLE_WITHOUT_CATCH.state(
            region, table="catch", year=year, years=when, fisheries=fisheries
        )


def _early_ends(catch: pd.DataFrame, last: int) -> dict[str, int]:
    """Return the latest year of each fishery that stops early without saying that it closed.

    If the whole table stops, that is every fishery of its latest year. A single fishery may also just have
    ended, so it counts only if it was regular and of some size until lately.
    """
    table_end, ends = catch["year"].max(), {}
    for fishery in FISHERIES:
        own = catch[catch["fishery"] == fishery]
        if own.empty or (latest := int(own["year"].max())) == last:
            continue
        fished = _years_of(own[own["catch_t"] > 0], fishery)
        lately = catch[catch["year"].between(latest - RECENT_YEARS + 1, latest)]
        matters = (
            lately["catch_t"][lately["fishery"] == fishery].sum() > MINOR_SHARE * lately["catch_t"].sum()
        )
        was_open = latest in fished and _was_regular(fished) and last - latest <= YEARS_REMEMBERED
        if latest == table_end or (was_open and matters):
            ends[fishery] = latest
    return ends


def _unsampled(region: str, catch: pd.DataFrame, ages: pd.DataFrame, last: int) -> Iterator[State]:
    """Note each fishery that is usually sampled, and whose last catch was not although another's was."""
    for fishery in FISHERIES:
        caught, sampled = _years_of(catch[catch["catch_t"] > 0], fishery), _years_of(ages, fishery)
        usual = set(range(last - RECENT_YEARS, last)) <= sampled
        if usual and last in caught - sampled and last in set(ages["year"]):
            yield Gap.FISHERY_UNSAMPLED.state(region, table="ages", year=last, fishery=fishery)


def _years_of(rows: pd.DataFrame, fishery: str) -> set[float]:
    return set(rows["year"][rows["fishery"] == fishery])
