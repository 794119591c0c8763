"""Join the regions' diagnostics, and draw the pass-or-look table and the table of intervals from them."""

import pandas as pd

from herring.config.plan import BASE, slug
from herring.diagnostics.flags import flags
from herring.diagnostics.intervals import side_by_side
from herring.diagnostics.standard_errors import CAUTION
from herring.files.frames import read_frame
from herring.models.reconstruction import YEARLY
from herring.steps.job import Job
from herring.steps.region_tables import COLUMNS

TOO_NARROW = ("standard_errors", "profile_limits", "posterior", "decision_table")


def run(job: Job) -> None:
    config = job.config
    tables = {}
    for name in COLUMNS:
        parts = [read_frame(config.part_path(name, slug(region))) for region in config.regions]
        tables[name] = pd.concat(parts, ignore_index=True)
        job.write(name, tables[name].assign(caution=CAUTION) if name in TOO_NARROW else tables[name])

    tables["retrospective"] = job.of_base_fits(job.table("retrospective"))
    by_region = {
        fit.region: flags(fit, {name: table[table.region == fit.region] for name, table in tables.items()})
        for _, fit in job.of_base_fits(job.table("fits")).iterrows()
    }
    job.write("diagnostics", pd.concat(by_region, names=["region"]).reset_index("region"))
    errors, limits, posterior = (tables[name] for name in ("standard_errors", "profile_limits", "posterior"))
    job.write("uncertainty", side_by_side(errors, limits, posterior, _across_grid(job)))


def _across_grid(job: Job) -> pd.DataFrame:
    stocks = [job.fit(key).stock for key in job.config.fit_keys() if key.scenario == BASE and key.peel == 0]
    rows = [
        (stock.data.region, quantity, value)
        for stock in filter(None, stocks)
        for quantity, value in stock.reported().items()
        if quantity not in YEARLY
    ]
    return pd.DataFrame(rows, columns=["region", "quantity", "value"]).astype({"value": float})
