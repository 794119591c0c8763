"""Give notebooks, the command and the workflow the spawn index as tables, with a summary in words."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from herring.config.sections import Intervals, Spawn
from herring.spawn.audit.ledger import audit, audit_lines
from herring.spawn.audit.states import states_of_audit
from herring.spawn.audit.widths import states_of_widths, widths_read
from herring.spawn.choices import choose_options
from herring.spawn.index.calculation import compute_index
from herring.spawn.intervals.sensitivity import sensitivity
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey
from herring.spawn.survey.reading import read_survey
from herring.spawn.tables import BY_AREA, plain_frame
from herring.states import State, gravest_first, issue, warnings_among
from herring.stock.areas import index_by_area
from herring.text import count_of


class _Unchosen(str):
    """Marks the default of `method`, so that it can be told from a user's own choice of "script"."""


BY_LAYOUT = _Unchosen("script")


class SpawnIndex:
    """Holds the spawn index of one survey. herring/spawn/tables.py describes the columns of each table."""

    def __init__(self, survey: Survey, options: Options) -> None:
        self._survey, self._options = survey, options
        self._index = compute_index(survey, options)
        self.by_spawn: pd.DataFrame = self._index.by_spawn
        self.by_year: pd.DataFrame = self._index.by_year
        self.all_spawn: pd.DataFrame = self._index.all_spawn
        self.year_summary: pd.DataFrame = self._index.year_summary
        self.synthetic: bool = survey.synthetic

    @cached_property
    def by_area(self) -> pd.DataFrame:
        """The index by statistical area and by section, with each one's share of its region's year."""
        spawns = self.by_spawn.assign(total_t=self.by_spawn["total_t"] * self._index.copies)
        return plain_frame(BY_AREA, index_by_area(spawns), nullable=("stat_area", "section"))

    @cached_property
    def audit(self) -> pd.DataFrame:
        """A table of the records that the method drops, doubles or zeroes, with the tonnes at stake."""
        return audit(self._survey, self._index)

    @cached_property
    def states(self) -> tuple[State, ...]:
        """All the warnings about the survey and the notes on how it was read, with the gravest first."""
        of_audit = states_of_audit(self.audit, self.by_year)
        return tuple(gravest_first([*states_of_widths(self._index), *of_audit, *self._survey.states]))

    @property
    def warnings(self) -> tuple[State, ...]:
        """The warnings about the survey, without the routine notes."""
        return warnings_among(self.states)

    @property
    def settings(self) -> dict[str, Any]:
        """A dictionary of every choice and coefficient that the index was computed with."""
        factors = [factor._asdict() for factor in self._options.width_factors]
        return asdict(self._options) | {
            "width_factors": factors,
            "layout": self._survey.layout.title,
            "synthetic": self.synthetic,
        }

    def intervals(
        self,
        replicates: int = Intervals.replicates,
        confidence: float = Intervals.confidence,
        seed: int = Intervals.seed,
    ) -> pd.DataFrame:
        """Return bootstrap intervals for dive-surveyed spawns and for their yearly totals."""
        # The bootstrap imports scipy, which would slow the start of every other use.
        from herring.spawn.intervals.bootstrap import intervals

        return intervals(self._index, replicates, confidence, seed)

    def sensitivity(self, change: float = 0.1) -> pd.DataFrame:
        """Return yearly totals with each parameter lowered and raised by the proportion `change`."""
        return sensitivity(self._index, change)

    def workings(self) -> dict[str, pd.DataFrame]:
        """Return the intermediate tables by name, from single observations up to whole spawns."""
        return self._index.workings()

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _title(self) -> str:
        first, last = self._options.years
        kind = "Spawn index of a SYNTHETIC survey" if self.synthetic else "Spawn index"
        return f"{kind}, {first}-{last}, {self._options.method} method: {len(self.by_spawn):,} spawns"

    def summary(self) -> str:
        """Return the text that the command prints: each region's last index, the audit, and the warnings."""
        lines = [self._title()]
        for region, years in self.by_year.dropna(subset="total_t").groupby("region", sort=False):
            last = years.iloc[-1]
            lines.append(f"  {region:<5} {len(years):>3} years; {last.year}: {last.total_t:>9,.0f} t")
        lines += self._years_left_out() + audit_lines(self.audit, self._options.method)
        states = gravest_first([*self.states, widths_read(self._index)])
        return "\n".join(lines + [state.line for state in states])

    def _years_left_out(self) -> list[str]:
        year, (first, last) = self._survey.spawns["year"], self._options.years
        sides = {
            f"before {first}, from {year.min():.0f}": year[year < first],
            f"after {last}, up to {year.max():.0f}": year[year > last],
        }
        return [
            f"Note: the years chosen leave out {count_of(len(years), 'spawn')} {side}"
            for side, years in sides.items()
            if len(years)
        ]


def index_of(survey: str | Path | Survey, settings: Spawn) -> SpawnIndex:
    """Compute a survey's index with the settings of a config's `spawn` section."""
    records = survey if isinstance(survey, Survey) else read_survey(survey)
    return SpawnIndex(records, choose_options(records, settings))


def spawn_index(
    survey: str | Path | Survey,
    years: Sequence[int] | None = None,
    method: str | None = BY_LAYOUT,
    **options: Any,
) -> SpawnIndex:
    """Compute the spawn index of a survey database: a folder of tables, a workbook or an Access file.

    The result has the data frames `by_spawn`, `by_year`, `by_area` and `audit`. `years` is (first, last); by
    default it is every year in the database. `method` is "script" for the numbers of DFO's SpawnIndex.R of
    2018, "package" for those of its present R package, or "corrected". If it is not given, a survey in the
    package's layout gets "package", and any other gets "script".

    The `options` are regions, region_codes, width_factors, understory_equation,
    all_quadrat_sizes, macrocystis_by_transect and parameters, as in docs/spawn-index.md.

    Raises InputError, listing every problem, for a survey or a choice that cannot be used.
    """
    options |= {"years": years, "method": None if method is BY_LAYOUT else method}
    index = index_of(survey, Spawn(intervals=None, sensitivity=None, **options))
    issue(index.states)
    return index
