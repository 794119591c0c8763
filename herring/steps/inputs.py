"""Check the data, and write each region's share in the form that a fit job reads."""

from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from herring.config.checks import stray_regions
from herring.config.plan import Config
from herring.files.frames import write_frame
from herring.files.parquet import read_table
from herring.published.reader import read_published
from herring.steps.job import Job
from herring.steps.sources import INPUT_TABLES, survey_of
from herring.stock.reading import Tables, read_assessment, region_data
from herring.stock.region_file import write_region

Index: TypeAlias = str | pd.DataFrame | Literal[False] | None


def run(job: Job) -> None:
    config = job.config
    index = config.spawn_path("by_year") if survey_of(config) else config.data.index
    tables = read_tables(config, config.data.assessment or config.prepared, index)
    for name in INPUT_TABLES:
        write_frame(getattr(tables, name), config.input_path(name), job.provenance, csv=True)
    for region in config.regions:
        write_region(region_data(tables, region)._replace(region=region), config.region_path(region))
    notes = [*_warnings(config), *(("note", note) for note in notes_on(config, tables))]
    job.write("notes", pd.DataFrame(notes, columns=["kind", "text"], dtype="str"))


def read_tables(config: Config, source: str | Path | dict[str, str], index: Index) -> Tables:
    return read_assessment(source, index=index, regions=config.regions, longest_peel=max(config.peels))


def notes_on(config: Config, tables: Tables) -> list[str]:
    data, dive_from = config.data, config.model.dive_from_year
    notes = list(tables.notes)
    if data.survey and not data.index and not survey_of(config):
        notes.append("The synthetic example survey is not used, as the data have a spawn index of their own.")
    notes += [
        f"{region}'s dive surveys begin in {year}, but `model.dive_from_year` is {dive_from}."
        for region, year in tables.first_dive_years.items()
        if year != config.model.for_data(year).dive_from_year and region in config.regions
    ]
    return notes


def _warnings(config: Config) -> list[tuple[str, str]]:
    """What a reader of the advice must know about the data behind it."""
    warnings = [state.text for state in stray_regions(config)]
    if survey_of(config) and read_table(config.spawn_path("by_year"))[1].settings.get("synthetic"):
        warnings.append(
            "The spawn index comes from a synthetic survey database, whose yearly totals are scaled to the "
            "printed index. Its spawns, survey intervals and audit describe no real survey."
        )
    if config.published:
        warnings.append("Weights at age are estimated from the mean weights of seine catches, not observed.")
        fill = read_published(config.published, "catch_fill")
        fill = fill[fill.region.isin(config.regions)]
        if len(fill):
            seasons = "; ".join(
                f"{region} {', '.join(map(str, years.unique()))}"
                for region, years in fill.groupby("region", sort=False).year
            )
            warnings.append(
                f"{fill.added_catch_t.sum():,.0f} t of catch that the scanned report lacks is filled in, "
                f"mostly from DFO's 2020 assessment ({seasons})."
            )
    return [("warning", text) for text in warnings]
