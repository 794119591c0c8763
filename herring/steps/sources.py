"""Which files a config draws its data from. The Snakefile imports this, so it reads no data."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path

from herring.advice.settings import is_among
from herring.config import Config
from herring.errors import InputError, Problem
from herring.regions import MAJOR_REGIONS, MINOR_REGIONS

INPUT_TABLES = ("catch", "ages", "weights", "index")


def files_of(source: str | Path | Mapping[str, str]) -> list[Path]:
    """A file itself, the files that a mapping names, or those in a folder, less hidden and lock files."""
    if isinstance(source, Mapping):
        return [Path(path) for path in source.values()]
    path = Path(source)
    if not path.is_dir():
        return [path]
    return sorted(each for each in path.iterdir() if each.is_file() and not each.name.startswith((".", "~$")))


def check_paths(config: Config) -> None:
    data = config["data"]
    unused = {"published": data["assessment"] is not None, "survey": data["index"] is not None}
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
        for folder in (config.prepared, config.results / "inputs")
        if any(path.resolve().is_relative_to(folder.resolve()) for path in files_of(source))
    ]
    if problems:
        raise InputError(problems)


def stray_regions(config: Config) -> list[str]:
    """Warnings of settings that name no region, and so do nothing. DFO's regions always count as known."""
    advice, biology = config["advice"], config["biology"]
    known = [*config.regions, *MAJOR_REGIONS, *MINOR_REGIONS, *advice["minor_stocks"]["regions"]]
    named = {
        "advice.cutoffs_t": advice["cutoffs_t"],
        "biology.exclude_year_classes": biology["exclude_year_classes"],
        "biology.pooled_regions": biology["pooled_regions"],
        "posterior.catches_t": config["posterior"]["catches_t"],
    }
    warnings = []
    for place, names in named.items():
        for name in names or ():
            if not is_among(name, known):
                hint = "".join(f" Did you mean {each}?" for each in get_close_matches(name, known, n=1))
                warnings.append(
                    f"`{place}` names {name}, which is not a region of this run, so it is unused.{hint}"
                )
    return warnings


def survey_of(config: Config) -> Path | None:
    """The survey database that gives the spawn index, or None if a table gives it."""
    data = config["data"]
    if data["index"] is not None or data["survey"] is None:
        return None
    survey = Path(data["survey"])
    if data["assessment"] is not None:
        from herring.files.survey import is_synthetic

        # Leaving the example in the config must not put invented spawn into a real assessment.
        if is_synthetic(survey) and _has_index(data["assessment"]):
            return None
    return survey


def _has_index(assessment: str | Mapping[str, str]) -> bool:
    from herring.files.tables import has_table

    if isinstance(assessment, Mapping) or any(path.suffix.lower() == ".dat" for path in files_of(assessment)):
        return True
    return has_table(assessment, "index")
