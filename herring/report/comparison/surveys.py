"""Check each new survey against the range that the old run's closed-loop test gave for it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.evaluation.tables import EVALUATION, EVALUATION_ENVELOPE
from herring.report import text
from herring.report.comparison.runs import StoredRun
from herring.report.page.blocks import Blocks, Cell, Header, PageTable, Paragraph, Point, Points
from herring.states import Kind, Severity, State


class Circumstance(Kind):
    """Where a new survey lies against the simulated range, or why that is not known."""

    INSIDE = (
        "survey_inside_range",
        Severity.FINE,
        "{region}'s survey of {year}, {index_t:t}, lies inside the range of {lower_t:t} to {upper_t:t} that "
        "was simulated for the rule {rule:quoted}.",
    )
    BELOW = (
        "survey_below_range",
        Severity.WARNING,
        "{region}'s survey of {year}, {index_t:t}, lies outside the range of {lower_t:t} to {upper_t:t} that "
        "was simulated for the rule {rule:quoted}. This is an exceptional circumstance: the stock may be "
        "smaller than the test allowed for, so the rule may not be safe. Check the survey, and test the rule "
        "again.",
    )
    ABOVE = (
        "survey_above_range",
        Severity.WARNING,
        "{region}'s survey of {year}, {index_t:t}, lies outside the range of {lower_t:t} to {upper_t:t} that "
        "was simulated for the rule {rule:quoted}. This is an exceptional circumstance: the stock may be "
        "larger than the test allowed for, or a wrong survey may be raising the harvest. Check the survey, "
        "and test the rule again.",
    )
    NOT_SIMULATED = (
        "survey_not_simulated",
        Severity.NOTE,
        "{region}'s {years:survey|surveys} of {years:ranges} cannot be checked, as the old run did not "
        "simulate {years:that year|those years} under the rule that set its advice.",
    )
    EARLIER_TEST = (
        "earlier_test",
        Severity.NOTE,
        "{region}'s range comes from a test of other data or settings than those of the old run's advice.",
    )


class Check(NamedTuple):
    """One new survey, beside the range that was simulated for it under the chosen rule."""

    region: str
    year: int
    rule: str
    index_t: float
    lower_t: float
    median_t: float
    upper_t: float

    @property
    def state(self) -> State:
        """The sentence on this survey, which is a warning if it lies outside its range."""
        if self.lower_t <= self.index_t <= self.upper_t:
            return Circumstance.INSIDE.state(**self._asdict())
        kind = Circumstance.BELOW if self.index_t < self.lower_t else Circumstance.ABOVE
        return kind.state(**self._asdict())


class Surveys:
    """The surveys that only the new run has, checked against the old run's simulated ranges."""

    def __init__(self, old: StoredRun, new: StoredRun) -> None:
        self.has_ranges = EVALUATION_ENVELOPE.name in old.tables
        self.checks: list[Check] = []
        self.notes: list[State] = []
        for region in old.fits.index.intersection(new.fits.index, sort=False) if self.has_ranges else ():
            surveys = new.surveys_t(region)
            surveys = surveys[surveys.index > old.surveys_t(region).index.max()]
            rule, ranges = old.rule_name(region), old.tables[EVALUATION_ENVELOPE.name]
            ranges = ranges[(ranges.region == region) & (ranges.rule == rule)]
            found = ranges[ranges.year.isin(surveys.index)]
            for row in found.to_dict("records"):
                band = row["index_lower_t"], row["index_median_t"], row["index_upper_t"]
                self.checks.append(Check(region, row["year"], row["rule"], surveys[row["year"]], *band))
            if missed := sorted(set(surveys.index) - set(found.year)):
                self.notes.append(Circumstance.NOT_SIMULATED.state(region, years=missed))
            if len(found) and not _tested_its_advice(old, region, ranges):
                self.notes.append(Circumstance.EARLIER_TEST.state(region))

    @property
    def warnings(self) -> list[State]:
        """The warning on each survey that lies outside its range."""
        return [each.state for each in self.checks if each.state.severity >= Severity.WARNING]

    @property
    def headline(self) -> str:
        """One sentence on all the new surveys."""
        if not self.has_ranges:
            return "The old run stored no simulated range of surveys, so none was checked."
        if not self.checks:
            return "There is no new survey for which the old run simulated a range."
        inside = len(self.checks) - len(self.warnings)
        return (
            f"Of {text.count_of(len(self.checks), 'new survey')}, {inside} {'lies' if inside == 1 else 'lie'}"
            " inside the 95% range that the old run simulated."
        )

    def lines(self) -> Iterator[str]:
        """Yield the console's lines under the headline. The warnings are printed with the others."""
        states = [*(each.state for each in self.checks), *self.notes]
        yield from (state.text for state in states if state.severity < Severity.WARNING)

    def blocks(self) -> Blocks:
        """Show the checks on the page."""
        yield Paragraph(self.headline)
        rows: list[dict[Header, str | Cell]] = [
            {
                "Stock": each.region,
                "Year": text.year(each.year),
                "Chosen rule": each.rule,
                "Survey (t)": text.tonnes(each.index_t),
                ("Simulated (t)", "Median"): text.tonnes(each.median_t),
                ("Simulated (t)", "95% range"): text.span(each.lower_t, each.upper_t),
                "Verdict": VERDICTS[Circumstance(each.state.kind)],
            }
            for each in self.checks
        ]
        note = (
            "A survey outside its range is an exceptional circumstance, though one in twenty will be by "
            "chance. The range assumes that the rule's quotas were caught."
        )
        yield PageTable.of_rows("New surveys against the old run's simulated range", rows, note)
        yield Points([Point("", each.text) for each in self.notes])


VERDICTS = {
    Circumstance.INSIDE: Cell("inside"),
    Circumstance.BELOW: Cell("below", "beyond"),
    Circumstance.ABOVE: Cell("above", "beyond"),
}


def _tested_its_advice(run: StoredRun, region: str, ranges: pd.DataFrame) -> bool:
    """Return whether a run's test began with that run's own advice, and so is not left from an older run."""
    advice, tested = run.advice.loc[region], run.tables.get(EVALUATION.name)
    if ranges.year.min() != advice.year:
        return False
    if tested is None:
        return True
    quotas_t = tested.first_quota_t[(tested.region == region) & (tested.rule == ranges.rule.iloc[0])]
    return bool(np.isclose(quotas_t, advice.harvest_t).all())
