"""Handle the index table's optional `survey` column, which gives the first dive year."""

from collections.abc import Mapping

import pandas as pd

from herring.config.model import USUAL_DIVE_YEAR
from herring.config.regions import MAJOR_REGIONS
from herring.states import Kind, Severity
from herring.stock.layouts import Findings
from herring.text import fold

SURFACE, DIVE = "surface", "dive"
SPELLINGS = {
    **dict.fromkeys((SURFACE, "surfacesurvey", "surf", "desurface", "ensurface"), SURFACE),
    **dict.fromkeys((DIVE, "divesurvey", "diver", "diving", "scuba", "plongee", "enplongee"), DIVE),
}


class SurveyWarning(Kind):
    """The warnings of a survey column that cannot be taken at its word."""

    UNUSED = (
        "survey_column_unused",
        Severity.WARNING,
        "The index table's survey column is not used, as it never says surface or dive. Dive surveys are "
        "therefore taken to begin in the usual year, which sets the scale of the biomass. Write surface or "
        "dive in that column, or remove it.",
    )
    UNSTATED = (
        "survey_unstated",
        Severity.WARNING,
        "{region}: the index table's survey column says neither surface nor dive in {years:ranges}, so it is "
        "taken as surface. The first dive year sets the scale of the biomass, so fill in those rows.",
    )
    ONE_KIND = (
        "survey_all_alike",
        Severity.WARNING,
        "{region}: the index table's survey column makes every survey a {method:term} survey, though DFO "
        "changed from surface to dive surveys in {usual}. That changes the share of the spawn that the "
        "surveys are taken to see, and so the biomass. Check that the column was not filled down.",
    )
    LATE_SURFACE = (
        "survey_surface_after_dive",
        Severity.WARNING,
        "{region}: the index table marks {years:ranges} as surface, but every survey from the first dive "
        "year, {first}, is taken as a dive survey. Surface surveys see less spawn, so the biomass may be too "
        "low. Check the survey column.",
    )


def with_surveys(index: pd.DataFrame, first_dive_years: Mapping[str, int]) -> pd.DataFrame:
    """Return the index with its `survey` column, which is blank for a region whose data do not say."""
    first = index["region"].map(dict(first_dive_years)).astype(float)
    return index.assign(
        survey=(index["year"] >= first).map({True: DIVE, False: SURFACE}).where(first.notna())
    )


def stated_dive_years(frames: Mapping[str, pd.DataFrame], findings: Findings) -> dict[str, int]:
    """Return the first dive year of each region that has entries in the survey column.

    A region with no dive survey gets the year after its forecast.
    """
    index, last_years = frames["index"], frames["weights"].groupby("region")["year"].max()
    if "survey" not in index or index["survey"].isna().all():
        return {}
    index = index.assign(survey=index["survey"].dropna().map(lambda text: SPELLINGS.get(fold(text))))
    if index["survey"].isna().all():
        findings.states.append(SurveyWarning.UNUSED.state(table="index"))
    found = {}
    for region, own in index.dropna(subset="year").groupby("region", sort=False):
        year, surface, dive = own["year"], own["survey"] == SURFACE, own["survey"] == DIVE
        if not (surface | dive).any():
            continue
        first = int(year[dive].min() if dive.any() else max(year.max(), last_years.get(region, 0)) + 2)
        found[str(region)] = first
        both_eras = region in MAJOR_REGIONS and year.min() < USUAL_DIVE_YEAR <= year.max()
        if both_eras and not year.min() < first <= year.max():
            details = {"method": DIVE if dive.any() else SURFACE, "usual": USUAL_DIVE_YEAR}
            findings.states.append(
                SurveyWarning.ONE_KIND.state(str(region), table="index", year=None, row=None, **details)
            )
        # Only a row between the two eras could be of either.
        unsettled = ~surface & (year < first) & ~(year < year[surface & (year < first)].max())
        findings.note_years(own[unsettled], SurveyWarning.UNSTATED, "index")
        findings.note_years(own[surface & (year > first)], SurveyWarning.LATE_SURFACE, "index", first=first)
    return found
