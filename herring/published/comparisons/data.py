"""Lists two oddities of the 2003 catch: tonnes lost in scanning, and spawn on kelp."""

import pandas as pd

from herring.config.plan import Config
from herring.published.inputs.appendix import KEY, with_fishery
from herring.published.reader import read_printed
from herring.published.tables.data import SCAN_LOSSES, SPAWN_ON_KELP
from herring.stock.tables import AGES, CATCH
from herring.tables import Reader, Written


def compare(config: Config, read: Reader) -> Written:
    """Return the catches that the scan damaged, and the seine catches that include spawn on kelp."""
    if (folder := config.published) is None:
        return {}
    catch = read(CATCH).query("region in @config.regions")
    fill = read_printed(folder, "catch_fill", "region year fishery added_catch_t basis")
    rows = with_fishery(read_printed(folder, "catch_at_age", "region year gear months catch_t"))
    gaps = read_printed(folder, "catch_gaps", "region year gear")

    # A gap names a gear, and only gillnets are a whole fishery. The other gaps all have catch filled in.
    gillnets = gaps.query("gear == 'Gillnet'").assign(fishery="gillnet")
    damaged = pd.concat([fill, gillnets])[KEY].drop_duplicates()
    losses = catch[KEY].merge(damaged).merge(fill, how="left").fillna({"added_catch_t": 0.0})
    losses["ages_lost"] = ~pd.MultiIndex.from_frame(losses[KEY]).isin(read(AGES).set_index(KEY).index)

    ponds = rows.query("gear == 'Other' and fishery == 'seine'").merge(fill, how="left")
    ponds["spawn_on_kelp_t"] = ponds.catch_t.fillna(ponds.added_catch_t)
    kelp = catch.merge(ponds.groupby(KEY, as_index=False).spawn_on_kelp_t.sum().query("spawn_on_kelp_t > 0"))
    return {
        SCAN_LOSSES: losses.rename(columns={"added_catch_t": "filled_catch_t"}),
        SPAWN_ON_KELP: kelp.rename(columns={"catch_t": "seine_catch_t"})[list(SPAWN_ON_KELP.columns)],
    }
