"""The way in for notebooks. It alone in this package reads a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from herring.spawn.choices import choose_options
from herring.spawn.reading import read_survey
from herring.spawn.result import SpawnIndex
from herring.spawn.survey import Survey

__all__ = ["SpawnIndex", "spawn_index"]


def spawn_index(
    survey: str | Path | Survey, years: Sequence[int] | None = None, method: str = "script", **options: Any
) -> SpawnIndex:
    """The spawn index of a survey database: a folder of tables, a workbook or an Access file.

    The result has the data frames `by_spawn`, `by_year` and `audit`. `years` is (first, last); by default
    it is every year in the database. `method` is "script", for the numbers of DFO's SpawnIndex.R, or
    "corrected". The `options` are regions, region_codes, width_factors, understory_equation,
    all_quadrat_sizes, macrocystis_by_transect and parameters, as in docs/spawn-index.md.

    Raises InputError, listing every problem, for a survey or a choice that cannot be used.
    """
    records = survey if isinstance(survey, Survey) else read_survey(survey)
    return SpawnIndex(records, choose_options(records, years, method, **options))
