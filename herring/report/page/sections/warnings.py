"""The run's warnings and notes, as lists for the report."""

from collections.abc import Iterable

import pandas as pd

from herring.config.plan import called
from herring.report import text
from herring.report.page.blocks import Point
from herring.report.results import RunResults
from herring.states import Severity, Subject
from herring.text import with_stop

LEADS = {
    Subject.DATA: "Data",
    Subject.SETTINGS: "Settings",
    Subject.FIT: "{name} fit",
    Subject.ADVICE: "Advice",
    Subject.RETROSPECTIVE: "Retrospective bias",
    Subject.DIAGNOSTICS: "Diagnostics",
    Subject.POSTERIOR: "Posterior",
}
SECTIONS = {
    Subject.RETROSPECTIVE: "weights",
    Subject.DIAGNOSTICS: "diagnostics",
    Subject.POSTERIOR: "diagnostics",
}
"""The section that has the detail on each of these subjects."""
HALF_LINE = 60
"""The characters that are lost, on average, at the end of a warning's last line."""


def warnings(results: RunResults) -> list[Point]:
    """List every warning of the run, the gravest first."""
    return as_points(results["warnings"], {}, results.config.advice.scenario)


def length(points: Iterable[Point]) -> int:
    """Count the characters of space that these items of a list take on the page."""
    return sum(len(point.lead) + len(point.text) + HALF_LINE for point in points)


def by_page(results: RunResults, room: int) -> tuple[list[Point], list[Point]]:
    """Split the warnings into those for the first page, which has `room` characters, and the rest.

    The first page shows one warning of each kind and names the other stocks that have it, so that like
    warnings cannot push the others off. A grave kind is shown there even if the page then runs over.
    """
    rows, anchors = results["warnings"], {region.code: region.anchor for region in results.regions}
    first_page: list[Point] = []
    shown = []
    for _, alike in rows.groupby("code", sort=False):
        (point,) = as_points(alike.head(1), anchors, results.config.advice.scenario)
        point = point._replace(text=point.text + _and_others(alike))
        room -= length([point])
        if first_page and room < 0 and alike.severity.max() < Severity.GRAVE:
            break
        first_page.append(point)
        shown.append(alike.index[0])
    return first_page, as_points(rows.drop(shown), anchors, results.config.advice.scenario)


def _and_others(alike: pd.DataFrame) -> str:
    if len(alike) == 1:
        return ""
    regions = alike.region.iloc[1:].dropna().unique()
    where = f", for {text.listed(regions)}" if len(regions) else ""
    return f" There {'is one' if len(alike) == 2 else f'are {len(alike) - 1}'} more like this{where}."


def as_points(table: pd.DataFrame, anchors: dict[str, str], scenario: str) -> list[Point]:
    """Make an item of a list for each row of a `warnings` table. `anchors` holds each region's section."""
    points = []
    for _, row in table.iterrows():
        lead = "Standing caveat" if row.standing else LEADS[row.subject].format(name=called(scenario))
        grave = " (grave)" if row.severity == Severity.GRAVE else ""
        of_region = anchors.get(row.region, "") if row.subject in (Subject.FIT, Subject.ADVICE) else ""
        points.append(
            Point(text.sentence(lead + grave), _sentence(row), SECTIONS.get(row.subject, of_region))
        )
    return points


def notes(results: RunResults) -> list[Point]:
    """List the routine remarks on the data, which are no warnings."""
    rows = results["notes"]
    return [Point("", _sentence(row)) for _, row in rows[rows.severity < Severity.WARNING].iterrows()]


def _sentence(row: pd.Series) -> str:
    """Return a row's text as a sentence. A region's name keeps its case, even at the start."""
    return text.sentence(row.text) if pd.isna(row.region) else with_stop(row.text)
