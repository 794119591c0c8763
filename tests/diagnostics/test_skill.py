"""The yardstick of forecasts, by worked numbers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from herring.diagnostics.skill import forecast_skill, next_indices
from herring.models.estimator import fit
from herring.models.fit import Outcome
from herring.models.optimum import reopen
from herring.stock.data import peel
from tests.asm.simulator import simulate


def test_scores_by_region_and_pooled():
    columns = ["region", "predicted_t", "predicted_cv", "naive_t", "observed_t", "spawning_biomass_error"]
    rows = [
        ("A", 100 * np.exp(0.1), 0.2, 100 * np.exp(-0.4), 100, 0.1),  # Inside both intervals.
        ("A", 100 * np.exp(-0.3), 0.2, 100 * np.exp(0.2), 100, 0.2),  # Inside the wider one.
        ("A", np.nan, np.nan, 1, 100, np.nan),  # Not converged.
        ("B", 100 * np.exp(0.8), 0.4, 100, 100, -0.1),  # Just outside both.
        ("B", 100, 0.2, 100, np.nan, -0.3),  # No survey.
    ]
    table = forecast_skill(pd.DataFrame(rows, columns=columns).assign(scenario="s")).set_index("region")
    expected = {
        "error": [0.2, 0.8, 0.4],
        "last_survey_error": [0.3, 0, 0.2],
        "bias": [-0.1, 0.8, 0.2],
        "inside_50": [1 / 2, 0, 1 / 3],
        "inside_95": [1, 0, 2 / 3],
        "mohn_rho": [0.15, -0.2, -0.2],
        "peels": [3, 2, 5],
        "peels_used": [2, 2, 4],
        "indices_used": [2, 1, 3],
    }
    assert list(table.index) == ["A", "B", "all"]
    for name, values in expected.items():
        assert list(table[name]) == pytest.approx(values), name


def test_a_peel_predicts_its_next_year_from_that_years_catch():
    """The stock's dive surveys start in 1988, so the peel to 1986 predicts a surface survey."""
    data = simulate(3, years=31, closed=())[0]
    data.spawn_index_t[-2] = np.nan
    fits = [fit(peel(data, years)) for years in (0, 1, 4)]
    failed = replace(fits[1], outcome=Outcome.FAILED, stock=None)
    rows = next_indices([*fits, failed])
    assert list(rows.year) == [1990, 1987, 1990] and list(rows.peel) == [1, 4, 1]
    assert list(rows.observed_t) == list(data.spawn_index_t[[30, 27, 30]])
    assert list(rows.naive_t) == list(data.spawn_index_t[[28, 26, 28]])
    for row, each, q in zip(rows.itertuples(), fits[1:], [1, fits[2].stock.q], strict=False):
        left_t = each.stock.forecast.by_recruitment_t[1] - data.catch_t[:, -row.peel].sum()
        assert row.predicted_t == pytest.approx(q * left_t)
        later_t = fits[0].stock.spawning_biomass_t[-row.peel - 1]
        assert row.spawning_biomass_error == pytest.approx(each.stock.spawning_biomass_t[-1] / later_t - 1)
    assert rows.loc[2, ["predicted_t", "spawning_biomass_error"]].isna().all()

    optimum = reopen(fits[1])
    forecast_t, cv = optimum.stock.forecast.by_recruitment_t[1], optimum.covariance().log_errors
    half_taken = forecast_t / 2, np.hypot(2 * cv["forecast_average_t"], 200**-0.5)
    assert optimum.next_index(np.array([0, forecast_t / 2, 0])) == pytest.approx(half_taken)
    assert optimum.next_index(np.full(3, forecast_t)).median_t == pytest.approx(forecast_t / 10)
