"""The spawn index of a survey, by either method."""

from dataclasses import dataclass

import pandas as pd

from herring.spawn import tables
from herring.spawn.groups import among
from herring.spawn.index.checks import refuse_unusable
from herring.spawn.index.mends import kelp_without_mature_plants, mend
from herring.spawn.index.parts import Parts, compute_parts
from herring.spawn.index.scope import Scope, find_scope
from herring.spawn.index.totals import all_spawns, every_year, spawn_totals, yearly_summary, yearly_totals
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey
from herring.spawn.tables import plain_frame

INTERNAL_IDS = ["unit", "spawn", "site", "transect"]


@dataclass(frozen=True)
class Calculation:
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
        steps = {
            tables.SURFACE_ROWS: surface.rows.drop(columns="filled"),
            tables.SURFACE_SPAWN: surface.spawns,
            tables.MACROCYSTIS_TRANSECT: kelp.transects,
            tables.MACROCYSTIS_SPAWN: kelp.spawns,
            tables.UNDERSTORY_TRANSECT: understory.transects[understory.transects["width_m"] > 0],
            tables.UNDERSTORY_SPAWN: understory.spawns,
        }
        return {
            table.name: plain_frame(
                table, self.scope.labelled(rows).drop(columns=INTERNAL_IDS, errors="ignore")
            )
            for table, rows in steps.items()
        }


def compute_index(survey: Survey, options: Options) -> Calculation:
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
    return Calculation(
        survey,
        options,
        scope,
        parts,
        plain_frame(tables.BY_SPAWN, by_spawn),
        plain_frame(tables.BY_YEAR, by_year),
        plain_frame(tables.ALL_SPAWN, all_spawn),
        plain_frame(tables.YEAR_SUMMARY, summary),
    )
