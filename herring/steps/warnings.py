"""Gather every warning of a run into one table, and give the advice table those of each stock."""

import pandas as pd

from herring.advice import tables as advice_tables
from herring.advice.states import AdviceWarning
from herring.advice.warnings import (
    of_calibration,
    of_other_fits,
    of_reference_points,
    of_rules,
    with_warnings,
)
from herring.biology.tables import REFERENCE_POINTS
from herring.config.plan import BASE, Config
from herring.config.rules import LAST_CUTOFF_YEAR
from herring.diagnostics import tables
from herring.diagnostics.verdicts.tables import ADVICE_RISKS, FIT_SCREENING
from herring.diagnostics.verdicts.warnings import of_risks
from herring.diagnostics.warnings import of_fits, of_posterior, of_retrospective
from herring.models.closure_samples import warnings_with_harvest
from herring.models.tables import FITS, WEIGHTS
from herring.states import State, Subject, warnings_among
from herring.steps.advice import adviser_of
from herring.steps.job import Job
from herring.steps.optional_tables import of_optional_tables
from herring.stock.concerns import rows_of, subjects_in
from herring.stock.tables import NOTES


def run(job: Job) -> None:
    """Write the table of warnings, and the advice table with each stock's warnings added."""
    read, config = job.read, job.config
    advice = read(advice_tables.DRAFT_ADVICE)
    rules = {region: config.rule_of(region) for region in config.managed_regions}
    screening = read(FIT_SCREENING)
    usable = screening.loc[screening.in_range & (screening.scenario == BASE), ["region", *WEIGHTS]]
    falls = read(tables.OBJECTIVE_FALLS).merge(usable)
    found = subjects_in(read(NOTES)) | {
        Subject.FIT: [state for region in config.regions for state in of_fit(job, region, advice)],
        Subject.ADVICE: [
            *of_retired_rule(config, advice),
            *of_rules(advice, rules, config.advice.recruitment),
            *of_reference_points(read(REFERENCE_POINTS), rules),
            *of_calibration(advice, read(advice_tables.TRAWL_FORECAST)),
            *of_risks(config, read(ADVICE_RISKS)),
            *of_other_fits(read(advice_tables.ADVICE_GRID), read(advice_tables.ADVICE_SCENARIOS)),
        ],
        Subject.RETROSPECTIVE: [*of_retrospective(job.of_scenario(read(tables.RETROSPECTIVE)))],
        Subject.DIAGNOSTICS: [*of_fits(read(FITS), falls, job.of_scenario(read(tables.JITTER)))],
        Subject.POSTERIOR: [*of_posterior(job.of_scenario(read(tables.SAMPLER)))],
    }
    found[Subject.DATA] += of_optional_tables(config)
    job.write(tables.WARNINGS, rows_of({name: warnings_among(states) for name, states in found.items()}))
    every = [state for states in found.values() for state in states]
    job.write(advice_tables.ADVICE, with_warnings(advice, every, config.minor_regions))


def of_fit(job: Job, region: str, advice: pd.DataFrame) -> list[State]:
    """Return the warnings of a stock's advising fit. One on dropped samples gives the harvest with them."""
    config = job.config
    unfished_t = next(iter(advice.unfished_biomass_t[advice.region == region].dropna()), None)
    return warnings_with_harvest(
        job.fit(config.advising(region)),
        lambda fit: adviser_of(config).harvest_t(fit, config.rule_of(region), unfished_t),
    )


def of_retired_rule(config: Config, advice: pd.DataFrame) -> list[State]:
    """Return a warning if the Cutoff rule sets a harvest from data of the years since DFO replaced it."""
    by_cutoff = [
        region
        for region in config.managed_regions
        if (rule := config.rule_of(region)) and rule.kind == "cutoff"
    ]
    late = advice[advice.selected & advice.region.isin(by_cutoff) & (advice.year - 1 > LAST_CUTOFF_YEAR)]
    if late.empty:
        return []
    return [AdviceWarning.RETIRED_RULE.state(regions=late.region, last_year=late.year.max() - 1)]
