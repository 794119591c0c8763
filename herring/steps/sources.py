"""This module works out which files a config draws its data from, without reading any data."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from herring.config.checks import CORRECTED, cannot_differ, idle_settings, routine_notes, stray_regions
from herring.config.plan import Config
from herring.config.regions import MINOR_REGIONS
from herring.errors import InputError, Problem
from herring.files.tables import has_table
from herring.spawn.survey.reading import is_synthetic
from herring.states import Caveat, Kind, Severity, State
from herring.stock.dat_files import is_model_folder
from herring.stock.model_folder import files_opened, is_dat
from herring.stock.stored import inputs_of
from herring.text import fold


class SourceRemark(Kind):
    """The remarks on a config's choice of data and rules."""

    NO_CUTOFF = (
        "no_cutoff",
        Severity.GRAVE,
        "{region} has no Cutoff in `advice.cutoffs_t`, so it will get no advice. Give it one, or choose a "
        "rule that needs none in `advice.rule`.",
    )
    NO_RULE = (
        "no_rule",
        Severity.WARNING,
        "{region} has no rule in `advice.rule`, so it will get no advice. Add one, such as `no_fishing`.",
    )
    MINOR_UNMANAGED = (
        "minor_unmanaged",
        Severity.NOTE,
        "{region} is a minor stock with no rule, so it gets no advice.",
    )
    SYNTHETIC_INDEX = (
        "synthetic_index",
        Severity.GRAVE,
        "Your own data have no index table, so they are fitted to the spawn index of the synthetic example "
        "survey. The advice describes no real stock. Give your own index as "
        "an index table, `data.index` or `data.survey`.",
    )
    EXAMPLE_UNUSED = (
        "example_unused",
        Severity.NOTE,
        "The synthetic example survey is not used, as the data have a spawn index of their own.",
    )


class Example(Caveat):
    """The standing warning on the bundled example's survey."""

    SYNTHETIC_SURVEY = (
        "synthetic_survey",
        Severity.WARNING,
        "The spawn index comes from a synthetic survey database, whose yearly totals are scaled to the "
        "printed index. Its spawns, survey intervals and audit describe no real survey, and nor does a "
        "scenario that computes the index differently.",
    )


def for_sources(config: Config) -> Config:
    """Return the config as it is run. Only a survey database can give a scenario an index of its own."""
    if not any("spawn" in own for own in config.scenarios.values()):
        return config
    has_survey = survey_of(config) is not None
    left_out = CORRECTED if cannot_differ(config, has_survey=has_survey) else None
    scenarios = {name: own for name, own in config.scenarios.items() if name != left_out}
    return replace(config, scenarios=scenarios, spawns=config.spawns if has_survey else {})


def states_of_settings(config: Config) -> list[State]:
    """Return the remarks on the settings that need no data to be read."""
    has_survey = survey_of(config) is not None
    managed = [*config.managed_regions, *config.minor_regions]
    return [
        *(_why_unmanaged(config, each) for each in config.regions if each not in managed),
        *stray_regions(config),
        *idle_settings(config, has_survey=has_survey),
        *routine_notes(config, has_survey=has_survey),
    ]


def _why_unmanaged(config: Config, region: str) -> State:
    if config.rule_of(region):
        return SourceRemark.NO_CUTOFF.state(region)
    return (SourceRemark.MINOR_UNMANAGED if region in MINOR_REGIONS else SourceRemark.NO_RULE).state(region)


def files_of(source: str | Path | Mapping[str, str]) -> list[Path]:
    """Return a file itself, the files that a mapping names, or a folder's, less hidden and lock files."""
    if isinstance(source, Mapping):
        return [Path(path) for path in source.values()]
    path = Path(source)
    if not path.is_dir():
        return [path]
    return sorted(each for each in path.iterdir() if each.is_file() and not each.name.startswith((".", "~$")))


def assessment_files(source: str | Mapping[str, str]) -> list[Path]:
    """Return the files that a source's data are read from: its tables, or the .dat files that are opened."""
    if isinstance(source, Mapping):
        return [file for path in files_of(source) for file in files_opened(path)]
    path, own = Path(source), files_of(source)
    opened = files_opened(path) if path.is_dir() or is_dat(path) else []
    # Only the reader can tell whether a file of this name is a table, so both kinds are then watched.
    if any(fold(file.stem) in ("catch", "ages", "weights") for file in own):
        return list(dict.fromkeys([*own, *opened]))
    return opened or own


def check_paths(config: Config) -> None:
    """Raise an InputError if a data file is missing, or lies where a run would write over it."""
    data = vars(config.data)
    unused = {"published": not config.published, "survey": config.data.index is not None}
    problems = [
        Problem(f"`data.{key}` names {path}, which does not exist", "config")
        for key, source in data.items()
        if source is not None and not unused.get(key)
        for path in files_of(source)
        if not path.exists()
    ]
    problems += [
        Problem(
            f"`data.{key}` is in {folder}, which a run writes over; copy it to a folder of your own", "config"
        )
        for key, source in data.items()
        if source is not None
        for folder in (config.prepared, config.folder / "inputs")
        if any(path.resolve().is_relative_to(folder.resolve()) for path in files_of(source))
    ]
    own = config.data.assessment
    if isinstance(own, str) and inputs_of(own) != Path(own):
        cause = f"`data.assessment` names {own}, a run's results; `herring export` writes out its tables"
        problems.append(Problem(cause, "config"))
    if problems:
        raise InputError(problems)


def survey_of(config: Config) -> Path | None:
    """Return the survey database that gives the spawn index, or None if a table gives it."""
    data = config.data
    if data.index is not None or data.survey is None:
        return None
    survey = Path(data.survey)
    # Leaving the example in the config must not put invented spawn into a real assessment.
    if data.assessment is not None and is_synthetic(survey) and _has_index(data.assessment):
        return None
    return survey


def _has_index(assessment: str | Mapping[str, str]) -> bool:
    if isinstance(assessment, Mapping) or is_dat(path := Path(assessment)):
        return True
    return has_table(path, "index") or is_model_folder(path)
