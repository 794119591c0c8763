"""A stored run, known only by its result tables and their provenance. Any release may have written it."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from herring.advice.tables import ADVICE, TRAWL_SURVEY
from herring.config.plan import BASE
from herring.config.sections import Settings
from herring.diagnostics.tables import WARNINGS
from herring.errors import InputError, Problem
from herring.files.parquet import Provenance, hash_file, read_table
from herring.models.tables import FITS, SERIES
from herring.report import text
from herring.report.results import selected_advice, users_files
from herring.states import Severity, Subject
from herring.stock.tables import INPUTS, NOTES, stored_warnings

NEEDED = (ADVICE, FITS, SERIES, NOTES, *INPUTS)
OPTIONAL = (TRAWL_SURVEY, WARNINGS)
FOLDERS = ("inputs", "tables", "spawn")


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    tables: dict[str, pd.DataFrame]
    provenance: dict[str, Provenance]
    """Of every table, with those that lead to the advice first."""

    @classmethod
    def open(cls, folder: Path) -> Self:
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
        """The config's sections. Each table records only those that it depends on."""
        recorded = [each.settings for each in self.provenance.values()]
        found = {
            each.name: [own[each.name] for own in recorded if each.name in own] for each in fields(Settings)
        }
        return {name: values[0] for name, values in found.items() if values}

    @property
    def scenario(self) -> str:
        """The one that sets the advice."""
        return self.settings.get("advice", {}).get("scenario") or BASE

    def advising(self, name: str) -> pd.DataFrame:
        """The rows of `fits` or `series` that belong to the fits from which the advice was drawn."""
        rows = self.tables[name]
        rows = rows[(rows.scenario == self.scenario) & (rows.peel == 0)]
        # Only the base model has a grid of weights.
        for weight in ("spawn_weight", "catch_weight"):
            if rows[weight].nunique() > 1:
                rows = rows[rows[weight] == self.settings["model"][weight]]
        return rows

    @cached_property
    def fits(self) -> pd.DataFrame:
        return self.advising(FITS.name).set_index("region")

    def series(self, region: str) -> pd.DataFrame:
        """By year; no rows if the region was not fitted, or its fit did not converge."""
        rows = self.advising(SERIES.name)
        return rows[rows.region == region].dropna(subset="spawning_biomass_t").set_index("year")

    @cached_property
    def advice(self) -> pd.DataFrame:
        return selected_advice(self.tables[ADVICE.name]).set_index("region")

    @property
    def seasons(self) -> str:
        return text.listed(sorted(self.advice.year.dropna().astype(int).unique()))

    @property
    def synthetic(self) -> bool:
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
