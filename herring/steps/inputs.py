"""Check the data, and write each region's share in the form that a fit job reads."""

from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from herring.advice.warnings import of_upper_reference
from herring.config.plan import BASE, Config
from herring.config.tonnes import settings_in_tonnes
from herring.files.parquet import CODE
from herring.published.inputs.appendix import shortfalls
from herring.spawn.survey.reading import is_synthetic
from herring.spawn.tables import BY_SCENARIO, BY_YEAR, INDEX_BY_AREA, SCENARIO_NOTES, SURVEY_NOTES
from herring.states import Part, Severity, State, Subject
from herring.steps.job import Job
from herring.steps.scenario_spawn import advising_areas, blamed_on, rows_for
from herring.steps.sources import Example, SourceRemark, states_of_settings, survey_of
from herring.stock.concerns import concerning, model_states, rows_of, states_in
from herring.stock.data import RegionData
from herring.stock.layouts import COMPUTED
from herring.stock.reading import Tables, read_assessment, region_data, respelled
from herring.stock.region_file import write_region
from herring.stock.surveys import with_surveys
from herring.stock.suspects.settings import (
    check_cap,
    check_catches,
    check_cutoff,
    check_dive_year,
    check_pond,
)
from herring.stock.tables import INPUTS, NOTES

Index: TypeAlias = str | pd.DataFrame | Literal[False] | None
Versions = dict[str, Tables]
"""The data of the base, and of each scenario that has an index of its own."""


class Only(Part):
    """The phrase that marks a warning as holding for one scenario's index and not for the others."""

    IN_SCENARIO = "in_scenario_only", Severity.FINE, "In the {name:scenario} scenario only: {state}"


def run(job: Job) -> None:
    """Write the checked input tables, the notes on them, and each region's data file."""
    config = job.config
    source = config.data.assessment or config.prepared
    index = job.read(BY_YEAR) if survey_of(config) else config.data.index
    tables = read_tables(config, source, index)
    if survey_of(config):
        tables.with_states([*tables.states, *(state for _, state in states_in(job.read(SURVEY_NOTES)))])
    versions = {BASE: tables}
    for name in config.spawns:
        with blamed_on(name):
            own = read_tables(config, source, rows_for(job.read(BY_SCENARIO), name))
        of_survey = states_in(rows_for(job.read(SCENARIO_NOTES), name))
        versions[name] = own.with_states([*own.states, *(state for _, state in of_survey)])
    kept = tables._replace(index=with_surveys(tables.index, tables.first_dive_years))
    job.write_all({table: getattr(kept, table.name) for table in INPUTS})
    job.write(INDEX_BY_AREA, advising_areas(job, tables.areas))
    for path, data in region_files(config, versions).items():
        write_region(data, path, job.provenance.settings.get(CODE, ""))
    notes = rows_of(states_of(config, versions))
    job.write(
        NOTES, [row | {"kind": "warning" if row["severity"] > Severity.NOTE else "note"} for row in notes]
    )


def region_files(config: Config, versions: Versions) -> dict[str, RegionData]:
    """Return the data that the fit jobs read, by the path of each file."""
    return {
        config.region_path(name, scenario): region_data(tables, name)._replace(region=name)
        for scenario, tables in versions.items()
        for name in config.regions
    }


def read_tables(config: Config, source: str | Path | dict[str, str], index: Index) -> Tables:
    """Read and check the data of a config's regions, spelled as the config spells them."""
    tables = read_assessment(
        source, index=index, regions=config.regions, longest_peel=max(config.peels), frame_name=COMPUTED
    )
    return respelled(tables, config.regions)


def states_of(config: Config, versions: Versions) -> dict[Subject, list[State]]:
    """Return all that can be said of a run's data and settings before any fit."""
    advised, scenario = [*config.regions, *config.minor_regions], config.advice.scenario
    data = concerning(_states_of_data(config, versions), advised, versions[BASE].weights.region)
    settings = states_of_settings(config)
    if survey := survey_of(config):
        if is_synthetic(survey):
            kind = Example.SYNTHETIC_SURVEY if config.published else SourceRemark.SYNTHETIC_INDEX
            data.append(kind.state(table="index"))
    elif config.data.survey and not config.data.index:
        settings.append(SourceRemark.EXAMPLE_UNUSED.state())
    if config.published:
        data += shortfalls(config.published, config.regions)
    files, advising = region_files(config, versions), config.models[scenario]
    tonnes = settings_in_tonnes(config)
    for setting, pond_t in tonnes["ponds"].items():
        settings += check_pond(setting, pond_t)
    for region in config.regions:
        own = files[config.region_path(region, scenario)]
        settings += check_cutoff(own, config.advice.cutoffs_t.get(region), advising.dive_q)
        settings += check_catches(own, tonnes["catches"].get(region, ()))
        for rule, cap in tonnes["caps"][region].items():
            settings += check_cap(own, rule, cap["cap_t"], in_use=cap["in_use"])
        settings += of_upper_reference(own, config.advice.upper_reference.get(region))
        settings += model_states(own, advising)
        for name, model in config.models.items():
            settings += check_dive_year(files[config.region_path(region, name)], model.dive_from_year)
    return {Subject.DATA: data, Subject.SETTINGS: settings}


def _states_of_data(config: Config, versions: Versions) -> list[State]:
    """Return the states of the data that set the advice, and any more warnings on a scenario's own index."""

    def place(state: State) -> tuple[object, ...]:
        return state.kind, state.region, state.table, state.year

    states = list(versions.get(config.advice.scenario, versions[BASE]).states)
    said = set(map(place, states))
    for name, tables in versions.items():
        more = [state for state in tables.warnings if place(state) not in said]
        states += [each.within(Only.IN_SCENARIO, name=name) for each in more]
    return states
