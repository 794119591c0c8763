"""Gives each submitted step's expected time and memory, from its settings and years of data.

The figures are for a warm worker. docs/slurm.md has the measurements.
"""

from pathlib import Path

from pyarrow.parquet import read_metadata

from herring.config.plan import Config
from herring.engine.slurm.requests import Work

MEASURED_YEARS = 70


def years_in(region_file: str) -> int:
    """Count a region's years. A first run is checked before it has this file, and is sized again later."""
    return read_metadata(region_file).num_rows if Path(region_file).exists() else MEASURED_YEARS


def fit(config: Config, years: int) -> Work:
    """Return the work of a fit. Its steps are found a year at a time, so only its covariance is dense."""
    size = years / MEASURED_YEARS
    return Work(0.1 * size, 170 + 18 * size**2)


def diagnose(config: Config, years: int) -> Work:
    """Return the work of a region's refits, and of the profiles that only the ASM has."""
    size, asms = years / MEASURED_YEARS, len(config.examined) - len(config.balanced)
    refits = config.diagnostics.jitter_starts + config.diagnostics.self_test_replicates
    refits_s = refits * (0.05 * asms + 0.08 * len(config.balanced)) * size**1.3
    return Work(1 + refits_s + 9 * asms * size**1.8, 220 + 20 * size**2)


def posterior(config: Config, years: int) -> Work:
    """Return the work of sampling a region's ASMs, and of drawing from its balanced fits' approximations."""
    size, settings = years / MEASURED_YEARS, config.posterior
    evaluations = settings.most_evaluations if settings.draws else 0
    # A draw costs at least one evaluation, and is kept with its biomass in every year.
    draws = min(evaluations, settings.chains * (settings.tune + max(settings.draws, settings.most_draws)))
    seconds = 0.0004 * evaluations * (len(config.examined) - len(config.balanced))
    seconds += 0.0003 * settings.chains * settings.draws * len(config.balanced)
    return Work(1 + seconds * size**1.2, 200 + 20 * size**2 + 0.01 * draws * size)


def simulate(config: Config, years: int) -> Work:
    """Return the work of one block of the closed loop, for the stock that has the most rules."""
    by_stock = [config.rules_of(region).values() for region in config.evaluated_regions]
    fishing = max((sum(rule.fishes for rule in rules) for rules in by_stock), default=0)
    return _block(config, years, fishing)


def tune(config: Config, years: int) -> Work:
    """Return the work of one block of the closed loop at one rate of the tuned rule."""
    return _block(config, years, 1)


def _block(config: Config, years: int, fishing_rules: int) -> Work:
    """Return a block's work. Each rule that fishes needs a fit a year, whose time grows with the years."""
    settings = config.evaluation
    size = (years + settings.years) / MEASURED_YEARS
    simulated_years = len(settings.blocks[0]) * settings.years
    fit_s = 0.03 + (0.06 / settings.variances_every if config.advice.scenario in config.balanced else 0)
    return Work(
        2 + simulated_years * (fishing_rules * fit_s + 0.002 * (fishing_rules + 1)) * size,
        200 + 20 * size**2 + 0.003 * simulated_years * (fishing_rules + 1),
    )


def skill(config: Config) -> Work:
    """Return the work of judging every model's forecasts."""
    return Work(
        2
        + len(config.regions) * (0.3 + 0.03 * len(config.models) * len(config.peels))
        + 0.004 * len(config.fit_keys()),
        300,
    )


def report(config: Config) -> Work:
    """Return the work of the review report, which reads every fit."""
    return Work(
        10 + 4 * len(config.regions) + 0.005 * len(config.fit_keys()), 350 + 0.1 * len(config.fit_keys())
    )


def brief(config: Config) -> Work:
    """Return the work of the advice brief, in all its languages."""
    return Work(3 + 0.8 * len(config.regions) * len(config.languages), 350 + 0.1 * len(config.fit_keys()))
