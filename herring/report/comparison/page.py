"""Present the comparison of two runs as a page, and as a few lines for the console."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import pandas as pd

from herring.diagnostics.new_data.tables import NEW_DATA
from herring.diagnostics.tables import WARNINGS
from herring.report import text
from herring.report.comparison import advice, changes, new_data
from herring.report.comparison.changes import KEYS, NEW, REMOVED, REVISED
from herring.report.comparison.runs import StoredRun
from herring.report.comparison.surveys import Surveys
from herring.report.figures.canvas import house_style
from herring.report.figures.comparison import biomass
from herring.report.page.assembly import render
from herring.report.page.blocks import (
    Blocks,
    Cell,
    Figure,
    Header,
    Heading,
    PageTable,
    Paragraph,
    Point,
    Points,
    Section,
)
from herring.report.page.sections.new_data import blocks_of
from herring.report.page.sections.warnings import as_points
from herring.text import year_ranges

CELLS_FILE = "data_changes.csv"
LINES_PRINTED, ROWS_OPEN, ROWS_SHOWN = 5, 20, 500


class Comparison:
    """What changed between an old run and a new one."""

    def __init__(self, old: StoredRun, new: StoredRun) -> None:
        self.old, self.new = old, new
        self.cells = changes.data_changes(old, new)
        self.revised = self.cells[self.cells.change == REVISED]
        self.settings = changes.setting_changes(old, new)
        self.surveys = Surveys(old, new)
        self.new_data = new.tables.get(NEW_DATA.name)

    def _unfinished(self) -> list[Point]:
        return [
            Point(
                f"The {name} run is unfinished.",
                f"Its {text.listed(run.outdated)} came from other data than {run.folder} now holds.",
            )
            for name, run in (("old", self.old), ("new", self.new))
            if run.outdated
        ]

    def summary(self) -> str:
        """Return the lines that the command prints."""
        revisions = [
            f"{row.table}, {_place(row)}, {row.column}: {' to '.join(_values(row.old, row.new))}"
            for row in self.revised.head(LINES_PRINTED).itertuples()
        ]
        settings = [f"{each.key}: {each.old} to {each.new}" for each in self.settings]
        lines = [
            f"Old: {self.old.folder}\nNew: {self.new.folder}\n",
            f"Data: {self._data_headline()}",
            *_indented(revisions, len(self.revised)),
            *(f"  {line}" for kind in (NEW, REMOVED) for line in self._rows_in_brief(kind)),
            f"Settings: {self._settings_headline()}",
            *_indented(settings[: 2 * LINES_PRINTED], len(settings)),
            f"Code: {changes.code_change(self.old, self.new)}",
            f"Advice: {advice.headline(self.old, self.new)}",
            *(f"  {point.lead} {point.text}" for point in advice.movements(self.old, self.new)),
            *new_data.lines(self.new_data),
            f"Surveys: {self.surveys.headline}",
            *(f"  {line}" for line in self.surveys.lines()),
            *(state.line for state in self.surveys.warnings),
            *(f"Warning: {point.lead} {point.text}" for point in self._unfinished()),
            *(
                f"{'Caveat' if row.standing else 'Warning'}: {row.text}"
                for row in self.new.warnings.itertuples()
            ),
        ]
        return "\n".join(lines)

    @cached_property
    def figures(self) -> list[Figure]:
        """A figure of the two runs' biomass for each region that either has fitted."""
        regions = advice.regions_of(self.old.fits, self.new.fits)
        with house_style():
            return [figure for each in regions if (figure := biomass(self.old, self.new, each))]

    def html(self) -> str:
        """Return the page."""
        old, new = self.old, self.new
        sections = [
            Section.of("advice", "Advice", self._advice()),
            Section.of("surveys", "Exceptional circumstances", self.surveys.blocks()),
            Section.of("new-data", "What each new datum did", blocks_of(self.new_data)),
            Section.of("data", "Data", self._data()),
            Section.of("settings", "Settings and code", self._settings()),
            Section.of("biomass", "Biomass", [advice.fits_table(old, new), *self.figures]),
        ]
        facts = [f"Old: {old.folder}", f"New: {new.folder}"]
        return render(
            "What changed between two assessments", facts, [each for each in sections if each.blocks]
        )

    def _advice(self) -> Blocks:
        exceptional = [Point("", state.text, "surveys") for state in self.surveys.warnings]
        yield Points([*self._unfinished(), *exceptional], warning=True)
        yield Paragraph(advice.headline(self.old, self.new))
        yield Points(list(advice.movements(self.old, self.new)))
        yield Paragraph(f"{self._data_headline()} {self._settings_headline()}")
        yield advice.advice_table(self.old, self.new)
        yield Heading("Warnings of the new run")
        # The details are in the review report, and not on this page.
        points = [point._replace(see="") for point in as_points(self.new.warnings, {}, self.new.scenario)]
        yield Points(points, warning=True) if points else Paragraph("There are none.")
        if WARNINGS.name not in self.new.tables:
            yield Paragraph("This run has no table of warnings, so see its review report for any others.")

    def _rows(self, kind: str) -> pd.DataFrame:
        return self.cells[self.cells.change == kind].drop_duplicates(["table", *KEYS])

    def _data_headline(self) -> str:
        if self.cells.empty:
            return "The data are the same."
        return (
            f"The data have {text.count_of(len(self.revised), 'revised value')}, "
            f"{text.count_of(len(self._rows(NEW)), 'new row')} and "
            f"{text.count_of(len(self._rows(REMOVED)), 'removed row')}."
        )

    def _settings_headline(self) -> str:
        return (
            f"{text.count_of(len(self.settings), 'setting')} changed."
            if self.settings
            else "No setting changed."
        )

    def _rows_in_brief(self, kind: str) -> Iterator[str]:
        for table, rows in self._rows(kind).groupby("table", sort=False):
            spans = rows.groupby("region", sort=False).year.agg(year_ranges)
            alike = (
                f"{', '.join(own.index)} {years}".strip() for years, own in spans.groupby(spans, sort=False)
            )
            yield f"{kind} in {table}: {'; '.join(alike)}"

    def _data(self) -> Blocks:
        yield Paragraph(
            self._data_headline() + (f" {CELLS_FILE} lists every cell." if len(self.cells) else "")
        )
        yield Heading("Revised")
        note = (
            "A halving ranks with a doubling, and fish aged rank by the change as a share of the sample. "
            "Cells that were filled in or emptied come last."
        )
        yield _revisions("Revised values, the largest first", self.revised[:ROWS_OPEN], note)
        yield _revisions("Smaller revisions", self.revised[ROWS_OPEN:], "", folded=True)
        for kind, run in ((NEW, self.new), (REMOVED, self.old)):
            yield Heading(kind.capitalize())
            yield Points([Point("", text.sentence(line)) for line in self._rows_in_brief(kind)])
            for name, rows in self._rows(kind).groupby("table", sort=False):
                table = run.tables[str(name)]
                keys = [key for key in KEYS if key in table]
                yield _whole_rows(f"{kind.capitalize()} rows of the {name} table", rows[keys].merge(table))

    def _settings(self) -> Blocks:
        yield Paragraph(f"{self._settings_headline()} {changes.code_change(self.old, self.new)}")
        table = PageTable.of_rows(
            "Changed settings",
            [{"Setting": Cell(key, "hash"), "Old": was, "New": now} for key, was, now in self.settings],
            "A setting that one version of herring lacks is shown as not set.",
        )
        table.numeric = [False] * len(table.titles)  # Lists of numbers must be free to wrap.
        yield table
        files = changes.file_changes(self.old, self.new)
        columns: dict[Header, Any] = {
            "File": [Cell(path, "hash") for path in files],
            "Contents": files.values(),
        }
        yield PageTable("Input files that differ", columns, folded=len(files) > LINES_PRINTED)


def _indented(lines: list[str], count: int) -> list[str]:
    more = [f"and {count - len(lines):,} more"] if count > len(lines) else []
    return [f"  {line}" for line in lines + more]


def _place(row: Any) -> str:
    return " ".join(str(part) for part in (row.region, row.year, row.fishery) if part)


def _value(value: Any, digits: int = 5) -> str:
    if isinstance(value, str) or pd.isna(value):
        return "blank" if pd.isna(value) else value
    shown = text.significant(value, digits)
    return shown.rstrip("0").removesuffix(".") if "." in shown else shown


def _values(was: Any, now: Any) -> tuple[str, str]:
    """Format two values with as many digits as it takes to tell them apart."""
    pairs = [(_value(was, digits), _value(now, digits)) for digits in range(5, 12)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])


def _cut(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    more = len(rows) - ROWS_SHOWN
    return rows[:ROWS_SHOWN], f"{more:,} more are in {CELLS_FILE}." if more > 0 else ""


def _revisions(caption: str, cells: pd.DataFrame, note: str, *, folded: bool = False) -> PageTable:
    def change(row: Any) -> str:
        return text.MISSING if isinstance(row.old, str) else advice.change(row.old, row.new)

    cells, more = _cut(cells)
    rows = list(cells.itertuples())
    values = [_values(row.old, row.new) for row in rows]
    columns: dict[Header, Any] = {
        "Table": cells.table,
        "Row": map(_place, rows),
        "Column": cells.column,
        "Old": [was for was, _ in values],
        "New": [now for _, now in values],
        "Change": map(change, rows),
    }
    return PageTable(caption, columns, note + more, folded=folded)


def _whole_rows(caption: str, rows: pd.DataFrame) -> PageTable:
    rows, more = _cut(rows.dropna(axis=1, how="all"))
    columns: dict[Header, Any] = {
        name: [
            text.MISSING if pd.isna(each) else str(each) if name in KEYS else _value(each, 4)
            for each in rows[name]
        ]
        for name in rows
    }
    return PageTable(caption, columns, more, folded=len(rows) > ROWS_OPEN)
