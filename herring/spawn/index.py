"""The spawn index of a survey, by either method."""

from dataclasses import dataclass

import pandas as pd

from herring.spawn.checks import refuse_unusable
from herring.spawn.groups import among
from herring.spawn.mends import kelp_without_mature_plants, mend
from herring.spawn.parameters import Options
from herring.spawn.parts import Parts, compute_parts
from herring.spawn.scope import Scope, find_scope
from herring.spawn.survey import Survey
from herring.spawn.totals import (
    all_spawns,
    every_year,
    spawn_totals,
    with_integer_keys,
    yearly_summary,
    yearly_totals,
)

INTERNAL_IDS = ["unit", "spawn", "site", "transect"]


@dataclass(frozen=True)
class Index:
    """The results, and what they were computed from. By the corrected method `survey` is the mended one."""

    survey: Survey
    options: Options
    scope: Scope
    parts: Parts
    by_spawn: pd.DataFrame
    by_year: pd.DataFrame
    all_spawn: pd.DataFrame
    year_summary: pd.DataFrame

    def workings(self) -> dict[str, pd.DataFrame]:
        """The intermediate tables, from observation to spawn."""
        surface, kelp, understory = self.parts
        tables = {
            "surface_rows": surface.rows.drop(columns="filled"),
            "surface_spawn": surface.spawns,
            "macrocystis_transect": kelp.transects,
            "macrocystis_spawn": kelp.spawns,
            "understory_transect": understory.transects[understory.transects["width_m"] > 0],
            "understory_spawn": understory.spawns,
        }
        return {
            name: with_integer_keys(self.scope.labelled(table).drop(columns=INTERNAL_IDS, errors="ignore"))
            for name, table in tables.items()
        }


def compute_index(survey: Survey, options: Options) -> Index:
    """Raises InputError for a survey that the method cannot use."""
    corrected = options.method == "corrected"
    if corrected:
        survey = mend(survey, options)
    scope = find_scope(survey, options)
    parts = compute_parts(survey, scope, options)
    refuse_unusable(survey, scope, parts, options)
    if corrected:
        kelp = parts.macrocystis.spawns
        kelp.loc[among(kelp["spawn"], kelp_without_mature_plants(survey)["spawn"]), "macrocystis_t"] = 0.0

    by_spawn, all_spawn = spawn_totals(scope, parts), all_spawns(survey, scope, options)
    years = every_year(scope, options)
    by_year = yearly_totals(by_spawn, all_spawn, years)
    summary = yearly_summary(by_spawn, all_spawn, by_year, years)
    tables = map(with_integer_keys, (by_spawn, by_year, all_spawn, summary))
    return Index(survey, options, scope, parts, *tables)
