"""Check the data, and write each region's share in the form that a fit job reads."""

from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from herring.config.plan import Config
from herring.published.inputs.appendix import shortfalls
from herring.spawn.survey.reading import is_synthetic
from herring.spawn.tables import BY_YEAR, SURVEY_NOTES
from herring.states import Severity, State, Subject
from herring.steps.catalogue import path_of
from herring.steps.job import Job
from herring.steps.sources import Choice, Example, states_of_settings, survey_of
from herring.stock.concerns import concerning, model_states, rows_of, states_in
from herring.stock.data import RegionData
from herring.stock.reading import Tables, read_assessment, region_data, respelled
from herring.stock.region_file import write_region
from herring.stock.surveys import with_surveys
from herring.stock.suspects.settings import check_cutoff, check_dive_year
from herring.stock.tables import INPUTS, NOTES

Index: TypeAlias = str | pd.DataFrame | Literal[False] | None


def run(job: Job) -> None:
    config = job.config
    index = path_of(config, BY_YEAR) if survey_of(config) else config.data.index
    tables = read_tables(config, config.data.assessment or config.prepared, index)
    if survey_of(config):
        tables.with_states([*tables.states, *(state for _, state in states_in(job.read(SURVEY_NOTES)))])
    kept = tables._replace(index=with_surveys(tables.index, tables.first_dive_years))
    job.write_all({table: getattr(kept, table.name) for table in INPUTS})
    for path, data in region_files(config, tables).items():
        write_region(data, path)
    notes = rows_of(states_of(config, tables))
    job.write(
        NOTES, [row | {"kind": "warning" if row["severity"] > Severity.NOTE else "note"} for row in notes]
    )


def region_files(config: Config, tables: Tables) -> dict[str, RegionData]:
    """What the fit jobs read, by path."""
    return {
        config.region_path(name): region_data(tables, name)._replace(region=name) for name in config.regions
    }


def read_tables(config: Config, source: str | Path | dict[str, str], index: Index) -> Tables:
    tables = read_assessment(source, index=index, regions=config.regions, longest_peel=max(config.peels))
    return respelled(tables, config.regions)


def states_of(config: Config, tables: Tables) -> dict[Subject, list[State]]:
    """All that can be said of a run before any fit."""
    data = concerning(tables.states, [*config.regions, *config.minor_regions], tables.weights.region)
    settings = states_of_settings(config)
    if survey := survey_of(config):
        if is_synthetic(survey):
            kind = Example.SYNTHETIC_SURVEY if config.published else Choice.SYNTHETIC_INDEX
            data.append(kind.state(table="index"))
    elif config.data.survey and not config.data.index:
        settings.append(Choice.EXAMPLE_UNUSED.state())
    if config.published:
        data += shortfalls(config.published, config.regions)
    for region in region_files(config, tables).values():
        settings += check_cutoff(region, config.advice.cutoffs_t.get(region.region))
        settings += model_states(region, config.models[config.advice.scenario])
        for model in config.models.values():
            settings += check_dive_year(region, model.dive_from_year)
    return {Subject.DATA: data, Subject.SETTINGS: settings}
