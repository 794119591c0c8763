"""What a reader must know before relying on the advice, as the `warnings` table has it."""

from itertools import accumulate, groupby

import pandas as pd

from herring.config.plan import called
from herring.diagnostics.verdicts.tables import Risk
from herring.report import text
from herring.report.page.blocks import Point
from herring.report.results import RunResults
from herring.states import Severity, Subject

LEADS = {
    Subject.DATA: "Data",
    Subject.SETTINGS: "Settings",
    Subject.FIT: "{name} fit",
    Subject.ADVICE: "Advice",
    Subject.RETROSPECTIVE: "Large retrospective bias, for which the advice is not adjusted",
    Subject.DIAGNOSTICS: "Fits",
    Subject.POSTERIOR: "Posterior",
}
SECTIONS = {
    Subject.RETROSPECTIVE: "weights",
    Subject.DIAGNOSTICS: "diagnostics",
    Subject.POSTERIOR: "diagnostics",
}
"""Where these subjects have their detail. Each shows the regions' warnings of one kind as one point."""
FIRST_PAGE_CHARACTERS = 1200
"""What is left of a printed page under the advice for seven stocks."""


def warnings(results: RunResults) -> list[Point]:
    return as_points(results["warnings"], {}, results.config.advice.scenario)


def by_page(results: RunResults) -> tuple[list[Point], list[Point]]:
    """Those that fit on the first page, and the rest. A `Risk` is left to that page's opening sentences."""
    rows, anchors = results["warnings"], {region.code: region.anchor for region in results.regions}
    points = as_points(rows[~rows.code.isin(list(Risk))], anchors, results.config.advice.scenario)
    half_line = 60
    lengths = accumulate(len(point.lead) + len(point.text) + half_line for point in points)
    fitting = max(1, sum(length <= FIRST_PAGE_CHARACTERS for length in lengths))
    return points[:fitting], points[fitting:]


def as_points(table: pd.DataFrame, anchors: dict[str, str], scenario: str) -> list[Point]:
    points = []
    rows = (row for _, row in table.iterrows())
    for _, run in groupby(rows, lambda row: row.code if row.subject in SECTIONS else row.name):
        first, *_ = alike = list(run)
        lead = "Standing caveat" if first.standing else LEADS[first.subject].format(name=called(scenario))
        grave = " (grave)" if first.severity == Severity.GRAVE else ""
        of_region = anchors.get(first.region, "") if first.subject in (Subject.FIT, Subject.ADVICE) else ""
        see = SECTIONS.get(first.subject, of_region)
        points.append(Point(text.sentence(lead + grave), " ".join(map(_sentence, alike)), see))
    return points


def notes(results: RunResults) -> list[Point]:
    rows = results["notes"]
    return [Point("", _sentence(row)) for _, row in rows[rows.severity < Severity.WARNING].iterrows()]


def _sentence(row: pd.Series) -> str:
    """A region's name keeps its case, even at the start of a sentence."""
    return text.sentence(row.text) if pd.isna(row.region) else f"{row.text.removesuffix('.')}."
