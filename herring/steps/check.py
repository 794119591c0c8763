"""Every problem in a config's data, found before any job starts."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from herring.biology.inputs import check_biology_inputs
from herring.config.plan import Config
from herring.config.reading import check_config, without_faults
from herring.errors import InputError, Problem
from herring.spawn.api import index_of
from herring.states import State
from herring.steps.advice import advice_inputs
from herring.steps.inputs import Index, read_tables
from herring.steps.prepare import write_input_tables
from herring.steps.sources import check_paths, survey_of
from herring.stock.reading import Tables


def check_all(settings: Mapping[str, Any], source: str = "config") -> tuple[Config, Tables]:
    """Check a config and its data. Faults in the config are reported with those that the data still show."""
    try:
        config = check_config(settings, source)
    except InputError as error:
        problems, usable = error.problems, without_faults(settings)
        try:
            if "regions" in usable:  # It has no default, and its fault is among the problems already.
                check_data(check_config(usable, source))
        except InputError as more:
            problems += more.problems
        raise InputError(dict.fromkeys(problems)) from None
    return config, check_data(config)


def check_data(config: Config, by_year: Callable[[Path], pd.DataFrame] | None = None) -> Tables:
    """The tables that a run would fit. Writes nothing, and raises one InputError with all that is wrong.

    `by_year` gives a survey's index, for a caller that may have it already and needs no warnings on it.
    """
    problems: list[Problem] = []
    of_survey: tuple[State, ...] = ()

    @contextmanager
    def collecting() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    with collecting():
        check_paths(config)
        index: Index = config.data.index
        if survey := survey_of(config):
            index = False
            with collecting():
                if by_year:
                    index = by_year(survey)
                else:
                    computed = index_of(survey, config.spawn)
                    index, of_survey = computed.by_year, computed.states
        tables = _tables(config, index)
    for check in (advice_inputs, check_biology_inputs):
        with collecting():
            check(config)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return tables.with_states([*tables.states, *of_survey])


def _tables(config: Config, index: Index) -> Tables:
    data = config.data
    if data.assessment is not None:
        return read_tables(config, data.assessment, index)
    with TemporaryDirectory(prefix="herring-prepared-") as folder:
        write_input_tables(Path(data.published), Path(folder))
        return read_tables(config, folder, index)
