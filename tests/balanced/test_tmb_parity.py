"""The balanced model against its TMB reference. Each side finds its own start."""

import numpy as np
import pytest

from herring.config.model import Model
from herring.models.balanced.estimator import fit_holding
from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.stock.reading import read_assessment, region_data
from tests.asm import tmb
from tests.asm.variants import SCHEDULE, closed_then_unaged
from tests.support import REGIONS

pytestmark = pytest.mark.parity

AGREEMENT = 1e-6
YEARLY = ("log_age_1", "inflection", "level", "log_m")
BALANCED = Model(kind="balanced")
HELD = {
    "surface_sd": 0.45,
    "dive_sd": 0.27,
    "recruitment_sd": 0.9,
    "level_sd": 0.13,
    "mortality_sd": 0.08,
    "availability_sd": 0.35,
    "cap_early_winter": 20.0,
    "cap_winter": 60.0,
    "cap_seine": 150.0,
    "cap_gillnet": 35.0,
}
"""All different, so that one used in another's place would show."""


@pytest.fixture(autouse=True)
def r():
    pytest.importorskip("rpy2", reason="needs R and rpy2")
    return tmb.r()


def by_name(data, held):
    """TMB's estimates, under herring's names."""
    values = {name: np.array(each) for name, each in held.rx2("parameters").items()}
    fished = [
        f"log_f_{fishery}[{year}]"
        for fishery, catch_t in zip(("winter", "seine", "gillnet"), data.catch_t, strict=True)
        for year in data.years[catch_t > 0]
    ]
    shared = ["log_slope", "selectivity_offset", "log_selectivity_slope", "log_exponent", "unused", "log_q"]
    names = {
        **{name: [f"{name}[{year}]" for year in data.years] for name in YEARLY},
        "log_first_year": [f"log_age_{age}[{data.years[0]}]" for age in range(2, 10)],
        "log_f": fished,
        "shared": shared,
        "mean_inflection": ["mean_inflection"],
    }
    return {name: value for block in names for name, value in zip(names[block], values[block], strict=True)}


def differences(data, model=BALANCED, reference_variances=HELD):
    """The largest differences between the two optima. Those of numbers and tonnes are in logs."""
    ours = fit_holding(data, model, HELD)
    assert ours.converged
    arguments = tmb.arguments(data, model, reference_variances)
    held = tmb.r()["balanced_held"](*arguments)
    forecast_t = tmb.r()["balanced_forecast_t"](arguments[0], held)[0]
    theirs = by_name(data, held)
    own = dict(zip(reopen(ours).parameter_names(), ours.parameters, strict=True))
    past = [name for name in own if not name.endswith(f"[{data.last_year + 1}]")]
    assert len(past) == len(held.rx2("par"))
    stock = ours.stock
    return {
        "objective": abs(ours.objective - held.rx2("objective")[0]),
        "parameters": max(abs(own[name] - theirs[name]) for name in past),
        "numbers": np.abs(np.log(stock.numbers_millions / np.array(held.rx2("T"))[:-1])).max(),
        "mortality": np.abs(stock.mortality - np.array(held.rx2("M"))).max(),
        "biomass": np.abs(np.log(stock.spawning_biomass_t) - np.array(held.rx2("log_biomass"))).max(),
        "forecast": abs(np.log(stock.reported()["forecast_t"] / forecast_t)),
    }


def assert_agreement(data, model=BALANCED):
    found = differences(data, model)
    assert all(each < AGREEMENT for each in found.values()), found


@pytest.mark.parametrize("region", REGIONS)
def test_the_optima_agree(data_2003, region):
    assert_agreement(data_2003[region])


def test_they_agree_through_closures_and_gaps(data_2003):
    data = closed_then_unaged(data_2003["PRD"])
    assert data.fish_aged[data.catch_t == 0].any()
    assert_agreement(data)


def test_they_agree_with_a_shape_of_m_the_exponent_and_a_dive_q(data_2003):
    assert_agreement(
        data_2003["CC"], Model(kind="balanced", mortality_at_age=SCHEDULE, estimate_exponent=True, dive_q=0.6)
    )


def test_they_agree_on_a_2020_region(dfo_data):
    assert_agreement(region_data(read_assessment(dfo_data / "dfo" / "iscam_2020"), "HG"))


@pytest.mark.parametrize("name", ["mortality_sd", "cap_gillnet"])
def test_a_variance_one_percent_out_fails_every_comparison(data_2003, name):
    found = differences(data_2003["HG"], reference_variances=HELD | {name: 1.01 * HELD[name]})
    assert all(each > 10 * AGREEMENT for each in found.values()), found


@pytest.mark.parametrize("closed", [False, True])
def test_a_round_in_r_leaves_our_variances_and_gives_our_cvs(r, data_2003, closed):
    data = closed_then_unaged(data_2003["PRD"]) if closed else data_2003["WCVI"]
    ours = fit(data, BALANCED)
    arguments = tmb.arguments(data, BALANCED, dict(ours.variances))
    result = r["balanced_round"](*arguments, r["balanced_held"](*arguments))
    theirs = dict(result.rx2("variances").items())
    assert ours.variances == pytest.approx(theirs, rel=0.002)
    np.testing.assert_allclose(ours.spawning_biomass_cv, result.rx2("biomass_cv"), rtol=1e-4)
