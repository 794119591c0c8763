"""The spawn index as users get it: its tables, and a summary in words."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

import pandas as pd

from herring.spawn.audit import audit, audit_summary
from herring.spawn.index import compute_index
from herring.spawn.parameters import Options
from herring.spawn.sensitivity import sensitivity
from herring.spawn.survey import Survey


class SpawnIndex:
    """The spawn index of a survey. docs/spawn-index.md describes the columns of each table."""

    def __init__(self, survey: Survey, options: Options) -> None:
        self._survey, self._options = survey, options
        self._index = compute_index(survey, options)
        self.by_spawn: pd.DataFrame = self._index.by_spawn
        self.by_year: pd.DataFrame = self._index.by_year
        self.all_spawn: pd.DataFrame = self._index.all_spawn
        self.year_summary: pd.DataFrame = self._index.year_summary
        self.synthetic: bool = survey.synthetic

    @cached_property
    def audit(self) -> pd.DataFrame:
        """Each record that SpawnIndex.R drops, doubles or zeroes, with the tonnes at stake."""
        return audit(self._survey, self._index)

    @property
    def settings(self) -> dict[str, Any]:
        """Every choice and coefficient that was used."""
        factors = [factor._asdict() for factor in self._options.width_factors]
        return asdict(self._options) | {"width_factors": factors, "synthetic": self.synthetic}

    def intervals(self, replicates: int = 1000, confidence: float = 0.95, seed: int = 1) -> pd.DataFrame:
        """Bootstrap intervals for dive-surveyed spawns and their yearly totals."""
        from herring.spawn.bootstrap import intervals  # Its import of scipy would slow every other use.

        return intervals(self._index, replicates, confidence, seed)

    def sensitivity(self, change: float = 0.1) -> pd.DataFrame:
        """Yearly totals with each parameter lowered and raised by the proportion `change`."""
        return sensitivity(self._index, change)

    def workings(self) -> dict[str, pd.DataFrame]:
        """The intermediate tables, from observation to spawn."""
        return self._index.workings()

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _title(self) -> str:
        first, last = self._options.years
        kind = "Spawn index of a SYNTHETIC survey" if self.synthetic else "Spawn index"
        return f"{kind}, {first}-{last}, {self._options.method} method: {len(self.by_spawn):,} spawns"

    def summary(self) -> str:
        """The regions, the years left out, and the audit by fault."""
        lines = [self._title()]
        for region, years in self.by_year.dropna(subset="total_t").groupby("region", sort=False):
            last = years.iloc[-1]
            lines.append(f"  {region:<5} {len(years):>3} years; {last.year}: {last.total_t:>9,.0f} t")
        return "\n".join([*lines, *self._years_left_out(), *self._audit_lines()])

    def _years_left_out(self) -> list[str]:
        year, (first, last) = self._survey.spawns["year"], self._options.years
        sides = {
            f"before {first}, from {year.min():.0f}": year[year < first],
            f"after {last}, up to {year.max():.0f}": year[year > last],
        }
        return [
            f"Note: the years chosen leave out {len(years):,} spawn{'s' * (len(years) > 1)} {side}"
            for side, years in sides.items()
            if len(years)
        ]

    def _audit_lines(self) -> list[str]:
        if self.audit.empty:
            return ["Audit: no record is dropped, doubled or zeroed"]
        summary = audit_summary(self.audit)
        corrected = self._options.method == "corrected"
        headings = {
            True: "Mended" if corrected else "Kept as in SpawnIndex.R; the corrected method mends them",
            False: "The same by either method",
        }
        lines = [f"{'Audit':<32}rule  effect     records  spawns  tonnes at stake"]
        for mended, faults in summary.groupby("mended", sort=False):
            lines.append(f"  {headings[mended]}:")
            for each in faults.itertuples():
                tonnes = "unknown" if pd.isna(each.tonnes_at_stake) else f"{each.tonnes_at_stake:+,.1f}"
                counts = f"{each.records:>8,}{each.spawns:>8,}{tonnes:>17}"
                lines.append(f"    {each.fault:<28}{each.rule:>4}  {each.effect:<10}{counts}")
        return lines
