"""The synthetic stocks, rules and futures that the closed loop's tests share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from herring.config.model import Model
from herring.config.reading import check_config
from herring.config.rules import HarvestRule
from herring.evaluation.operating import Chance
from herring.models.population.dynamics import Dynamics
from herring.models.population.inputs import INFLECTION, LOG_F, LOG_M, LOG_SLOPE, Inputs
from herring.models.projection import TrueStock
from herring.models.stock_recruit import BevertonHolt
from herring.stock.data import RegionData
from tests.asm import simulator

DATA, _ = simulator.simulate(3, sd=0.2)
NO_FISHING, CUTOFF = HarvestRule("no_fishing"), HarvestRule("cutoff")
FIXED_RATE = HarvestRule("escapement", rate=0.2, share=0.0)
STEEP = HarvestRule("hockey_stick", rate=0.2, share=0.1, upper_share=1.0)


def configured(advice=None, **evaluation):
    advice = {"cutoffs_t": {DATA.region: 10_000}} | (advice or {})
    config = check_config({"regions": [DATA.region], "advice": advice})
    return replace(config, evaluation=replace(config.evaluation, **{"years": 4} | evaluation))


def chances(years, seed=1):
    random = np.random.default_rng(seed)
    return [Chance.draw(random, DATA) for _ in range(years)]


def calm(years, **changes):
    still = {"recruitment": 0.0, "mortality": 0.0, "availability": 0.0, "pulse": 1.0}
    return [each._replace(**still | changes) for each in chances(years)]


def followed(loop, future, rule, *, assessed=False):
    return pd.DataFrame(
        loop.follow(future, rule.for_stock("rule", 10_000), {(): loop.first} if assessed else None)
    )


def simple_stock(m=(0.5,) * 20, recruitment_sd=0.0, entrants=20.0):
    """Synthetic: every fish weighs 100 g and is available, only seines fish, h is 0.6 and B₀ is 50,000 t.

    At M = 0.5 a recruit gives φ = 100 e^−M / (1 − e^−M) = 154.149 g of spawners.
    """
    years = len(m)
    catch_t = np.outer([0, 1, 0], np.ones(years))
    data = RegionData(
        "Synthetic",
        2001 + np.arange(years),
        np.full((years, 9), 100.0),
        catch_t,
        catch_t * np.nan,
        np.zeros((3, years, 9)),
        np.ones(years),
    )
    local = np.zeros((years, LOG_F.start + 3))
    local[:, INFLECTION], local[:, LOG_SLOPE], local[:, LOG_M], local[:, LOG_F] = -9.0, 1.0, np.log(m), -2.0
    model = Model(kind="balanced", dive_q=0.8)
    past = Dynamics(data, model).reconstruct(Inputs(np.full(years, np.log(entrants)), np.zeros(8), local))
    variances = {"mortality_sd": 0.1, "availability_sd": 0.4, "dive_sd": 0.3, "surface_sd": 0.5}
    variances |= {"cap_winter": 100.0, "cap_seine": 50.0, "cap_gillnet": 100.0}
    return TrueStock(past, BevertonHolt(50_000.0, 0.6, 154.1494, recruitment_sd), model, variances)
