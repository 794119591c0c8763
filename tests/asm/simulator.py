"""A synthetic stock, simulated year by year from the equations with none of herring's model code."""

import math

import numpy as np

from herring.stock.data import RegionData

WEIGHTS_G = [50.0, 85.0, 112.0, 135.0, 153.0, 168.0, 180.0, 190.0, 200.0]
SEASON = [0.95, 0.025, 0.025]


def simulate(
    seed,
    *,
    years=45,
    first_year=1960,
    m=0.35,
    q=0.6,
    sample=400,
    sd=0.0707,
    closed=(20, 21),
    tested=False,
    m_factor=None,
    median_entrants=lambda year, biomass: 300.0,
    last_inflection=2.0,
    index_errors=None,
    cap=None,
):
    """The data, and the true spawning biomass. `m` is one rate, or one for each age.

    If `tested`, a test fishery too small to record takes age samples in the closed years. `m_factor` and the
    log `index_errors` have a value for each year. With a `cap`, fish are sampled in schools, so that no
    sample is worth more than that many.
    """
    random = np.random.default_rng(seed)
    numbers = [300.0 * math.exp(-0.6 * age) for age in range(9)]
    weights = np.outer(np.exp(0.08 * np.sin(np.arange(years) / 4)), WEIGHTS_G)
    catch_t, catch_millions = np.zeros((3, years)), np.full((3, years), np.nan)
    aged, biomass = np.zeros((3, years, 9)), np.zeros(years)
    for year in range(years):
        mortality = np.broadcast_to(m, 9) * (1.0 if m_factor is None else m_factor[year])
        numbers[0] = random.lognormal(math.log(median_entrants(year, biomass)), 0.7)
        inflection = last_inflection if last_inflection and year == years - 1 else random.normal(2.0, 0.25)
        effort = [0.6 * (year < 20), 0.15 * (year > 10), 0.25 * (year > 15)] * random.lognormal(0, 0.3, 3)
        effort *= 1e-9 * tested if year in closed else 1.0
        caught, following = np.zeros((3, 9)), [0.0] * 9
        for age in range(9):
            available = 1.0 if age >= 5 else 1 / (1 + math.exp(-2.2 * (age + 1 - inflection)))
            selected = 1.0 if age >= 5 else 1 / (1 + (135.0 / weights[year, age]) ** 9)
            fish = available * numbers[age]
            for fishery in range(3):
                f = effort[fishery] * (selected if fishery == 2 else 1.0)
                z = f + SEASON[fishery] * mortality[age]
                caught[fishery, age] = fish * f / z * (1 - math.exp(-z))
                fish *= math.exp(-z)
            biomass[year] += fish * weights[year, age]
            following[min(age + 1, 8)] += fish + (1 - available) * numbers[age] * math.exp(-mortality[age])
        numbers = following
        for fishery in np.flatnonzero(effort):
            error = random.lognormal(0, sd)
            catch_t[fishery, year] = caught[fishery] @ weights[year] * error
            if fishery != 1:  # The seines report tonnes only.
                catch_millions[fishery, year] = caught[fishery].sum() * error
            shares = caught[fishery] / caught[fishery].sum()
            aged[fishery, year] = random.multinomial(
                sample, random.dirichlet(cap * shares) if cap else shares
            )
    unrecorded = np.isin(np.arange(years), closed)
    catch_t[:, unrecorded], catch_millions[:, unrecorded] = 0.0, np.nan
    calendar = first_year + np.arange(years)
    errors = random.lognormal(0, sd, years) if index_errors is None else np.exp(index_errors)
    index = biomass * np.where(calendar < 1988, q, 1.0) * errors
    return RegionData("Synthetic", calendar, weights, catch_t, catch_millions, aged, index), biomass


def wander(random, years, step_sd, memory=1.0):
    """A random walk from 0 or, with `memory` under 1, one that keeps only that share of each year's value."""
    path = [0.0]
    while len(path) < years:
        path.append(memory * path[-1] + random.normal(0.0, step_sd))
    return np.array(path)


def drifting(seed, *, years=60, m_memory=1.0, survey_memory=0.0, **changes):
    """A stock as noisy as the real ones: the data, the true spawning biomass, and the true dive sd.

    M and the level of recruitment drift, the fisheries close for 3 to 12 years, and ages are overdispersed.
    Each stock has its own sds, so that no starting value of the model's is right for all.
    """
    random = np.random.default_rng([seed, 1])
    surface_sd, dive_sd = random.uniform(0.3, 0.65), random.uniform(0.2, 0.4)
    log_m = wander(random, years, random.uniform(0.05, 0.13), m_memory)
    level = wander(random, years, random.uniform(0.03, 0.15))
    errors = wander(random, years + 10, math.sqrt(1 - survey_memory**2), survey_memory)[10:]
    closure = random.integers(years // 4, years - 2) + np.arange(random.integers(3, 13))
    settings = {
        "m": random.uniform(0.35, 0.6),
        "m_factor": np.exp(log_m - log_m.mean()),
        "median_entrants": lambda year, biomass: 300.0 * math.exp(level[year]),
        "last_inflection": None,
        "index_errors": errors * np.where(1960 + np.arange(years) < 1988, surface_sd, dive_sd),
        "closed": closure.tolist(),
        "tested": random.random() < 0.5,
        "cap": random.uniform(30, 200),
    }
    return *simulate(seed, years=years, **settings | changes), dive_sd
