"""The skill of each scenario and pair of weights, and the balanced model's variances and reference points."""

import pandas as pd

from herring.biology.reference_points import reference_points
from herring.biology.tables import REFERENCE_POINTS
from herring.config.plan import BASE
from herring.diagnostics.skill import forecast_skill, next_indices, with_implausible_fits
from herring.diagnostics.tables import FORECAST_SKILL, RETROSPECTIVE, VARIANCES
from herring.diagnostics.verdicts.choices import CHOICE, measured, ranked
from herring.diagnostics.verdicts.tables import SCENARIO_SUMMARY, WEIGHT_SUMMARY
from herring.models.tables import FITS, SERIES, WEIGHTS
from herring.models.variances import variances
from herring.steps.job import Job


def run(job: Job) -> None:
    config = job.config
    peels, estimated, limits = [], [], []
    for key in (key for key in config.fit_keys() if key.peel == 0):
        name, region = key.scenario, key.region
        fits = [job.fit(key._replace(peel=peel)) for peel in config.peels]
        own_weights = key == config.key(region, 0, name)
        choice = {column: getattr(key, column) for column in CHOICE}
        peels.append(next_indices(fits, intervals=own_weights).assign(**choice))
        if own_weights:
            estimated += [row | {"scenario": name, "region": region} for row in variances(fits[0])]
        if name in config.balanced[:1]:
            limits.append(reference_points(fits[0]) | {"scenario": name})

    predictions, all_fits = pd.concat(peels), job.read(FITS)
    scenarios = pd.DataFrame(config.key(config.regions[0], 0, name) for name in config.models)[CHOICE]
    choices = measured(all_fits, job.read(SERIES), job.read(RETROSPECTIVE), predictions)
    pairs = WEIGHT_SUMMARY.frame(choices[choices.scenario == BASE].drop(columns="scenario"))
    pairs["is_base"] = (pairs[list(WEIGHTS)] == scenarios.loc[0, list(WEIGHTS)]).all(axis=1)
    variants = SCENARIO_SUMMARY.frame(scenarios.merge(choices).drop(columns=list(WEIGHTS)))
    skill = FORECAST_SKILL.frame(forecast_skill(scenarios.merge(predictions)))
    job.write_all(
        {
            FORECAST_SKILL: with_implausible_fits(skill, scenarios.merge(all_fits)),
            WEIGHT_SUMMARY: ranked(pairs),
            SCENARIO_SUMMARY: ranked(variants).assign(
                sets_advice=variants.scenario == config.advice.scenario
            ),
            VARIANCES: estimated,
            REFERENCE_POINTS: limits,
        }
    )
