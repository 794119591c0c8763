"""Write out the closures that an iSCAM file states by omitting a fishery's catch.

In our own tables an absent row may be one that was never entered, so there a closure is a catch of 0.
"""

from itertools import product

import pandas as pd

from herring.stock.layouts import KEYS, NO_ROW
from herring.stock.tables import FISHERIES


def with_closures(catch: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Add a catch of 0 for each fishery and year that a region omits, over the years of its weights.

    Both frames have `file` and `row`. A region with no catch at all gets no zeros, so that it is warned of.
    """
    listed = set(catch[KEYS["catch"]].itertuples(index=False, name=None))
    files = dict(zip(catch["region"], catch["file"], strict=True))
    seasons = weights[KEYS["weights"]].itertuples(index=False, name=None)
    closed = [
        {"region": region, "year": year, "fishery": fishery, "file": files[region]}
        for (region, year), fishery in product(seasons, FISHERIES)
        if region in files and (region, year, fishery) not in listed
    ]
    if not closed:
        return catch
    return pd.concat([catch, pd.DataFrame(closed).assign(row=NO_ROW, catch_t=0.0)], ignore_index=True)


def with_zeros(catch: pd.DataFrame, closures: pd.DataFrame | None) -> pd.DataFrame:
    """Return the catch followed by those rows of `closures` for which it has no row of its own."""
    if closures is None:
        return catch
    listed = pd.MultiIndex.from_frame(closures[KEYS["catch"]]).isin(
        pd.MultiIndex.from_frame(catch[KEYS["catch"]])
    )
    return pd.concat([catch, closures[~listed]], ignore_index=True)
