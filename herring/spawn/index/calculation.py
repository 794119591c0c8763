"""Compute the spawn index of a survey from start to finish, by any method."""

from dataclasses import dataclass

import pandas as pd

from herring.spawn import tables
from herring.spawn.groups import Ids, among
from herring.spawn.index.checks import refuse_unusable
from herring.spawn.index.mends import kelp_without_mature_plants
from herring.spawn.index.methods import as_method_sees
from herring.spawn.index.parts import Parts, compute_parts
from herring.spawn.index.scope import Scope, find_scope
from herring.spawn.index.totals import (
    all_spawns,
    every_year,
    spawn_totals,
    times_in_year,
    yearly_summary,
    yearly_totals,
)
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey
from herring.spawn.tables import plain_frame

INTERNAL_IDS = ["unit", "spawn", "site", "transect"]


@dataclass(frozen=True)
class Calculation:
    """Holds the results and what they were computed from. `survey` has the method's edits made."""

    survey: Survey
    options: Options
    scope: Scope
    parts: Parts
    by_spawn: pd.DataFrame
    by_year: pd.DataFrame
    all_spawn: pd.DataFrame
    year_summary: pd.DataFrame
    copies: Ids
    """How many times each row of `by_spawn` counts in its year's total."""

    def unit_copies(self) -> Ids:
        """Return how many times each unit of `scope` counts in its year's total."""
        return times_in_year(self.survey, self.options)[self.scope.units["spawn"].to_numpy()]

    def workings(self) -> dict[str, pd.DataFrame]:
        """Return the intermediate tables by name, from single observations up to whole spawns."""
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
    """Compute the spawn index of a survey. Raise InputError if the chosen method cannot use its records."""
    survey = as_method_sees(survey, options)
    scope = find_scope(survey, options)
    parts = compute_parts(survey, scope, options)
    refuse_unusable(survey, scope, parts, options)
    if options.switches.mends_faults:
        kelp = parts.macrocystis.spawns
        kelp.loc[among(kelp["spawn"], kelp_without_mature_plants(survey)["spawn"]), "macrocystis_t"] = 0.0

    by_spawn, all_spawn = spawn_totals(scope, parts), all_spawns(survey, scope, options)
    copies = times_in_year(survey, options)[by_spawn.pop("spawn").to_numpy()]
    in_years, years = by_spawn.take(by_spawn.index.repeat(copies)), every_year(scope, options)
    by_year = yearly_totals(in_years, all_spawn, years)
    summary = yearly_summary(in_years, all_spawn, by_year, years)
    return Calculation(
        survey,
        options,
        scope,
        parts,
        plain_frame(tables.BY_SPAWN, by_spawn),
        plain_frame(tables.BY_YEAR, by_year),
        plain_frame(tables.ALL_SPAWN, all_spawn),
        plain_frame(tables.YEAR_SUMMARY, summary),
        copies,
    )
