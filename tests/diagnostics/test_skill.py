"""The yardstick of forecasts, by worked numbers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from herring.diagnostics.hindcast import baselines, hindcasts
from herring.diagnostics.skill import forecast_skill
from herring.models.estimator import fit
from herring.models.fit import Outcome
from herring.models.optimum import reopen
from herring.stock.data import peel
from tests.asm.simulator import simulate


def test_scores_by_region_and_pooled():
    columns = ["region", "predicted_t", "predicted_cv", "naive_t", "observed_t", "smoothed_t"]
    rows = [
        ("A", 100 * np.exp(0.1), 0.2, 100 * np.exp(-0.4), 100, 100 * np.exp(0.5)),  # Inside both intervals.
        ("A", 100 * np.exp(-0.3), 0.2, 100 * np.exp(0.2), 100, 100),  # Inside the wider one.
        ("A", np.nan, np.nan, 1, 100, 1),  # Not converged.
        ("B", 100 * np.exp(0.8), 0.4, 100, 100, 100 * np.exp(-0.4)),  # Just outside both.
        ("B", 100, 0.2, 100, np.nan, 1),  # No survey.
    ]
    rhos = pd.DataFrame(
        [("other", "A", 9, 9, 9), ("s", "A", 0.15, 2, 0), ("s", "B", -0.2, 2, 1)],
        columns=["scenario", "region", "mohn_rho", "peels_used", "implausible_fits"],
    )
    table = forecast_skill(pd.DataFrame(rows, columns=columns).assign(scenario="s"), rhos).set_index("region")
    expected = {
        "error": [0.2, 0.8, 0.4],
        "last_survey_error": [0.3, 0, 0.2],
        "smoothed_survey_error": [0.25, 0.4, 0.3],
        "implausible_fits": [0, 1, 1],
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


@pytest.mark.parametrize(
    ("powers_of_ten", "smoothed"),
    [([9, 1, 2, 3], 2.48), ([1, np.nan, 2, 3, np.nan], 2.48), ([2, 3], 2.36 / 0.88), ([np.nan, 3], 3)],
)
def test_the_smoothed_survey_weighs_the_last_three_that_were_made(powers_of_ten, smoothed):
    found = baselines(10.0 ** np.array(powers_of_ten))
    assert found == pytest.approx({"naive_t": 1000, "smoothed_t": 10**smoothed})
    assert baselines(np.array([np.nan])) == {}


def test_a_peel_predicts_its_next_year_from_that_years_catch():
    """The stock's dive surveys start in 1988, so the peel to 1986 predicts a surface survey."""
    data = simulate(3, years=31, closed=())[0]
    data.spawn_index_t[-2] = np.nan
    fits = [fit(peel(data, years)) for years in (0, 1, 4)]
    failed = replace(fits[1], outcome=Outcome.FAILED, stock=None)
    rows = hindcasts(data, [*fits, failed])
    assert list(rows.year) == [1990, 1987, 1990] and list(rows.peel) == [1, 4, 1]
    assert list(rows.observed_t) == list(data.spawn_index_t[[30, 27, 30]])
    assert list(rows.naive_t) == list(data.spawn_index_t[[28, 26, 28]])
    for row, each, q in zip(rows.itertuples(), fits[1:], [1, fits[2].stock.q], strict=False):
        left_t = each.stock.forecast.by_recruitment_t[1] - data.catch_t[:, -row.peel].sum()
        assert row.predicted_t == pytest.approx(q * left_t)
    assert rows.smoothed_t[1] == pytest.approx(np.prod(data.spawn_index_t[24:27] ** [0.12, 0.28, 0.6]))
    assert np.isnan(rows.predicted_t[2])
    assert list(hindcasts(data, fits, intervals=False).predicted_t) == list(rows.predicted_t[:2])

    optimum = reopen(fits[1])
    forecast_t, cv = optimum.stock.forecast.by_recruitment_t[1], optimum.covariance().log_errors
    half_taken = forecast_t / 2, np.hypot(2 * cv["forecast_average_t"], 200**-0.5)
    assert optimum.next_index(np.array([0, forecast_t / 2, 0])) == pytest.approx(half_taken)
    assert optimum.next_index(np.full(3, forecast_t)).median_t == pytest.approx(forecast_t / 10)
