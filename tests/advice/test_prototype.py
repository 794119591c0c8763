"""Today's procedure on DFO's recent files, against a separate prototype's figures for the same rules."""

import pytest
from pytest import approx

import herring
from herring.biology.reference_points import reference_points
from herring.config.today import UPPER_REFERENCES, options_for

PROTOTYPE = {
    "HG": (11_927, 21_242, 16_453, 0.09, 0),
    "PRD": (23_502, 46_358, 30_132, 0.08, 811),
    "CC": (39_081, 47_729, 27_189, 0.01, 3_908),
    "SoG": (107_296, 105_704, 60_430, 0.00, 15_022),
    "WCVI": (19_252, 37_228, 32_502, 0.20, 1_394),
}
"""For 2021: spawners with no fishing, unfished biomass, upper reference, chance below the limit, harvest."""
DRAWS = 400
"""The prototype's chances are shares of this many draws."""


def advised(data, region):
    fit = herring.fit(data, region, herring.Model(kind="balanced"))
    (row,) = herring.forecast(fit, rule=next(iter(options_for(region)))).itertuples()
    return fit, row


@pytest.fixture(scope="module")
def data_2020(dfo_data):
    return herring.read({name: str(dfo_data / f"dfo/iscam_2020/Herring{name}2020.dat") for name in PROTOTYPE})


@pytest.mark.parametrize("region", PROTOTYPE)
def test_the_advice_for_2021(data_2020, region):
    next_t, unfished_t, upper_t, chance, harvest_t = PROTOTYPE[region]
    fit, row = advised(data_2020, region)
    assert [row.forecast_t, row.unfished_biomass_t, row.harvest_t] == approx(
        [next_t, unfished_t, harvest_t], abs=1
    )
    points = reference_points(fit, UPPER_REFERENCES[region])
    assert points["upper_reference_t"] == approx(upper_t, abs=1)
    three_errors = 3 * (max(chance, 0.005) * (1 - chance) / DRAWS) ** 0.5
    assert points["next_p_below_limit"] == approx(chance, abs=three_errors)


def test_the_advice_for_the_strait_of_georgia_in_2025(dfo_data):
    _, row = advised(herring.read(dfo_data / "dfo/sog_2024"), "SoG")
    assert (row.year, row.harvest_t) == (2025, approx(11_801, abs=1))
