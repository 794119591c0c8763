"""Split a region's spawn index among DFO's statistical areas, and among the sections within them."""

import pandas as pd

from herring.config.regions import region_order

YEAR_KEY = ["region", "year"]
LEVELS = {"stat_area": ["stat_area"], "section": ["stat_area", "section"]}
"""The columns that name a place at each level. A section is part of one statistical area."""


def index_by_area(spawns: pd.DataFrame) -> pd.DataFrame:
    """Sum a table of spawns by statistical area and by section, with each one's share of its region's year.

    `spawns` has the columns region, year, stat_area, section and total_t. Spawns with no region are left out.
    Spawns with no area or section get a row of their own, so each level adds up to the region's index.
    A level has no rows if no spawn names a place at that level.
    """
    spawns = spawns.dropna(subset=YEAR_KEY)
    levels = []
    for level, place in LEVELS.items():
        placed = spawns if spawns[level].notna().any() else spawns[:0]
        tonnes = placed.groupby([*YEAR_KEY, *place], dropna=False)["total_t"]
        rows = pd.DataFrame({"spawns": tonnes.size(), "total_t": tonnes.sum(min_count=1)}).reset_index()
        year_t = rows.groupby(YEAR_KEY)["total_t"].transform("sum")
        levels.append(rows.assign(level=level, share=rows["total_t"] / year_t.where(year_t > 0)))
    table = pd.concat(levels, ignore_index=True)
    rank = {name: place for place, name in enumerate(sorted(table["region"].unique(), key=region_order))}
    return table.sort_values(
        YEAR_KEY, key=lambda cells: cells.map(rank) if cells.name == "region" else cells, ignore_index=True
    )
