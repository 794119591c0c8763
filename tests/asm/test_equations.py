"""Each equation on a case worked by hand."""

import numpy as np
import pytest

from herring.config.model import Model
from herring.errors import InputError
from herring.models.asm.objective import Objective
from herring.models.population import cohorts, dynamics
from herring.models.reconstruction import thirds
from tests.asm.simulator import simulate
from tests.asm.variants import arbitrary


def test_availability_is_half_at_the_inflection_and_full_from_age_six():
    available = dynamics.logistic_when_young(dynamics.availability_logit(np.log(3), np.array([2.0]), 9))
    np.testing.assert_allclose(available[0], [1 / 4, 1 / 2, 3 / 4, 9 / 10, 27 / 28, 1, 1, 1, 1])


def test_baranov_catch():
    # Half of the fish die, three quarters of them by fishing.
    assert dynamics.baranov_catch(0.75 * np.log(2), np.log(2), 80.0) == pytest.approx(30.0)


def test_an_unfished_stock_with_level_recruitment_stays_level():
    level = 256.0 * 0.5 ** np.arange(9)
    level[-1] = 2.0  # 1 + 1/2 + 1/4 + ...
    log_numbers = cohorts.log_numbers(
        np.log(np.full(30, 256.0)), np.log(level[1:]), np.full((30, 9), np.log(0.5))
    )
    np.testing.assert_allclose(np.exp(log_numbers), np.tile(level, (30, 1)))


def test_every_fish_is_caught_or_dies_or_is_there_next_year():
    data = simulate(2)[0]
    objective = Objective(data, Model(mortality_at_age=(1e-9,) * 9, estimate_mortality=False))
    stock = objective.evaluate(arbitrary(objective)).stock
    left = stock.numbers_millions.sum(axis=1) - stock.catch_millions.sum(axis=(0, 2))
    following = [*stock.numbers_millions[1:, 1:].sum(axis=1), stock.forecast.numbers_millions.sum()]
    np.testing.assert_allclose(following, left, rtol=1e-7)


def test_the_last_years_availability_is_the_mean_of_the_others():
    objective = Objective(simulate(2)[0], Model())
    logit = objective.evaluate(arbitrary(objective)).stock.availability_logit
    np.testing.assert_allclose(logit[-1], logit[:-1].mean(axis=0))


def test_a_cap_scales_only_the_larger_samples():
    data = simulate(2, sample=400)[0]
    data.fish_aged[0, 0] /= 4
    sizes = Objective(data, Model(sample_cap=300)).sample_size
    np.testing.assert_allclose(sizes[0, :2], [100, 300])


def test_thirds_share_a_year_that_straddles_them():
    np.testing.assert_allclose(thirds(6) @ [1, 2, 3, 4, 5, 6], [1.5, 3.5, 5.5])
    np.testing.assert_allclose(thirds(4) @ [4, 8, 12, 16], [5, 10, 15])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"spawn_weight": 0}, "spawn_weight must be a positive number"),
        ({"catch_weight": float("nan")}, "catch_weight must be a positive number"),
        ({"mortality_at_age": (0.3, 0.4)}, "must be 9 positive rates"),
        ({"estimate_mortality": False}, "must give the fixed rates"),
        ({"pool_from_age": 10}, "from 2 to 9"),
        ({"samples_without_catch": True}, "recent, all or none"),
    ],
)
def test_an_impossible_model_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        Model(**settings)
