"""This step gives each stock's status and reference points, straight from its balanced fit."""

import pandas as pd

from herring.biology.reference_points import stock_status
from herring.biology.tables import REFERENCE_POINTS, STOCK_STATUS
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the tables `reference_points` and `stock_status`."""
    config = job.config
    points, series = [], [STOCK_STATUS.frame()]
    for scenario in config.balanced[:1]:
        for region in config.regions:
            fit = job.fit(config.key(region, 0, scenario))
            row, by_year = stock_status(fit, config.advice.upper_reference.get(region))
            points.append(row | {"scenario": scenario, "plausible": fit.plausible})
            series.append(STOCK_STATUS.frame(by_year))
    job.write_all({REFERENCE_POINTS: points, STOCK_STATUS: pd.concat(series)})
