"""Read a stored run from its result tables and their provenance. Any release may have written it."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from herring.advice.tables import ADVICE, TRAWL_SURVEY
from herring.config.plan import BASE
from herring.config.rules import CUTOFF
from herring.config.sections import Settings
from herring.diagnostics.new_data.tables import NEW_DATA
from herring.diagnostics.tables import WARNINGS
from herring.errors import InputError, Problem
from herring.evaluation.tables import EVALUATION, EVALUATION_ENVELOPE
from herring.files.parquet import Provenance, hash_file, read_table
from herring.models.tables import FITS, SERIES
from herring.report import text
from herring.report.results import selected_advice, users_files
from herring.states import Severity, Subject
from herring.stock.tables import INDEX, INPUTS, NOTES, stored_warnings

NEEDED = (ADVICE, FITS, SERIES, NOTES, *INPUTS)
OPTIONAL = (TRAWL_SURVEY, WARNINGS, NEW_DATA, EVALUATION, EVALUATION_ENVELOPE)
FOLDERS = ("inputs", "tables", "spawn")


@dataclass(frozen=True)
class StoredRun:
    """The tables of one results folder that a comparison needs."""

    folder: Path
    tables: dict[str, pd.DataFrame]
    provenance: dict[str, Provenance]
    """The provenance of every table, with those that lead to the advice first."""

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Read a results folder, or say why it is not that of a finished run."""
        if not folder.is_dir():
            cause = "is not a results folder" if folder.exists() else "no such folder"
            raise InputError(Problem(cause, str(folder)))
        paths = {table: folder / table.folder / f"{table.name}.parquet" for table in (*NEEDED, *OPTIONAL)}
        if missing := [table.name for table in NEEDED if not paths[table].is_file()]:
            cause = (
                f"is not the results folder of a finished run, as it lacks the tables {', '.join(missing)}"
            )
            if (folder / "results").is_dir():
                cause += f"; did you mean {folder / 'results'}?"
            raise InputError(Problem(cause, str(folder)))
        read = {table.name: read_table(path) for table, path in paths.items() if path.is_file()}
        others = (path for each in FOLDERS for path in sorted((folder / each).glob("*.parquet")))
        provenance = {name: each for name, (_, each) in read.items()}
        provenance |= {path.stem: read_table(path)[1] for path in others if path.stem not in read}
        return cls(folder, {name: table.to_pandas() for name, (table, _) in read.items()}, provenance)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The run's config by section, gathered from its tables. Each records only those that it needs."""
        recorded = [each.settings for each in self.provenance.values()]
        found = {
            each.name: [own[each.name] for own in recorded if each.name in own] for each in fields(Settings)
        }
        return {name: values[0] for name, values in found.items() if values}

    @property
    def scenario(self) -> str:
        """The scenario that sets the advice."""
        return self.settings.get("advice", {}).get("scenario") or BASE

    def advising(self, name: str) -> pd.DataFrame:
        """Return the rows of `fits` or `series` that belong to the fits from which the advice was drawn."""
        rows = self.tables[name]
        rows = rows[(rows.scenario == self.scenario) & (rows.peel == 0)]
        # Only the base model has a grid of weights.
        for weight in ("spawn_weight", "catch_weight"):
            if rows[weight].nunique() > 1:
                rows = rows[rows[weight] == self.settings["model"][weight]]
        return rows

    @cached_property
    def fits(self) -> pd.DataFrame:
        """The fits that set the advice, by region."""
        return self.advising(FITS.name).set_index("region")

    def series(self, region: str) -> pd.DataFrame:
        """Return a region's advising fit by year. It has no rows if there is no such fit that converged."""
        rows = self.advising(SERIES.name)
        return rows[rows.region == region].dropna(subset="spawning_biomass_t").set_index("year")

    def surveys_t(self, region: str) -> pd.Series:
        """Return a region's spawn index by year, as the advising fit had it if that fit converged."""
        index = self.tables[INDEX.name]
        rows = self.series(region)
        return (rows if len(rows) else index[index.region == region].set_index("year")).spawn_index_t.dropna()

    @cached_property
    def advice(self) -> pd.DataFrame:
        """Each stock's advice, by region. The first two releases did not name their only rule."""
        rows = self.tables[ADVICE.name]
        if "harvest_rule" not in rows:
            rules = pd.Series(CUTOFF, rows.index).where(rows.cutoff_t.notna())
            rows = rows.assign(harvest_rule=rules, unfished_biomass_t=math.nan, limit_t=math.nan)
        return selected_advice(rows).set_index("region")

    def rule_name(self, region: str) -> str | None:
        """Return the name of the harvest rule that was chosen for a stock, or None if none was."""
        name = self.advice.harvest_rule.get(region)
        return None if pd.isna(name) else name

    @property
    def seasons(self) -> str:
        """The seasons that the run advises on, in words."""
        return text.listed(sorted(self.advice.year.dropna().astype(int).unique()))

    @property
    def synthetic(self) -> bool:
        """Whether the run's spawn index comes from a synthetic survey."""
        return any(each.settings.get("synthetic") for each in self.provenance.values())

    @property
    def files(self) -> dict[str, str]:
        """The hash of each of the user's files that the run read."""
        return dict(users_files(self.provenance.values()))

    @cached_property
    def outdated(self) -> list[str]:
        """The tables made from other data than the folder now holds, as when a run failed midway."""

        def differs(path: str, digest: str) -> bool:
            held = self.folder / "inputs" / path.rpartition("/inputs/")[2]
            return "/inputs/" in path and held.is_file() and hash_file(held) != digest

        names = (ADVICE.name, FITS.name)
        return [
            name for name in names if any(differs(*each) for each in self.provenance[name].inputs.items())
        ]

    @cached_property
    def warnings(self) -> pd.DataFrame:
        """The `warnings` table. Release 0.1.0 wrote none, so there it is what the other tables show."""
        if WARNINGS.name in self.tables:
            return self.tables[WARNINGS.name]
        fits = self.fits[self.fits.converged]
        doubtful = fits[(fits.at_limit.fillna("") != "") | ~fits.positive_definite.fillna(True).astype(bool)]
        kinds = {
            (Subject.ADVICE, Severity.GRAVE, "{} has no advice, as {}"): self.advice.no_advice.dropna(),
            (Subject.FIT, Severity.WARNING, "{}'s fit {}"): doubtful.status,
        }
        rows = [
            {"text": wording.format(region, words), "region": region, "subject": subject.value}
            | {"code": "released", "severity": severity.value, "standing": False}
            for (subject, severity, wording), found in kinds.items()
            for region, words in found.items()
        ]
        notes = stored_warnings(self.tables[NOTES.name]).drop(columns="kind")
        return pd.concat([WARNINGS.frame(rows), notes], ignore_index=True)
