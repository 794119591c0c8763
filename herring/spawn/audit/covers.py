"""Find covers that look like proportions, such as 0.25, where percentages belong (rule 27)."""

import numpy as np

from herring.spawn.groups import Floats, Ids, Mask, among, group_ids, id_count
from herring.spawn.index.mends import Mend
from herring.spawn.index.records import records
from herring.spawn.index.scope import Scope
from herring.spawn.survey.database import COVERS, Survey

LARGEST_PROPORTION = 2
"""The largest cover that may be a proportion. It is over 1 because covers above 100% do occur."""
FEWEST_IN_COLUMN, FEWEST_IN_SPAWN = 3, 5
"""It takes this many small covers to raise a doubt, as a few among ordinary ones may be true traces."""


def as_percentages(survey: Survey, scope: Scope) -> list[Mend]:
    """Multiply the doubtful covers by 100, table by table, so that the audit can see what is at stake.

    No method makes these changes to the index itself.
    """
    steps = []
    for name, columns in COVERS.items():
        table = survey[name]
        cover = table[columns].to_numpy()
        if not ((cover > 0) & (cover < 1)).any():
            continue
        spawn = table["spawn"].to_numpy()
        counted = among(spawn, survey["tSSAllspawn"]["spawn"][survey.counted()])
        doubted = _doubted(cover, spawn, survey, scope) & counted[:, None]
        if len(found := records(survey, name, doubted.any(axis=1))):
            percent = np.where(doubted, 100 * cover, cover)
            survey = survey.with_tables(**{name: table.assign(**dict(zip(columns, percent.T, strict=True)))})
            steps.append(Mend("cover_as_proportion", found, survey.only(found["spawn"])))
    return steps


def _doubted(cover: Floats, spawn: Ids, survey: Survey, scope: Scope) -> Mask:
    """Mark the cells (row, column) that look like proportions within a year, a region's year or a spawn."""
    sar = scope.sar_by_spawn(len(survey.spawns))
    year = group_ids(survey.spawns["year"].to_numpy())[spawn]
    region_year = group_ids(sar[spawn], year)
    doubted = _all_small(cover, region_year, 1) | _all_small(cover, spawn, FEWEST_IN_SPAWN)
    for group in (year, region_year):
        doubted |= np.hstack([_all_small(column[:, None], group, FEWEST_IN_COLUMN) for column in cover.T])
    return doubted


def _all_small(cover: Floats, group: Ids, fewest: int) -> Mask:
    """Mark the covers of each group that has a fraction, nothing large, and at least `fewest` above 0."""
    given, fractions, large = (
        np.bincount(group, cells.sum(axis=1), id_count(group))
        for cells in (cover > 0, (cover > 0) & (cover < 1), cover > LARGEST_PROPORTION)
    )
    return ((given >= fewest) & (fractions > 0) & (large == 0))[group, None] & (cover > 0)
