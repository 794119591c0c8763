"""Find every problem in a config and its data, before any job starts."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from herring.biology.inputs import check_biology_inputs
from herring.config.plan import BASE, Config
from herring.config.reading import check_config, without_faults
from herring.errors import InputError, Problem
from herring.spawn.api import index_of
from herring.states import State
from herring.steps.advice import advice_inputs
from herring.steps.inputs import Index, Versions, read_tables
from herring.steps.prepare import write_input_tables
from herring.steps.scenario_spawn import blamed_on, scenario_indices
from herring.steps.sources import check_paths, for_sources, survey_of
from herring.stock.reading import Tables


def check_all(settings: Mapping[str, Any], source: str = "config") -> tuple[Config, Versions]:
    """Check a config and its data. Faults in the config are reported with those that the data still show."""
    try:
        config = for_sources(check_config(settings, source))
    except InputError as error:
        problems, usable = error.problems, without_faults(settings)
        try:
            if "regions" in usable:  # It has no default, and its fault is among the problems already.
                check_data(for_sources(check_config(usable, source)))
        except InputError as more:
            problems += more.problems
        raise InputError(dict.fromkeys(problems)) from None
    return config, check_data(config)


def check_data(config: Config) -> Versions:
    """Return the tables that a run would fit. It writes nothing, and one InputError gives every fault."""
    problems: list[Problem] = []
    of_survey: tuple[State, ...] = ()

    @contextmanager
    def collecting() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    with collecting(), _reader(config) as read:
        index: Index = config.data.index
        if survey := survey_of(config):
            index = False
            with collecting():
                computed = index_of(survey, config.spawn)
                index, of_survey = computed.by_year, computed.states
        tables = read(index)
        versions = {BASE: tables.with_states([*tables.states, *of_survey])}
        if not problems:  # Otherwise each scenario would repeat the base's problems.
            versions |= _of_scenarios(config, read)
    for check in (advice_inputs, check_biology_inputs):
        with collecting():
            check(config)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return versions


def _of_scenarios(config: Config, read: Callable[[Index], Tables]) -> Versions:
    versions = {}
    for name, computed in scenario_indices(config).items():
        with blamed_on(name):
            tables = read(computed.by_year)
        versions[name] = tables.with_states([*tables.states, *computed.states])
    return versions


@contextmanager
def _reader(config: Config) -> Iterator[Callable[[Index], Tables]]:
    """Give a function that reads the config's tables with any index. Printed data are prepared only once."""
    check_paths(config)
    if config.data.assessment is not None:
        yield partial(read_tables, config, config.data.assessment)
        return
    with TemporaryDirectory(prefix="herring-prepared-") as folder:
        write_input_tables(Path(config.data.published), Path(folder))

        def read(index: Index) -> Tables:
            tables = read_tables(config, folder, index)
            # The scratch folder will be gone, so a warning names the file that a run writes.
            return tables.with_states(each.replacing(folder, str(config.prepared)) for each in tables.states)

        yield read
