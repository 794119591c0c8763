"""Each equation of the balanced model, against arithmetic done here."""

import numpy as np
import pytest

from herring.config.model import Model
from herring.errors import InputError
from herring.models.balanced import structure, variances
from herring.models.balanced.estimator import starting_point
from herring.models.balanced.objective import Objective
from herring.models.population.dynamics import season_shares
from tests.asm.simulator import simulate
from tests.asm.variants import without

HELD = dict(zip(structure.STARTING, [0.6, 0.2, 0.7, 0.15, 0.12, 0.3, 20.0, 40.0, 80.0, 10.0], strict=True))
DATA = without(simulate(2, years=30, first_year=1965, tested=True)[0], survey=[4])


@pytest.fixture(scope="module")
def objective():
    return Objective(DATA, Model(kind="balanced"), HELD)


@pytest.fixture(scope="module")
def point(objective):
    start = starting_point(objective)
    return objective.evaluate(start + np.random.default_rng(0).normal(0, 0.2, len(start)))


@pytest.fixture(scope="module")
def named(objective, point):
    values = dict(zip(objective.layout.names(), point.vector, strict=True))
    return values | {
        name: np.array([values[f"{name}[{year}]"] for year in range(1965, 1996)]) for name in structure.SERIES
    }


def half_squares(residuals, sd):
    return np.nansum((np.asarray(residuals) / sd) ** 2) / 2


def test_the_process_terms_and_priors(point, named):
    older = [named[f"log_age_{age}[1965]"] - (named["level"][0] - 0.5 * (age - 1)) for age in range(2, 10)]
    centres = {
        "log_slope": np.log(2.5),
        "selectivity_offset": 0,
        "log_selectivity_slope": np.log(8),
        "log_q": 0,
        "mean_inflection": 2,
    }
    assert point.components.priors == pytest.approx(
        half_squares(named["log_age_1"] - named["level"], 0.7)
        + half_squares(np.diff(named["level"]), 0.15)
        + half_squares(np.diff(named["log_m"]), 0.12)
        + half_squares(named["log_m"][:-1] - np.log(0.4), 5 * np.sqrt(30))
        + half_squares(named["inflection"] - named["mean_inflection"], 0.3)
        + half_squares(older, 2)
        + half_squares([named[name] - centre for name, centre in centres.items()], 5)
    )


def test_each_era_of_the_index_has_its_own_sd_and_q(point, named):
    surface = DATA.years < 1988
    residuals = np.log(point.stock.spawning_biomass_t[:-1] / DATA.spawn_index_t) + surface * named["log_q"]
    assert point.components.spawn == pytest.approx(half_squares(residuals, np.where(surface, 0.6, 0.2)))


def test_samples_count_as_their_group_says_even_without_a_catch(objective):
    size = dict(zip(DATA.years, objective.sample_size.T, strict=False))
    assert (size[1971][0], size[1972][0]) == pytest.approx((400 * 20 / 420, 400 * 40 / 440))
    assert not DATA.catch_t[:, 20].any()
    assert size[1985] == pytest.approx([0, 400 * 80 / 480, 400 * 10 / 410])
    assert objective.samples.shape[2] == 9


def test_an_unfished_cohort_dies_at_that_years_m(point, named):
    numbers = point.stock.numbers_millions
    for closed in (20, 21):
        np.testing.assert_allclose(
            numbers[closed + 1, 1:-1] / numbers[closed, :-2], np.exp(-np.exp(named["log_m"][closed]))
        )


def test_the_update_of_an_sd_and_of_a_cap(objective, point, named):
    leverage = variances.Leverages(
        np.full(31, 0.25), np.full(objective.priors.holds.shape, 0.5), np.full((3, 31), 0.1)
    )
    new = dict(zip(HELD, variances.updated(objective, point, leverage), strict=True))
    dives = np.log(point.stock.spawning_biomass_t[23:30] / DATA.spawn_index_t[23:])
    assert new["dive_sd"] ** 2 == pytest.approx((dives @ dives + 2 * 0.3**2) / (7 * 0.75 + 2))
    changes = np.diff(named["log_m"])
    assert new["mortality_sd"] ** 2 == pytest.approx((changes @ changes + 2 * 0.1**2) / (30 * 0.5 + 2))

    age, predicted, cap = np.arange(9), point.catch_shares[0, :7], new["cap_early_winter"]
    squares = (DATA.fish_aged[0, :7] @ age / 400 - predicted @ age) ** 2 / (
        predicted @ age**2 - (predicted @ age) ** 2
    )
    assert squares.sum() * 400 * cap / (400 + cap) + 2 * cap / 100 == pytest.approx(7 * 0.9 + 2)


@pytest.mark.parametrize("shares", [[1.0], [0.95, 0.05], [0.95, 0.025, 0.025]])
def test_the_fisheries_share_the_whole_years_mortality(shares):
    np.testing.assert_allclose(season_shares(len(shares)), shares)


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="asm or balanced"):
        Model(kind="balance")
