"""Write the tables that compare fits: Mohn's rho from the peels, and the effect of the penalty weights."""

from herring.config.plan import BASE
from herring.diagnostics import retrospective, sensitivity, tables
from herring.models.tables import FITS, SERIES
from herring.steps.job import Job


def run(job: Job) -> None:
    """Write the tables of Mohn's rho and of the penalty weights' effects."""
    fits, model = job.read(FITS), job.config.model
    errors = retrospective.peel_errors(fits, job.read(SERIES))
    job.write(tables.RETROSPECTIVE_PEELS, errors)
    job.write(tables.RETROSPECTIVE, retrospective.mohn_rho(fits, errors))
    grid, weights = fits[fits.scenario == BASE], (model.spawn_weight, model.catch_weight)
    job.write(tables.PENALTY_WEIGHTS, sensitivity.penalty_weight_table(grid[grid.peel == 0], weights))
    job.write(tables.OBJECTIVE_FALLS, sensitivity.objective_falls(grid))
