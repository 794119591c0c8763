"""Tables across fits: retrospectives, the penalty weights, and the comparison with the printed results."""

import pandas as pd

from herring.config.plan import BASE
from herring.diagnostics import retrospective, sensitivity
from herring.published.reader import no_rows, read_published
from herring.steps.job import Job


def run(job: Job) -> None:
    config = job.config
    fits, series = job.table("fits"), job.table("series")
    errors = retrospective.peel_errors(fits, series)
    job.write("retrospective_peels", errors)
    job.write("retrospective", retrospective.mohn_rho(fits, errors))

    def printed(name: str) -> pd.DataFrame:
        return read_published(config.published, name) if config.published else no_rows(name)

    grid = fits[fits.scenario == BASE]
    weights = config.model.spawn_weight, config.model.catch_weight
    table = sensitivity.penalty_weight_table(grid[grid.peel == 0], weights, printed("penalty_weights"))
    job.write("penalty_weights", table)
    job.write("objective_falls", sensitivity.objective_falls(grid))

    beside = sensitivity.beside_printed_series(job.of_base_fits(series), printed("reconstruction"))
    job.write("published_series", beside)
    job.write(
        "published_fits", sensitivity.beside_printed(job.of_base_fits(fits), printed("parameters"), beside)
    )
