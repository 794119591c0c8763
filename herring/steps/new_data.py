"""Give each stock's harvest without each of its last year's data, by its chosen rule."""

from herring.advice.forecasts import unfished_biomass_t
from herring.advice.tables import DRAFT_ADVICE
from herring.diagnostics.new_data.effects import with_harvests
from herring.diagnostics.new_data.tables import NEW_DATA, NEW_SURVEY, refitted_scenarios
from herring.steps.advice import adviser_of
from herring.steps.job import Job
from herring.steps.new_data_fits import stored_refits


def run(job: Job) -> None:
    """Write the table `new_data`, with each stock's harvest without each of its last year's data."""
    config, adviser, refits = job.config, adviser_of(job.config), stored_refits(job)
    advice = job.read(DRAFT_ADVICE)
    advised_t = advice[advice.selected].set_index("region").harvest_t
    # The last of these scenarios is the one whose unfished biomass the rule takes, if it takes any.
    scenarios, rows = refitted_scenarios(config), []
    for survey in job.read(NEW_SURVEY).to_dict("records"):
        region = survey["region"]
        if region not in config.managed_regions or region not in advised_t:
            continue
        fits, balanced = (refits.get((scenario, region), {}) for scenario in (scenarios[0], scenarios[-1]))
        without_t = {}
        for datum, fit in fits.items():
            # A scenario with an index of its own may have a last survey that the balanced one lacks.
            unfished_t = unfished_biomass_t(balanced[datum]) if datum in balanced else None
            without_t[datum] = adviser.harvest_t(fit, config.rule_of(region), unfished_t)
        rows.append(
            with_harvests({str(name): value for name, value in survey.items()}, advised_t[region], without_t)
        )
    job.write(NEW_DATA, rows)
