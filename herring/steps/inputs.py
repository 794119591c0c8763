"""Check the data, and write each region's share in the form that a fit job reads."""

from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from herring.config.plan import Config
from herring.published.inputs.appendix import shortfalls
from herring.spawn.survey.reading import is_synthetic
from herring.spawn.tables import BY_YEAR
from herring.states import State, gravest_first
from herring.steps.catalogue import path_of
from herring.steps.job import Job
from herring.steps.sources import Choice, states_of_settings, survey_of
from herring.stock.data import RegionData
from herring.stock.reading import Tables, read_assessment, region_data, respelled
from herring.stock.region_file import write_region
from herring.stock.tables import INPUTS, NOTES

Index: TypeAlias = str | pd.DataFrame | Literal[False] | None


def run(job: Job) -> None:
    config = job.config
    index = path_of(config, BY_YEAR) if survey_of(config) else config.data.index
    tables = read_tables(config, config.data.assessment or config.prepared, index)
    job.write_all({table: getattr(tables, table.name) for table in INPUTS})
    for path, data in region_files(config, tables).items():
        write_region(data, path)
    notes = [
        {
            "kind": each.label,
            "text": each.text,
            "code": each.kind.value,
            "severity": each.severity.value,
            "region": each.region,
        }
        for each in states_of(config, tables)
    ]
    job.write(NOTES, notes)


def region_files(config: Config, tables: Tables) -> dict[str, RegionData]:
    """What the fit jobs read, by path."""
    return {
        config.region_path(name): region_data(tables, name)._replace(region=name) for name in config.regions
    }


def read_tables(config: Config, source: str | Path | dict[str, str], index: Index) -> Tables:
    tables = read_assessment(source, index=index, regions=config.regions, longest_peel=max(config.peels))
    return respelled(tables, config.regions)


def states_of(config: Config, tables: Tables) -> list[State]:
    """All that a reader of the advice should know of the data behind it, the gravest first."""
    states = [*states_of_settings(config), *tables.states]
    if survey := survey_of(config):
        if is_synthetic(survey):
            states.append(Choice.SYNTHETIC_SURVEY.state(table="index"))
    elif config.data.survey and not config.data.index:
        states.append(Choice.EXAMPLE_UNUSED.state())
    if config.published:
        states += shortfalls(config.published, config.regions)
    model = config.model
    for region, year in tables.first_dive_years.items():
        if region in config.regions and year != model.dive_from_year:
            used = model.for_data(year).dive_from_year == year
            kind = Choice.DIVE_YEAR_FROM_FILE if used else Choice.DIVE_YEAR_OVERRULED
            states.append(kind.state(region, table="index", year=year, chosen=model.dive_from_year))
    return gravest_first(states)
