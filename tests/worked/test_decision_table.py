"""The decision table and the sampler's verdict, against the draws that they come from."""

import numpy as np
import pytest
from pytest import approx

CUTOFF_T, RATE = 20_000, 0.15


def risks(sampled, recruitment):
    return sampled.table("decision_table").query(f"recruitment == '{recruitment}'").set_index("catch_t")


@pytest.mark.parametrize("recruitment", ["poor", "average", "good", "any"])
def test_the_risks_imply_the_mean_forecast_of_the_draws(sampled, recruitment):
    """The mean of a positive quantity is the area under its chance of exceeding each value.

    That chance only falls as the catch rises, so its values at the ends of each step bound the area.
    """
    draws, table = sampled.table("posterior_draws"), risks(sampled, recruitment)
    levels = ["poor", "average", "good"] if recruitment == "any" else [recruitment]
    mean_t = draws[[f"forecast_{level}_t" for level in levels]].to_numpy().mean()
    steps_t = np.diff(table.index)
    for risk, area_t in (
        (table.p_below_cutoff, mean_t - CUTOFF_T),
        (table.p_above_harvest_rate, RATE * mean_t),
    ):
        chance = 1 - risk.to_numpy()
        assert (chance[0], chance[-1]) == approx((1, 0))
        assert steps_t @ chance[1:] <= area_t <= steps_t @ chance[:-1]


def test_the_risks_from_age_1_are_counts_of_draws(sampled):
    forecast_t, table = sampled.table("posterior_draws").forecast_from_age_1_t, risks(sampled, "from_age_1")
    share_below = [np.mean(forecast_t.to_numpy() < CUTOFF_T + catch_t) for catch_t in table.index]
    share_above = [np.mean(catch_t / forecast_t.to_numpy() > RATE) for catch_t in table.index]
    assert table.p_below_cutoff.tolist() == approx(share_below)
    assert table.p_above_harvest_rate.tolist() == approx(share_above)


def test_posterior_limits_hold_95_percent_of_the_draws(sampled):
    draws, table = sampled.table("posterior_draws"), sampled.table("uncertainty").set_index("quantity")
    for quantity in ("natural_mortality", "current_biomass_t", "forecast_average_t"):
        found = table.loc[quantity, ["posterior_lower_95", "posterior_median", "posterior_upper_95"]]
        assert found.tolist() == approx(np.percentile(draws[quantity], [2.5, 50, 97.5]))


def test_short_chains_are_continued_and_then_owned_up_to(sampled):
    """Eighty draws cannot have an effective size of 400."""
    (sampler,) = sampled.table("sampler").itertuples()
    summary, checks = sampled.table("posterior"), sampled.checks("SoG")
    assert sampler.draws == 40 and len(sampled.table("posterior_draws")) == 80
    assert sampler.status.startswith("not mixed")
    assert sampler.max_r_hat == checks.value["largest R-hat"] == max(summary.r_hat.dropna())
    smallest = min(*summary.ess_bulk.dropna(), *summary.ess_tail.dropna())
    assert sampler.min_ess == checks.value["smallest effective sample size"] == smallest
    assert checks.verdict["smallest effective sample size"] == "look"


@pytest.mark.parametrize(
    "name", ["standard_errors", "profile_limits", "posterior", "decision_table", "uncertainty"]
)
def test_each_table_of_intervals_carries_its_caution(sampled, name):
    caution = sampled.table(name).caution
    assert len(caution) and caution.str.contains("too narrow").all()
