"""`model.dive_q`, in both models."""

from dataclasses import replace

import numpy as np
import pytest

from herring.config.model import Model
from herring.errors import InputError
from herring.models.estimator import fit
from herring.models.optimum import reopen
from herring.stock.suspects.settings import check_cutoff
from tests.asm.simulator import simulate
from tests.asm.variants import without

NO_CATCH = np.zeros(3)


@pytest.fixture(scope="module", params=["asm", "balanced"])
def pair(request, data_2003):
    """CC with a dive q of 1 and of a half."""
    return [fit(data_2003["CC"], Model(kind=request.param, dive_q=q)) for q in (1, 0.5)]


def test_halving_it_about_doubles_the_biomass_of_the_dive_era(pair):
    whole, half = (each.stock for each in pair)
    dived = whole.data.years >= 1988
    assert np.median((half.spawning_biomass_t / whole.spawning_biomass_t)[dived]) == pytest.approx(2, rel=0.1)
    assert half.predicted_index_t[dived] == pytest.approx(half.spawning_biomass_t[dived] / 2)
    assert half.predicted_index_t[~dived] == pytest.approx(half.spawning_biomass_t[~dived] * half.q)


def test_hindcasts_and_simulated_surveys_stay_on_the_scale_of_the_index(pair):
    optima = [reopen(each) for each in pair]
    whole, half = (each.next_index(NO_CATCH)[0] for each in optima)
    assert half == pytest.approx(whole, rel=0.25)
    data, model = optima[1].simulate(np.random.default_rng(1))
    assert model.dive_q == 0.5
    assert np.median((data.spawn_index_t / pair[1].data.spawn_index_t)[-16:]) == pytest.approx(1, rel=0.25)


def test_a_stock_whose_dives_see_half_its_spawn_is_recovered():
    data, true_t = simulate(1)
    halved = data._replace(spawn_index_t=data.spawn_index_t * np.where(data.years >= 1988, 0.5, 1))
    stock = fit(halved, Model(dive_q=0.5)).stock
    assert stock.spawning_biomass_t == pytest.approx(fit(data).stock.spawning_biomass_t, rel=1e-4)
    assert np.median(stock.spawning_biomass_t / true_t) == pytest.approx(1, rel=0.1)


def test_with_only_dive_surveys_it_is_the_reported_q(data_2003):
    model = Model(dive_from_year=1900, dive_q=0.8)
    assert fit(without(data_2003["HG"], survey=[0]), model).stock.q == 0.8
    with pytest.raises(InputError, match="dive_q is a share"):
        replace(model, dive_q=80)


def test_a_cutoff_may_be_on_the_scale_of_the_index_or_of_the_biomass(data_2003):
    data = data_2003["WCVI"]
    assert check_cutoff(data, 188_000) and check_cutoff(data, 18.8, 0.1)
    assert not check_cutoff(data, 188_000, 0.1) and not check_cutoff(data, 18_800, 0.1)
