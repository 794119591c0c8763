"""Compute the surface, Macrocystis and understory parts of the index, for every region at once."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from herring.spawn.groups import Floats, group_sum
from herring.spawn.index.macrocystis import MacrocystisPart, macrocystis_index
from herring.spawn.index.scope import Scope
from herring.spawn.index.surface import SurfacePart, surface_index
from herring.spawn.index.understory import UnderstoryPart, understory_index
from herring.spawn.parameters import Options
from herring.spawn.survey.database import Survey

PARTS = ("surface", "macrocystis", "understory")
TONNES = [f"{part}_t" for part in PARTS]
LAYERS = [f"{part}_layers" for part in PARTS]


class Parts(NamedTuple):
    """Holds the results of the three kinds of survey, whose tonnes add up to the index."""

    surface: SurfacePart
    macrocystis: MacrocystisPart
    understory: UnderstoryPart

    @property
    def spawns(self) -> list[pd.DataFrame]:
        """A list of each part's table of spawns, in the order of PARTS."""
        return [self.surface.spawns, self.macrocystis.spawns, self.understory.spawns]

    def stacked(self) -> pd.DataFrame:
        """Return one table with a row for each part of each unit, and the columns unit, TONNES and LAYERS."""
        columns = zip(self.spawns, TONNES, LAYERS, strict=True)
        return pd.concat([spawns[["unit", *names]] for spawns, *names in columns], ignore_index=True)

    def total_t(self, units: int) -> Floats:
        """Return the sum of each unit's parts, which is missing if it has none."""
        unit = np.concatenate([part["unit"].to_numpy() for part in self.spawns])
        tonnes = [part[name].to_numpy() for part, name in zip(self.spawns, TONNES, strict=True)]
        return group_sum(unit, np.concatenate(tonnes), units)


def compute_parts(survey: Survey, scope: Scope, options: Options) -> Parts:
    """Compute the three parts from the records as they are, faults included, and refuse nothing."""
    return Parts(
        surface_index(survey, scope, options),
        macrocystis_index(survey, scope, options),
        understory_index(survey, scope, options),
    )
