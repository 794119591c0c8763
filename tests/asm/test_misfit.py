"""These tests cover the warnings of a fit that misses its data, or that drops a closure's samples."""

from dataclasses import replace

import numpy as np
import pytest

import herring
from herring.models.estimator import fit
from herring.models.misfit import misfits
from herring.stock.reading import read_assessment, region_data
from herring.stock.samples import dropped_closures
from tests.asm.simulator import simulate


def observed(stock, **data):
    return replace(stock, data=stock.data._replace(**data))


@pytest.mark.parametrize(
    ("ratios", "code"),
    [
        ([0.7] * 6, "fit_under_surveys"),
        ([1.3] * 6, "fit_over_surveys"),
        ([1.2] * 10, None),
        ([1.01, *[0.7] * 5], None),
        ([1.01, 0.5], "fit_under_last_survey"),
        ([0.99, 2, np.nan], "fit_over_last_survey"),
        ([1.5, 0.66] * 4, "fit_far_from_surveys"),
    ],
)
def test_surveys_that_are_missed(base_fits, ratios, code):
    stock = base_fits["CC"].stock
    # The earlier surveys lie just either side of the fit, so that they end any run.
    ratio = np.resize([1.001, 0.999], len(stock.data.years))
    ratio[-len(ratios) :], ratio[-len(ratios) - 1] = ratios, 1.001 if ratios[0] < 1 else 0.999
    found = misfits(observed(stock, spawn_index_t=stock.predicted_index_t / ratio))
    assert [state.kind for state in found] == ([code] if code else [])


@pytest.mark.parametrize(
    ("year", "factor", "warned"), [(2001, 3, True), (2001, 1 / 3, True), (2001, 1.3, False), (1980, 3, False)]
)
def test_a_catch_that_is_missed(base_fits, year, factor, warned):
    stock = base_fits["CC"].stock
    catch_millions = stock.catch_millions.copy()
    catch_millions[1, year - 1951] *= factor
    found = misfits(replace(stock, catch_millions=catch_millions))
    assert [(state.kind, state.year) for state in found] == ([("fit_misses_catch", year)] if warned else [])


def test_the_2003_fits_raise_no_warning(base_fits):
    assert [state for each in base_fits.values() for state in each.warnings] == []


def test_the_misses_of_the_asm_on_dfos_strait_of_georgia(dfo_data):
    def warnings(source):
        data = region_data(read_assessment(dfo_data / "dfo" / source), "SoG")
        return {state.kind: state.text for state in fit(data).warnings}

    assert "is 0.53 times the last" in warnings("sog_2024")["fit_under_surveys"]
    catch = warnings("iscam_2020/HerringSoG2020.dat")["fit_misses_catch"]
    assert "10,919 t by gillnet in 2015, where 3,726 t were landed" in catch


@pytest.mark.parametrize(
    ("closed", "setting", "warned"),
    [
        ((25, 26), "recent", True),
        ((23, 24), "recent", False),
        ((43, 44), "recent", False),
        ((40, 41), "none", False),
    ],
)
def test_only_a_reopened_closure_of_the_last_20_years_is_warned_of(closed, setting, warned):
    data = simulate(1, closed=closed, tested=True)[0]
    assert bool(dropped_closures(data, herring.Model(samples_without_catch=setting))) == warned


def test_models_are_equal_only_if_they_fit_alike():
    unstated, chosen = herring.Model(), herring.Model(dive_from_year=1988)
    assert unstated != chosen and len({unstated, chosen, herring.Model(dive_from_year=None)}) == 2
    assert chosen == herring.Model(dive_from_year=1988) == chosen.for_data(1995)
    assert unstated.for_data(None) == unstated.for_data(1988) == unstated != unstated.for_data(1995)
