"""The Beverton-Holt curve, unfished biomass and the chance of being below the limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from herring.biology.reference_points import reference_points
from herring.models.estimator import fit
from herring.models.fit import Outcome
from herring.models.optimum import reopen
from herring.models.stock_recruit import BevertonHolt, fit_curve, spawners_per_recruit_g
from tests.asm.simulator import WEIGHTS_G, drifting
from tests.balanced.studies import BALANCED, data_2020, unfished


@pytest.fixture(scope="module")
def fitted():
    return fit(drifting(1)[0], BALANCED)


def test_an_unfished_stock_replaces_itself_and_steepness_is_recruitment_at_a_fifth():
    curve = BevertonHolt(30_000, 0.7, 150, 0.6)
    assert curve.mean_entrants_millions(np.array([30_000, 6_000])) == pytest.approx([200, 140])
    assert curve.median_entrants_millions(30_000) == pytest.approx(200 * np.exp(-0.18))


def test_spawners_per_recruit_are_those_of_a_cohort_followed_to_its_end():
    mortality, availability = np.linspace(0.6, 0.2, 9), np.minimum(np.arange(1, 10) / 4, 1)
    alive, total_g = 1.0, 0.0
    for age in np.minimum(np.arange(200), 8):
        alive *= np.exp(-mortality[age])
        total_g += alive * availability[age] * WEIGHTS_G[age]
    assert spawners_per_recruit_g(mortality, availability, np.array(WEIGHTS_G)) == pytest.approx(total_g)


def test_the_curve_is_the_mode_of_the_posterior_written_out_with_scipy(fitted):
    stock, found = fitted.stock, fit_curve(fitted.stock).curve
    spawners_t, entrants = stock.spawning_biomass_t[:-2], stock.numbers_millions[2:, 0]

    def objective(values):
        b0, h, sd = values
        r0 = b0 / found.spawners_per_recruit_g
        mean = 0.8 * r0 * h * spawners_t / (0.2 * b0 * (1 - h) + (h - 0.2) * spawners_t)
        likelihood = stats.lognorm.logpdf(entrants, sd, scale=mean * np.exp(-sd * sd / 2)).sum()
        return -likelihood - stats.beta.logpdf((h - 0.2) / 0.8, 10, 4.925)

    mode = optimize.minimize(objective, [spawners_t.mean(), 0.7, 1], method="Nelder-Mead").x
    assert [found.unfished_biomass_t, found.steepness, found.recruitment_sd] == pytest.approx(mode, rel=1e-4)


def test_unfished_biomass_of_synthetic_stocks_is_recovered():
    """Their steepness is near the prior's."""
    rows = unfished(range(1, 21), half_t=2500)
    assert abs(rows.miss.mean()) < 0.1
    assert rows.unfished_biomass_cv.mean() == pytest.approx(rows.miss.std(), rel=0.4)
    np.testing.assert_allclose(rows.limit_t, 0.3 * rows.unfished_biomass_t)


def test_the_chance_agrees_with_refitting_the_curve_for_each_error_of_the_fit(fitted):
    optimum, found, row = reopen(fitted), fit_curve(fitted.stock), reference_points(fitted)
    moved = [optimum.reconstruct(optimum.parameters + error / 100) for error in optimum.covariance().root.T]
    biomasses_t = [[each.spawning_biomass_t[-1], fit_curve(each).curve.unfished_biomass_t] for each in moved]
    by_spawning, by_unfished = (
        100 * np.log(np.divide(biomasses_t, [row["spawning_biomass_t"], row["unfished_biomass_t"]])).T
    )
    r = np.corrcoef(found.residuals[1:], found.residuals[:-1])[0, 1]
    own = found.covariance[0, 0] * (1 + r) / (1 - r)
    assert r > 0.1
    assert row["unfished_biomass_cv"] == pytest.approx(np.sqrt(by_unfished @ by_unfished + own), rel=0.01)
    sd = np.sqrt(np.sum((by_spawning - by_unfished) ** 2) + own)
    z = np.log(row["limit_t"] / fitted.stock.spawning_biomass_t[-1]) / sd
    assert stats.norm.ppf(row["p_below_limit"]) == pytest.approx(z, rel=0.01)
    assert row["year"] == 2019


def test_a_fit_that_did_not_converge_has_no_reference_points(fitted):
    row = reference_points(replace(fitted, outcome=Outcome.NOT_CONVERGED, stock=None))
    assert row["state"] == "no_estimate" and "limit_t" not in row


def test_unfished_biomass_of_dfos_2020_stocks_is_a_separate_prototypes(dfo_data):
    found = [
        reference_points(fit(data, BALANCED))["unfished_biomass_t"] for data in data_2020(dfo_data).values()
    ]
    assert found == pytest.approx([21_300, 46_400, 47_700, 105_700, 37_200], rel=0.01)
