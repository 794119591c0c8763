"""The balanced model's skill on real data, and whether its intervals hold on synthetic stocks."""

import pytest

from tests.balanced import studies


def hold_to_targets(data_by_region, highest_error):
    fits = {region: studies.with_peels(data) for region, data in data_by_region.items()}
    pooled = studies.skill(fits).loc["all"]
    assert pooled.peels_used == pooled.indices_used == 45
    assert abs(pooled.mohn_rho) <= 0.12
    assert pooled.error <= highest_error
    assert 0.90 <= pooled.inside_95 <= 0.99
    return pooled


def test_skill_on_the_2003_data(data_2003):
    assert hold_to_targets(data_2003, 0.35).last_survey_error == pytest.approx(0.376, abs=5e-4)


def test_skill_on_dfos_2020_files(dfo_data):
    hold_to_targets(studies.data_2020(dfo_data), 0.43)


def test_the_yardstick_gives_the_known_figures_for_dfos_own_peels(dfo_data):
    """They were worked out by a separate prototype."""
    pooled = studies.iscam_skill(dfo_data, studies.data_2020(dfo_data)).loc["all"]
    assert [pooled.error, pooled.last_survey_error] == pytest.approx([0.421, 0.412], abs=5e-4)
    assert pooled.smoothed_survey_error == pytest.approx(0.37, abs=5e-3)
    assert abs(pooled.mohn_rho) == pytest.approx(0.14, abs=5e-3)


def test_intervals_hold_the_true_biomass_and_the_dive_sd_is_recovered():
    stocks = studies.coverage(range(50))
    assert stocks.converged.all()
    assert 0.90 <= stocks.inside_95.mean() <= 0.98
    assert stocks.dive_sd_ratio.mean() == pytest.approx(1, abs=0.1)
