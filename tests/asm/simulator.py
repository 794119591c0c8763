"""A synthetic stock, simulated year by year from the equations with none of herring's model code."""

import math

import numpy as np

from herring.stock.data import RegionData

WEIGHTS_G = [50.0, 85.0, 112.0, 135.0, 153.0, 168.0, 180.0, 190.0, 200.0]
SEASON = [0.95, 0.025, 0.025]


def simulate(
    seed, *, years=45, first_year=1960, m=0.35, q=0.6, sample=400, sd=0.0707, closed=(20, 21), tested=False
):
    """The data, and the true spawning biomass. `m` is one rate, or one for each age.

    If `tested`, a test fishery too small to record takes age samples in the closed years.
    """
    random = np.random.default_rng(seed)
    mortality = np.broadcast_to(m, 9)
    numbers = [300.0 * math.exp(-0.6 * age) for age in range(9)]
    weights = np.outer(np.exp(0.08 * np.sin(np.arange(years) / 4)), WEIGHTS_G)
    catch_t, catch_millions = np.zeros((3, years)), np.full((3, years), np.nan)
    aged, biomass = np.zeros((3, years, 9)), np.zeros(years)
    for year in range(years):
        numbers[0] = random.lognormal(math.log(300.0), 0.7)
        inflection = 2.0 if year == years - 1 else random.normal(2.0, 0.25)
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
            aged[fishery, year] = random.multinomial(sample, caught[fishery] / caught[fishery].sum())
    unrecorded = np.isin(np.arange(years), closed)
    catch_t[:, unrecorded], catch_millions[:, unrecorded] = 0.0, np.nan
    calendar = first_year + np.arange(years)
    index = biomass * np.where(calendar < 1988, q, 1.0) * random.lognormal(0, sd, years)
    return RegionData("Synthetic", calendar, weights, catch_t, catch_millions, aged, index), biomass
